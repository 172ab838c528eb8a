#include "tools/files/layouts/source_file.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// A player's n arms get the n inner points of n + 2 on the range; ties share
// one.
void SpaceEvenly(PairFile& file, const RewardScale& scale) {
  std::vector<std::vector<double>> ranks(file.players.size());
  for (const SourceRow& row : file.rows) ranks[row.player].push_back(row.value);
  for (std::vector<double>& own : ranks) std::ranges::sort(own);
  for (SourceRow& row : file.rows) {
    const std::vector<double>& own = ranks[row.player];
    const auto worse = own.end() - std::ranges::lower_bound(own, row.value);
    row.value = scale.ToUser(static_cast<double>(worse) /
                             static_cast<double>(own.size() + 1));
  }
}

absl::Status CheckScale(const PairFile& file, const PairRules& rules,
                        const Remarks& remarks) {
  const RewardScale& scale = *rules.scale;
  for (size_t i = 0; i < file.rows.size(); ++i) {
    const SourceRow& row = file.rows[i];
    const double value =
        rules.two_sided && scale.Allows(row.value) ? row.arm_value : row.value;
    if (scale.Allows(value)) continue;
    // Ranks would be outside any range.
    if (!remarks.doubts.empty() && remarks.doubts.back().file == file.name)
      return Invalid(remarks.doubts.back());
    const Message refusal =
        MessageOf(scale.Check(value)).At(file.name, file.lines[i]);
    if (!scale.bounded())
      return Invalid(
          refusal.WithSuffix(Phrase(" for this {option}", Option{"noise_sd"})));
    return Invalid(refusal
                       .WithRemedy("give the range with {option}",
                                   Option{"reward_range", "LO,HI"})
                       .WithRemedy("for rewards that have no range, give "
                                   "{option} as a number or auto",
                                   Option{"noise_sd"}));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<SourceFile> ToSource(PairFile file, const PairRules& rules,
                                    bool simulated, Remarks& remarks) {
  if (file.rows.empty())
    return Place{file.name}.Error("no_rows", "no {row} follows the header",
                                  rules.role == Role::kLog ? "reward" : "pair");
  if (file.lower_is_better && rules.two_sided)
    return Place{file.name}.Error(
        Message("two_sided_ranks", "{option} needs means, not ranks",
                Option{"two_sided"})
            .WithRemedy("for costs, give {option}", Option{"minimize"}));
  if (simulated && file.lower_is_better) {
    SpaceEvenly(file, *rules.scale);
    file.lower_is_better = false;
    remarks.warnings.push_back(Place{file.name}.Say(
        "means_from_order",
        "it gives only an order, so the simulated means are evenly spaced"));
  } else if (simulated) {
    RETURN_IF_ERROR(CheckScale(file, rules, remarks));
  }
  return SourceFile{file.name,
                    {file.players.names(), file.arms.names(),
                     std::move(file.rows), file.has_arm_values},
                    file.lower_is_better};
}

}  // namespace stablemate
