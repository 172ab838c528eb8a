#include "tools/files/sheets/reward_export.h"

#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

struct RewardWriter {
  void EndRow() const {
    if (replayed) table.Integer(1);
    table.EndRow();
  }

  void WriteOutcome(const v1::Description& study, int64_t batch_id,
                    const v1::Outcome& outcome) const {
    const v1::Matching& matching = outcome.matching();
    std::vector<bool> missing(outcome.rewards_size());
    for (const int32_t position : outcome.missing())
      missing.at(position) = true;
    for (int position = 0; position < outcome.rewards_size(); ++position) {
      if (missing[position]) continue;
      const int pair = position / matching.repeats();
      table.Text(study.players().at(matching.players(pair)))
          .Text(study.arms().at(matching.arms(pair)))
          .Number(outcome.rewards(position));
      if (!outcome.arm_rewards().empty())
        table.Number(outcome.arm_rewards(position));
      table.Integer(batch_id).Integer(matching.asked_before(pair) +
                                      position % matching.repeats());
      EndRow();
    }
  }

  // History has no batch or trial in this study.
  void WriteHistory(const v1::PairRewards& entry) const {
    const std::string player =
        escape ? Printable(entry.player()) : entry.player();
    const std::string arm = escape ? Printable(entry.arm()) : entry.arm();
    for (int i = 0; i < entry.rewards_size(); ++i) {
      table.Text(player).Text(arm).Number(entry.rewards(i));
      if (!entry.arm_rewards().empty()) table.Number(entry.arm_rewards(i));
      table.Empty().Empty();
      EndRow();
    }
  }

  TableWriter& table;
  bool escape;
  bool replayed;
};

}  // namespace

absl::StatusOr<v1::Description> DescribeForOutput(const StudyClient& client,
                                                  bool escape) {
  ASSIGN_OR_RETURN(v1::Description study, client.Describe());
  if (!escape) return study;
  for (std::string& name : *study.mutable_players()) name = Printable(name);
  for (std::string& name : *study.mutable_arms()) name = Printable(name);
  return study;
}

absl::Status WriteRewards(const StudyClient& client, bool escape,
                          TableWriter& table) {
  ASSIGN_OR_RETURN(v1::Description study, DescribeForOutput(client, escape));
  const RewardWriter writer{table, escape, study.study().replayed()};
  table.Text("player").Text("arm").Text("reward");
  if (study.study().settings().two_sided()) table.Text("arm_reward");
  table.Text("batch").Text("trial");
  if (writer.replayed) table.Text("replayed");
  table.EndRow();
  bool is_first = true;
  absl::Status names;
  RETURN_IF_ERROR(client.Export([&](const v1::ExportRewardsResponse& part) {
    // The export is of one moment, which may be later than the description.
    if (std::exchange(is_first, false)) {
      absl::StatusOr<v1::Description> newer = DescribeForOutput(client, escape);
      names = newer.status();
      if (newer.ok()) study = *std::move(newer);
    }
    if (!names.ok()) return;
    for (const v1::PairRewards& entry : part.history().pairs())
      writer.WriteHistory(entry);
    for (const v1::Outcome& outcome : part.report().outcomes())
      writer.WriteOutcome(study, part.report().batch_id(), outcome);
  }));
  return names;
}

}  // namespace stablemate
