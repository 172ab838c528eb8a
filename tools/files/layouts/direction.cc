#include "tools/files/layouts/direction.h"

#include <algorithm>
#include <cmath>

namespace stablemate {
namespace {

constexpr int kMostChecked = 200;

bool AllWhole(const PairFile& file) {
  return std::ranges::all_of(file.rows, [](const SourceRow& row) {
    return row.value == std::floor(row.value);
  });
}

// The sorted values of each of the first on `side`.
std::vector<std::vector<double>> ValuesBy(const PairFile& file, Side side) {
  std::vector<std::vector<double>> lists(
      std::min(file.names(side).size(), kMostChecked));
  for (const SourceRow& row : file.rows) {
    if (IdOf(row, side) < kMostChecked)
      lists[IdOf(row, side)].push_back(row.value);
  }
  std::erase_if(
      lists, [](const std::vector<double>& values) { return values.empty(); });
  for (std::vector<double>& values : lists) std::ranges::sort(values);
  return lists;
}

// With `tiers`, any number of partners may share a rank.
bool HasRanks(const PairFile& file, Side side, bool tiers) {
  if (!AllWhole(file)) return false;
  int lists = 0;
  int ranked = 0;
  double most = 0;
  for (std::vector<double>& values : ValuesBy(file, side)) {
    values.erase(values.begin(), std::ranges::upper_bound(values, 0));
    if (values.empty()) continue;
    const size_t count = values.size();
    values.erase(std::unique(values.begin(), values.end()), values.end());
    ++lists;
    most = std::max(most, values.back());
    ranked += values[0] == 1 &&
                      values.back() <= file.names(Opposite(side)).size() &&
                      (tiers || 2 * values.size() > count)
                  ? 1
                  : 0;
  }
  return most >= 2 && 3 * ranked >= 2 * lists;
}

// A rank below 1 is the best of all, or else it means "not acceptable".
void DoubtZeros(const PairFile& file, Side owner, const ReadingHints& hints,
                std::vector<Message>& doubts) {
  const auto zero = std::ranges::find_if(file.rows, [](const SourceRow& row) {
    return row.value == 0 || row.value == -1;
  });
  if (zero == file.rows.end() || !hints.unacceptable.empty() || !AllWhole(file))
    return;
  const std::vector<std::vector<double>> lists = ValuesBy(file, owner);
  // Chance would hardly give everyone exactly one.
  constexpr size_t kLeastForPattern = 6;
  if (lists.size() >= kLeastForPattern &&
      std::ranges::all_of(lists, [](const std::vector<double>& values) {
        return values[0] == 0 && (values.size() == 1 || values[1] > 0);
      })) {
    return;
  }
  doubts.push_back(Place{file.name, file.lines[zero - file.rows.begin()]}.Say(
      "rank_may_mean_refusal",
      "rank {rank} may count as the best ({as_rank}), or mean \"not "
      "acceptable\" ({as_refusal})",
      zero->value, hints.Suggest("unacceptable", "none"),
      hints.Suggest("unacceptable", absl::StrCat(zero->value))));
}

// Many write 99 for those that they leave unranked.
void DoubtNines(const PairFile& file, Side owner, const ReadingHints& hints,
                std::vector<Message>& doubts) {
  const double most = std::ranges::max(file.rows, {}, &SourceRow::value).value;
  if ((most != 99 && most != 999 && most != 9999) ||
      most <= file.names(Opposite(owner)).size() || !hints.unacceptable.empty())
    return;
  doubts.push_back(
      Place{file.name}.Say("rank_may_mean_refusal",
                           "rank {rank} may be the last ({as_rank}), or mean "
                           "\"not acceptable\" ({as_refusal})",
                           most, hints.Suggest("unacceptable", "none"),
                           hints.Suggest("unacceptable", absl::StrCat(most))));
}

Message RanksOrScores(const PairFile& file, const ReadingHints& hints) {
  return Place{file.name}.Say(
      "ranks_or_scores",
      "the numbers may be scores, where higher is better ({as_scores}), or "
      "ranks, where 1 is best ({as_ranks})",
      hints.Suggest("better", "higher"), hints.Suggest("better", "lower"));
}

// Empty if two readings remain.
std::optional<bool> FromEvidence(const PairFile& file, const Layout& layout,
                                 const PairRules& rules) {
  const Side owner = OwnerOf(rules.role);
  if (layout.measure == Measure::kHigher) return false;
  if (layout.measure == Measure::kLower || file.ordinals > 0) return true;
  if (layout.measure >= Measure::kCost && layout.shape == Shape::kPairs)
    return true;
  if (layout.measure == Measure::kCost) return std::nullopt;
  if (!AllWhole(file)) {
    // Tied ranks may be averaged, but none is below 1.
    const bool may_be_ranks =
        layout.measure == Measure::kRank &&
        std::ranges::min(file.rows, {}, &SourceRow::value).value >= 1;
    return may_be_ranks ? std::nullopt : std::optional(false);
  }
  const bool ranks = HasRanks(file, owner, /*tiers=*/false);
  const bool tiers = ranks || HasRanks(file, owner, /*tiers=*/true);
  if (layout.measure == Measure::kRank) {
    const double most =
        std::ranges::max(file.rows, {}, &SourceRow::value).value;
    return tiers || most <= std::max(file.players.size(), file.arms.size())
               ? std::optional(true)
               : std::nullopt;
  }
  if (layout.headed_numbers && layout.measure == Measure::kNone &&
      (tiers || rules.role == Role::kChoices))
    return std::nullopt;
  if (rules.role == Role::kChoices ||
      (layout.measure == Measure::kUnclear && layout.shape == Shape::kPairs)) {
    const bool ones = std::ranges::all_of(
        file.rows, [](const SourceRow& row) { return row.value == 1; });
    return ranks || ones ? std::optional(true) : std::nullopt;
  }
  if (ranks && rules.role == Role::kPrior) return true;
  if (ranks || (tiers && !layout.released) ||
      HasRanks(file, Opposite(owner), /*tiers=*/false))
    return std::nullopt;
  return false;
}

}  // namespace

bool LooksLikeRanks(const PairFile& file, Side side) {
  return HasRanks(file, side, /*tiers=*/false);
}

bool LowerIsBetter(const PairFile& file, const Layout& layout,
                   const PairRules& rules, const ReadingHints& hints,
                   std::vector<Message>& doubts) {
  if (layout.has_lists() ||
      (layout.shape == Shape::kPairs && layout.value == kNoColumn))
    return true;
  if (rules.role == Role::kLog || file.rows.empty()) return false;
  const Side owner = OwnerOf(rules.role);
  std::optional<bool> lower = FromEvidence(file, layout, rules);
  if (owner == Side::kArms && rules.two_sided) return lower.value_or(false);
  // With --minimize, numbers that need not be ranks are costs, and stay as they
  // are.
  if (owner == Side::kPlayers && rules.scale && rules.scale->minimize &&
      !(lower == true && HasRanks(file, owner, /*tiers=*/true)))
    return false;
  const std::optional<Hint<bool>> flag = hints.lower_is_better;
  if (flag && (flag->own || !lower)) {
    lower = flag->value;
  } else if (flag && flag->value != *lower &&
             layout.measure <= Measure::kUnclear) {
    // The flag was given for all files, and may not have been meant for this
    // one.
    lower = AllWhole(file) && HasRanks(file, owner, /*tiers=*/true)
                ? std::optional(flag->value)
                : std::nullopt;
  }
  if (flag && lower == flag->value) hints.use->better = true;
  if (!lower) doubts.push_back(RanksOrScores(file, hints));
  if (!lower.value_or(false)) return false;
  if (!(flag && flag->own) && file.names(owner).size() > 2 &&
      !HasRanks(file, owner, /*tiers=*/true) &&
      LooksLikeRanks(file, Opposite(owner))) {
    doubts.push_back(Place{file.name}.Say(
        "ranks_of_other_side",
        "the numbers may be the {side}s' ranks, as {role} needs ({option}), "
        "but they run 1, 2, 3 for each {other_side}, so this may be the other "
        "side's file",
        SideWord(owner), Option{hints.file}, hints.Suggest("better", "lower"),
        SideWord(Opposite(owner))));
  }
  DoubtZeros(file, owner, hints, doubts);
  DoubtNines(file, owner, hints, doubts);
  return true;
}

}  // namespace stablemate
