#include "engine/certified/demand.h"

#include <algorithm>
#include <cmath>

namespace stablemate {
namespace {

// A pair's trials serve all its claims at once. In the best split between a
// partner and its rivals, the square of the partner's trials is the sum of the
// squares of theirs. So demands add as squares.
class DemandSum {
 public:
  explicit DemandSum(const Market& market) : squares_(market.num_pairs()) {}

  void Add(PairId pair, double trials) { squares_[pair] += trials * trials; }

  void Add(const Claim& claim, const ClaimForecast& forecast, double nats) {
    const double per_sd = nats * forecast.trials_per_nat /
                          (forecast.better_sd + forecast.worse_sd);
    Add(claim.better, per_sd * forecast.better_sd);
    Add(claim.worse, per_sd * forecast.worse_sd);
  }

  std::vector<PairDemand> ByPair() const {
    const size_t count = squares_.size() - std::ranges::count(squares_, 0.0);
    std::vector<PairDemand> needs(count + 1);
    // Without a branch, since the CPU cannot predict which pairs have demand.
    for (PairId pair = 0, next = 0; pair < std::ssize(squares_); ++pair) {
      needs[next].pair = pair;
      next += squares_[pair] != 0;
    }
    needs.pop_back();
    for (PairDemand& need : needs)
      need.trials = static_cast<float>(std::sqrt(squares_[need.pair]));
    return needs;
  }

 private:
  std::vector<double> squares_;
};

// Cautious: a lead counts only beyond its standard error, and each claim pays
// as if delta were shared evenly.
double MatchingsWithTolerance(const StudyView& view, const Evidence& evidence,
                              const Certificate& certificate,
                              double tolerance) {
  const double nats =
      2 + std::log(static_cast<double>(certificate.claims.size()) /
                   view.settings.delta);
  DemandSum sum(view.market);
  for (const CostedClaim& each : certificate.claims) {
    ClaimForecast forecast = evidence.ForecastOf(each.claim);
    forecast.trials_per_nat = forecast.TrialsPerNat(
        evidence.model(),
        tolerance + std::max(0.0, forecast.lead - evidence.model().tolerance -
                                      forecast.error));
    sum.Add(each.claim, forecast, nats);
  }
  std::vector<PairDemand> needs = sum.ByPair();
  // The noise check takes about this many, whatever the tolerance.
  const float least = view.settings.scale.noise_sd ? 5 : 1;
  for (PairDemand& need : needs) need.trials = std::max(need.trials, least);
  return MatchingsNeeded(view.market, needs);
}

// The size, in the user's units, around which to look for a tolerance.
double TypicalSpread(const StudyView& view, const Evidence& evidence,
                     const Certificate& certificate) {
  if (!view.settings.scale.noise_sd_auto) return view.settings.scale.unit();
  double widest = 1e-90;
  for (const CostedClaim& each : certificate.claims)
    widest = std::max(widest, evidence.ForecastOf(each.claim).worse_sd);
  return widest;
}

}  // namespace

std::vector<PairDemand> DemandOf(const StudyView& view,
                                 const Evidence& evidence,
                                 std::span<const Claim> open) {
  DemandSum sum(view.market);
  std::vector<Claim> with_chain;
  if (evidence.has_chain()) open = with_chain = evidence.WithChain(open);
  for (const Claim& claim : open) {
    const ClaimForecast& forecast = evidence.ForecastOf(claim);
    const bool better_lacks =
        evidence.LacksRepeats(claim.side, claim.better, claim.worse);
    const bool worse_lacks =
        evidence.LacksRepeats(claim.side, claim.worse, claim.better);
    if (better_lacks) sum.Add(claim.better, 1);
    if (worse_lacks) sum.Add(claim.worse, 1);
    if (!(better_lacks || worse_lacks) || !evidence.Proved(claim))
      sum.Add(claim, forecast, evidence.NatsLeft(claim));
  }
  for (const PairId pair : view.state.pairs_to_retry) sum.Add(pair, 1);
  return sum.ByPair();
}

std::optional<double> SuggestTolerance(const StudyView& view,
                                       const Evidence& evidence,
                                       const Certificate& certificate) {
  const RewardScale& scale = view.settings.scale;
  const int decade = static_cast<int>(
      std::floor(std::log10(TypicalSpread(view, evidence, certificate))));
  for (int exponent = decade - 4; exponent <= decade + 1; ++exponent) {
    for (const double digit : {1, 2, 3, 5, 8}) {
      // Dividing gives the double nearest to the decimal; multiplying by 0.1
      // need not.
      const double tolerance = exponent < 0 ? digit / std::pow(10.0, -exponent)
                                            : digit * std::pow(10.0, exponent);
      if (scale.bounded() && tolerance > scale.unit()) return tolerance;
      if (tolerance > view.settings.tolerance &&
          MatchingsWithTolerance(view, evidence, certificate,
                                 tolerance / scale.unit()) <=
              static_cast<double>(view.settings.max_matchings)) {
        return tolerance;
      }
    }
  }
  return std::nullopt;
}

}  // namespace stablemate
