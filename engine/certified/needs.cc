#include "engine/certified/needs.h"

#include <algorithm>
#include <cmath>

namespace stablemate {
namespace {

// A pair's trials serve all its claims at once. The best split between a
// partner and its rivals has the partner's squared equal to the sum of theirs,
// so needs add as squares.
class NeedSum {
 public:
  explicit NeedSum(const Market& market) : squares_(market.num_pairs()) {}

  void Add(PairId pair, double trials) { squares_[pair] += trials * trials; }

  void Add(const Claim& claim, const Outlook& outlook, double nats) {
    const double per_sd =
        nats * outlook.TrialsPerNat() / (outlook.better_sd + outlook.worse_sd);
    Add(claim.better, per_sd * outlook.better_sd);
    Add(claim.worse, per_sd * outlook.worse_sd);
  }

  std::vector<Need> Needs() const {
    std::vector<Need> needs;
    needs.reserve(squares_.size() - std::ranges::count(squares_, 0.0));
    for (PairId pair = 0; pair < std::ssize(squares_); ++pair) {
      if (squares_[pair] > 0)
        needs.push_back({pair, static_cast<float>(std::sqrt(squares_[pair]))});
    }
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
  NeedSum sum(view.market);
  for (const CostedClaim& each : certificate.claims) {
    Outlook outlook = evidence.OutlookOf(each.claim);
    outlook.margin =
        tolerance + std::max(0.0, outlook.lead - evidence.model().tolerance -
                                      outlook.error);
    sum.Add(each.claim, outlook, nats);
  }
  std::vector<Need> needs = sum.Needs();
  // The noise check takes about this many, whatever the tolerance.
  const float least = view.settings.scale.noise_sd ? 5 : 1;
  for (Need& need : needs) need.trials = std::max(need.trials, least);
  return MatchingsNeeded(view.market, needs);
}

// The size, in the user's units, around which to look for a tolerance.
double TypicalSpread(const StudyView& view, const Evidence& evidence,
                     const Certificate& certificate) {
  if (!view.settings.scale.noise_sd_auto) return view.settings.scale.unit();
  double widest = 1e-90;
  for (const CostedClaim& each : certificate.claims)
    widest = std::max(widest, evidence.OutlookOf(each.claim).worse_sd);
  return widest;
}

}  // namespace

std::vector<Need> NeedsOf(const StudyView& view, const Evidence& evidence,
                          std::span<const Claim> open) {
  NeedSum sum(view.market);
  for (const Claim& claim : open) {
    const Outlook outlook = evidence.OutlookOf(claim);
    const bool better_lacks =
        evidence.LacksRepeats(claim.side, claim.better, claim.worse);
    const bool worse_lacks =
        evidence.LacksRepeats(claim.side, claim.worse, claim.better);
    if (better_lacks) sum.Add(claim.better, 1);
    if (worse_lacks) sum.Add(claim.worse, 1);
    if (!(better_lacks || worse_lacks) || !evidence.Proved(claim, outlook))
      sum.Add(claim, outlook, evidence.NatsLeft(claim, outlook));
  }
  for (const PairId pair : view.state.owed) sum.Add(pair, 1);
  return sum.Needs();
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
