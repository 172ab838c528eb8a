#include "tools/harness/environment/problem.h"

#include <algorithm>
#include <utility>

#include "engine/algorithm/setting_table.h"
#include "engine/base/mix.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"
#include "engine/market/stable_matching.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {

absl::StatusOr<std::shared_ptr<const Problem>> Problem::Generate(
    const Recipe& recipe, RewardScale scale, uint64_t seed) {
  if (recipe.family == kTwoSidedFamily && scale == RewardScale())
    scale.noise_sd = 1;
  RETURN_IF_ERROR(ValidateValues({.scale = scale}));
  ASSIGN_OR_RETURN(GeneratedMarket made, GenerateMarket(recipe, seed));
  for (const std::vector<double>* means : {&made.means, &made.arm_means}) {
    for (const double mean : *means) {
      if (scale.Allows(mean)) continue;
      return Invalid(
          Message("family_mean_out_of_range",
                  "the family has a mean of {mean}, but rewards run from {low} "
                  "to {high}",
                  AllDigitsPhrase("mean", mean), scale.least(), scale.most())
              .WithRemedy(
                  "narrow its gaps, or give a noise sd for Gaussian ones"));
    }
  }
  SourceTable table = MeansTable(made.market, made.means, made.arm_means);
  return FromTable(std::make_shared<const Market>(std::move(made.market)),
                   std::move(table), /*is_log=*/false, scale,
                   !made.arm_means.empty());
}

absl::StatusOr<std::shared_ptr<const Problem>> Problem::FromTable(
    std::shared_ptr<const Market> market, SourceTable table, bool is_log,
    const RewardScale& scale, bool two_sided) {
  // The file may list the players in the order that is to be learned, and ties
  // are broken by that list.
  if (two_sided) {
    MarketSpec spec = market->Spec();
    for (ArmSpec& arm : spec.arms) std::ranges::sort(arm.ranking);
    ASSIGN_OR_RETURN(Market sorted, Market::Create(std::move(spec)));
    market = std::make_shared<const Market>(std::move(sorted));
  }
  Problem problem{.market = market,
                  .scale = scale,
                  .kind = is_log            ? SourceKind::kReplay
                          : scale.bounded() ? SourceKind::kBernoulli
                                            : SourceKind::kGaussian,
                  .table = std::move(table)};
  const TableOracle oracle = problem.Oracle(0);
  for (PairId pair = 0; pair < market->num_pairs(); ++pair) {
    ASSIGN_OR_RETURN(
        problem.source_pairs.emplace_back(),
        oracle.index().Find(market->player_of(pair), market->arm_of(pair)));
    const auto rows = oracle.index().rows(problem.source_pairs.back());
    SourceRow sum;
    for (const SourceRow& row : rows) {
      sum.value += row.value;
      sum.arm_value += row.arm_value;
    }
    const double count = problem.sign() * static_cast<double>(rows.size());
    problem.values.players.push_back(sum.value / count);
    if (two_sided) problem.values.arms.push_back(sum.arm_value / count);
  }
  if (scale.minimize && market->num_pairs() > 0)
    problem.unmatched_value = std::ranges::min(problem.values.players);
  problem.optimal = DeferredAcceptance(problem.truth(), Side::kPlayers);
  problem.pessimal = DeferredAcceptance(problem.truth(), Side::kArms);
  return std::make_shared<const Problem>(std::move(problem));
}

TableOracle Problem::Oracle(uint64_t seed) const {
  return OracleFor(
      *market, {kind, seed, scale.low, scale.high, scale.noise_sd.value_or(1)},
      table);
}

uint64_t RunSeed(uint64_t sweep_seed, int players, int setting, int instance) {
  return Mix(Mix(Mix(Mix(sweep_seed) + players) + setting) + instance) >> 15;
}

}  // namespace stablemate
