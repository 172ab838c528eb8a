#include "engine/market/generator.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// The standard fixes this engine's output but not that of its distributions or
// of std::shuffle, so those are written out to be the same everywhere.
using Random = std::mt19937_64;

double Uniform(Random& random) {
  return static_cast<double>(random() >> 11) * 0x1p-53;
}

std::vector<int32_t> Permutation(int size, Random& random) {
  std::vector<int32_t> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (int i = size - 1; i > 0; --i)
    std::swap(order[i], order[random() % (i + 1)]);
  return order;
}

// Each of these gives one agent's `count` means, worst first.
using Ladder = std::vector<double> (*)(int count, const Recipe&, Random&);

std::vector<double> DirichletGaps(int count, const Recipe& recipe,
                                  Random& random) {
  if (count == 1) return {1.0};
  // The spacings of sorted uniform points follow Dirichlet(1).
  std::vector<double> gaps(count - 1, 1.0);
  for (int i = 0; i < count - 2; ++i) gaps[i] = Uniform(random);
  std::ranges::sort(gaps);
  std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
  if (recipe.setting == 2) std::ranges::sort(gaps);

  const double floor = GeneratedGapFloor(count);
  std::vector<double> means = {0.0};
  for (const double share : gaps)
    means.push_back(means.back() + (floor + share * (1 - floor * (count - 1))));
  return means;
}

std::vector<double> EvenGaps(int count, const Recipe& recipe,
                             Random& /*random*/) {
  const double gap = recipe.gap.value_or(0.8 / std::max(1, count - 1));
  std::vector<double> means(count);
  for (int i = 0; i < count; ++i)
    means[i] = recipe.worst_mean.value_or(0.1) + i * gap;
  return means;
}

std::vector<double> RanksOverCount(int count, const Recipe& /*recipe*/,
                                   Random& random) {
  return EvenGaps(count, {.gap = 1.0 / count, .worst_mean = 1.0 / count},
                  random);
}

std::vector<double> UniformGaps(int count, const Recipe& /*recipe*/,
                                Random& random) {
  std::vector<double> means(count);
  for (double sum = 0; double& mean : means)
    mean = sum += 0.2 + 0.8 * Uniform(random);
  return means;
}

enum class Orders { kRandom, kShared, kCorrelated };

struct Family {
  const char* name;
  Ladder ladder;
  Orders of_players = Orders::kRandom;
  Orders of_arms = Orders::kRandom;
};

constexpr Family kFamilies[] = {
    {kPaperFamily, DirichletGaps},
    {"global", EvenGaps, Orders::kShared, Orders::kShared},
    {"serial-dictatorship", EvenGaps, Orders::kRandom, Orders::kShared},
    {"fixed-gap", EvenGaps},
    {"correlated", RanksOverCount, Orders::kCorrelated},
    {kTwoSidedFamily, UniformGaps}};

const Family* FindFamily(const std::string& name) {
  return std::ranges::find(kFamilies, name, &Family::name);
}

// Draws a permutation of the other side for each agent of one side.
class OrderDrawer {
 public:
  OrderDrawer(Orders kind, int size, double correlation, Random& random)
      : kind_(kind), size_(size), random_(random) {
    if (kind == Orders::kShared) shared_ = Permutation(size, random);
    for (int i = 0; kind == Orders::kCorrelated && i < size; ++i)
      qualities_.push_back(correlation * Uniform(random));
  }

  std::vector<int32_t> Next() {
    if (kind_ == Orders::kRandom) return Permutation(size_, random_);
    if (kind_ == Orders::kShared) return shared_;
    std::vector<std::pair<double, int32_t>> scores;
    for (int32_t i = 0; i < size_; ++i) {
      const double chance = Uniform(random_);
      scores.emplace_back(qualities_[i] + std::log(chance / (1 - chance)), i);
    }
    std::ranges::sort(scores);
    std::vector<int32_t> places(size_);
    for (int32_t place = 0; place < size_; ++place)
      places[scores[place].second] = place;
    return places;
  }

 private:
  Orders kind_;
  int size_;
  Random& random_;
  std::vector<int32_t> shared_;
  std::vector<double> qualities_;
};

double Rounded(double mean) { return std::round(mean * 1e9) / 1e9; }

}  // namespace

std::string FamilyNames() {
  return absl::StrJoin(
      kFamilies, ", ",
      [](std::string* out, const Family& family) { *out += family.name; });
}

double GeneratedGapFloor(int arms) {
  return arms <= 20 ? 0.05 : 0.95 / (arms - 1);
}

absl::Status CheckRecipe(const Recipe& recipe) {
  const Family* family = FindFamily(recipe.family);
  if (family == std::end(kFamilies)) {
    return Invalid(Message("unknown_family", "there is no family {family}",
                           Name{recipe.family})
                       .WithRemedy("choose from {choices}", FamilyNames()));
  }
  const char* unused =
      recipe.setting && family->ladder != DirichletGaps ? "setting"
      : recipe.gap && family->ladder != EvenGaps        ? "gap"
      : recipe.worst_mean && family->ladder != EvenGaps ? "worst mean"
      : recipe.correlation && family->of_players != Orders::kCorrelated
          ? "correlation"
          : nullptr;
  if (unused != nullptr)
    return Invalid(Message("family_parameter_not_taken",
                           "the family {family} takes no {parameter}",
                           family->name, unused));
  if (const int setting = recipe.setting.value_or(1);
      setting != 1 && setting != 2)
    return Invalid(Message("invalid_family_setting",
                           "the setting must be 1 or 2, not {value}", setting));
  if (const double gap = recipe.gap.value_or(1); !(gap >= 1e-6 && gap <= 1e6))
    return Invalid(
        Message("invalid_gap",
                "the gap must be from 0.000001 to 1000000, not {value}", gap));
  if (!(std::abs(recipe.worst_mean.value_or(0)) <= 1e6))
    return Invalid(Message("invalid_worst_mean",
                           "the worst mean must be within 1000000 of 0"));
  if (const double weight = recipe.correlation.value_or(0);
      !(weight >= 0 && weight <= 1e6))
    return Invalid(Message(
        "invalid_correlation",
        "the correlation must be from 0 to 1000000, not {value}", weight));
  if (recipe.capacity < 1)
    return Invalid(Message("invalid_capacity",
                           "the capacity must be at least 1, not {value}",
                           recipe.capacity));
  const int arms = recipe.arms.value_or(recipe.players);
  if (recipe.players < 1 || arms < 1) {
    return Invalid(Message("invalid_market_size",
                           "a market needs at least one player and one arm, "
                           "not {players} and {arms}",
                           recipe.players, arms));
  }
  return CheckMarketLimits(recipe.players, arms,
                           int64_t{recipe.players} * arms);
}

absl::StatusOr<GeneratedMarket> GenerateMarket(const Recipe& recipe,
                                               uint64_t seed) {
  RETURN_IF_ERROR(CheckRecipe(recipe));
  const Family& family = *FindFamily(recipe.family);
  const int players = recipe.players;
  const int arms = recipe.arms.value_or(players);
  Random random(seed);
  MarketSpec spec;
  for (int player = 1; player <= players; ++player)
    spec.players.push_back(absl::StrCat("p", player));
  OrderDrawer rankings(family.of_arms, players, 0, random);
  for (int arm = 1; arm <= arms; ++arm) {
    spec.arms.push_back({.name = absl::StrCat("a", arm),
                         .capacity = recipe.capacity,
                         .ranking = rankings.Next()});
  }

  std::vector<double> means;
  means.reserve(int64_t{players} * arms);
  OrderDrawer places(family.of_players, arms, recipe.correlation.value_or(10),
                     random);
  for (PlayerId player = 0; player < players; ++player) {
    const std::vector<double> ladder = family.ladder(arms, recipe, random);
    for (const int32_t place : places.Next())
      means.push_back(Rounded(ladder[place]));
  }

  std::vector<double> arm_means;
  if (recipe.is_two_sided()) {
    arm_means.resize(means.size());
    for (ArmId arm = 0; arm < arms; ++arm) {
      const std::vector<double> ladder = family.ladder(players, recipe, random);
      std::vector<PlayerId>& ranking = spec.arms[arm].ranking;
      for (int place = players; const PlayerId player : ranking)
        arm_means[player * arms + arm] = Rounded(ladder[--place]);
      std::ranges::sort(ranking);
    }
  }
  ASSIGN_OR_RETURN(Market market, Market::Create(std::move(spec)));
  return GeneratedMarket{std::move(market), std::move(means),
                         std::move(arm_means)};
}

}  // namespace stablemate
