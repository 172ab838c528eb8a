#include "tools/cli/feedback_sheet.h"

#include <algorithm>
#include <optional>
#include <tuple>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "service/convert.h"
#include "tools/cli/tables/names.h"
#include "tools/cli/tables/table_reader.h"
#include "tools/cli/trial_cells.h"

namespace stablemate {
namespace {

class SheetReader {
 public:
  SheetReader(TableReader& table, const v1::Description& study,
              const Settings& settings)
      : table_(table),
        id_(study.study().id()),
        settings_(settings),
        players_("player", {study.players().begin(), study.players().end()}),
        arms_("arm", {study.arms().begin(), study.arms().end()}) {}

  absl::StatusOr<Sheet> Read() {
    study_ = table_.FindColumn("study");
    if (const absl::Status found = table_.RequireColumn("batch").status();
        !found.ok())
      return Invalid(found.message(),
                     "; rewards that no sheet asked for go to study observe");
    batch_ = table_.FindColumn("batch").value_or(0);
    ASSIGN_OR_RETURN(player_, table_.RequireColumn("player"));
    ASSIGN_OR_RETURN(arm_, table_.RequireColumn("arm"));
    ASSIGN_OR_RETURN(trial_, table_.RequireColumn("trial"));
    ASSIGN_OR_RETURN(reward_, table_.RequireColumn("reward"));
    ASSIGN_OR_RETURN(arm_reward_, settings_.two_sided
                                      ? table_.RequireColumn("arm_reward")
                                      : reward_);
    sheet_.name = table_.place().file;
    RETURN_IF_ERROR(table_.ForEachRow([this] { return ReadRow(); }));
    if (history_rows_ > 0) {
      table_.Warn(Place{sheet_.name}.Say(
          "skipped ", Counted(history_rows_, "row"),
          " without a batch, which an export has for its history; "
          "to correct those, fix their own file and give it to study observe"));
    }
    RETURN_IF_ERROR(SortAndCompare());
    return std::move(sheet_);
  }

 private:
  absl::StatusOr<double> Reward(int column) {
    if (!table_.IsEmpty(column) && !ParseNumber(table_.Text(column)) &&
        !LooksNumeric(table_.Text(column))) {
      return table_.place().Error(
          "the reward ", Quote(table_.Text(column)),
          " is not a number; write \"missing\" if there will be none, or leave "
          "it empty for later");
    }
    ASSIGN_OR_RETURN(const double reward, table_.Number(column));
    if (const absl::Status allowed = settings_.scale.Check(reward);
        !allowed.ok()) {
      return table_.place().Error(
          allowed.message(),
          settings_.scale.bounded()
              ? "; if the range is wrong, create a new study with "
                "--reward-range, and give it this sheet as --history"
              : "");
    }
    return reward;
  }

  absl::Status ReadRow() {
    if (table_.IsEmpty(reward_) && table_.IsEmpty(arm_reward_)) {
      // Without a player it is a note or a total, and no trial.
      if (!table_.IsEmpty(player_)) ++sheet_.blank_rows;
      return absl::OkStatus();
    }
    if (table_.IsEmpty(batch_) && table_.IsEmpty(trial_) && !study_) {
      ++history_rows_;
      return absl::OkStatus();
    }
    if (study_ && NameKey(table_.Text(*study_)) != NameKey(id_)) {
      return table_.place().Error("this row is for study ",
                                  Quote(table_.Text(*study_)), ", not ",
                                  Quote(id_));
    }
    SheetRow& row =
        sheet_.rows.emplace_back(SheetRow{.line = table_.place().line});
    ASSIGN_OR_RETURN(row.batch, table_.Integer(batch_));
    ASSIGN_OR_RETURN(row.player, players_.Find(table_, player_));
    ASSIGN_OR_RETURN(row.arm, arms_.Find(table_, arm_));
    ASSIGN_OR_RETURN(row.trial, table_.Integer(trial_));
    row.missing = SaysMissing(table_.Text(reward_)) ||
                  SaysMissing(table_.Text(arm_reward_));
    if (row.missing) {
      if (ParseNumber(table_.Text(reward_)) ||
          ParseNumber(table_.Text(arm_reward_))) {
        table_.Warn(
            table_.place().Say("one side's reward is missing, so the whole "
                               "trial counts as missing"));
      }
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(row.reward, Reward(reward_));
    ASSIGN_OR_RETURN(row.arm_reward,
                     settings_.two_sided ? Reward(arm_reward_) : 0.0);
    return absl::OkStatus();
  }

  absl::Status SortAndCompare() {
    const auto trial = [](const SheetRow& row) {
      return std::tuple(row.batch, row.player, row.arm, row.trial);
    };
    const auto answer = [](const SheetRow& row) {
      return std::tuple(row.missing, row.reward, row.arm_reward);
    };
    std::ranges::stable_sort(sheet_.rows, {}, trial);
    const auto clash = std::ranges::adjacent_find(
        sheet_.rows, [&](const SheetRow& a, const SheetRow& b) {
          return trial(a) == trial(b) && answer(a) != answer(b);
        });
    if (clash == sheet_.rows.end()) return absl::OkStatus();
    return table_.place(clash[1].line)
        .Error("line ", clash->line,
               " has another reward for the same trial. To record a swap, "
               "answer the asked trial as missing, and give the one that took "
               "place to study observe");
  }

  TableReader& table_;
  std::string id_;
  const Settings& settings_;
  NameLookup players_;
  NameLookup arms_;
  std::optional<int> study_;
  int batch_ = 0;
  int player_ = 0;
  int arm_ = 0;
  int trial_ = 0;
  int reward_ = 0;
  int arm_reward_ = 0;  // The same as `reward_` unless the study is two-sided.
  int64_t history_rows_ = 0;
  Sheet sheet_;
};

}  // namespace

SheetWriter::SheetWriter(const v1::Description& study, std::ostream& out)
    : study_(study), csv_(out) {
  for (const char* title :
       {"study", "batch", "matching", "player", "arm", "trial", "reward"})
    csv_.Text(title);
  if (study.study().settings().two_sided()) csv_.Text("arm_reward");
  csv_.EndRow();
}

void SheetWriter::Add(const v1::Batch& part) {
  for (const v1::Matching& matching : part.matchings()) {
    for (int repeat = 0; repeat < matching.repeats(); ++repeat) {
      ++matchings_;
      for (int i = 0; i < matching.players_size(); ++i) {
        csv_.Text(study_.study().id()).Integer(part.id()).Integer(matchings_);
        csv_.Text(study_.players().at(matching.players(i)))
            .Text(study_.arms().at(matching.arms(i)));
        csv_.Integer(matching.asked_before(i) + repeat).Empty();
        if (study_.study().settings().two_sided()) csv_.Empty();
        csv_.EndRow();
      }
    }
  }
}

absl::StatusOr<Sheet> ReadSheet(const std::string& path,
                                const v1::Description& study,
                                std::vector<std::string>& warnings) {
  ASSIGN_OR_RETURN(const Settings settings,
                   FromProto(study.study().settings()));
  ASSIGN_OR_RETURN(TableReader table,
                   TableReader::Open(path,
                                     {"study", "batch", "matching", "player",
                                      "arm", "trial", "reward", "arm_reward"},
                                     warnings));
  return SheetReader(table, study, settings).Read();
}

v1::Report ToReport(std::span<const SheetRow> rows, bool two_sided) {
  v1::Report report;
  for (const SheetRow& row : rows) {
    report.set_batch_id(row.batch);
    v1::Outcome& outcome = *report.add_outcomes();
    v1::Matching& matching = *outcome.mutable_matching();
    matching.add_players(row.player);
    matching.add_arms(row.arm);
    matching.add_asked_before(row.trial);
    matching.set_repeats(1);
    outcome.add_rewards(row.reward);
    if (two_sided) outcome.add_arm_rewards(row.arm_reward);
    if (row.missing) outcome.add_missing(0);
  }
  return report;
}

}  // namespace stablemate
