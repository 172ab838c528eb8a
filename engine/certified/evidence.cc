#include "engine/certified/evidence.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/certified/bet.h"
#include "engine/certified/mixture.h"
#include "engine/noise_check.h"
#include "engine/student_radius.h"

namespace stablemate {
namespace {

// Of delta. The rest is the bank's.
constexpr double kMixtureShare = 0.02;
// About what the two mixtures pay for not knowing the means.
constexpr double kMixtureOverhead = 6;

Noise NoiseOf(const RewardScale& scale) {
  if (scale.bounded()) return Noise::kBounded;
  return scale.noise_sd ? Noise::kSubGaussian : Noise::kGaussian;
}

// The number of mixture tests, which share their part of delta evenly.
double CountTests(const StudyView& view) {
  if (view.settings.scale.noise_sd_auto) return view.num_means();
  const auto among = [](size_t pairs) {
    return static_cast<double>(pairs) * (static_cast<double>(pairs) - 1) / 2;
  };
  const Market& market = view.market;
  double count = 0;
  for (PlayerId player = 0; player < market.num_players(); ++player)
    count += among(market.pairs_of_player(player).size());
  if (view.settings.two_sided) {
    for (ArmId arm = 0; arm < market.num_arms(); ++arm)
      count += among(market.pairs_of_arm(arm).size());
  }
  return std::max(count, 1.0);
}

// With unknown noise, equal rewards count only once a value that comes in one
// trial of a hundred would have shown.
bool MayHideRareValues(const StudyView& view, Side side, PairId pair) {
  const Tally& tally = view.state.tallies.of(side)[pair];
  return view.settings.scale.noise_sd_auto && AreAllEqual(tally) &&
         static_cast<double>(tally.count) <
             -100 * std::log(view.settings.delta);
}

// Near 0 while the claim may as well be false, when a deposit would likely be
// lost, and 1 once it leads by a standard error.
double Readiness(const Outlook& outlook) {
  const double level =
      (0.2 + std::clamp(outlook.lead / outlook.error, 0.0, 1.0)) / 1.2;
  return level * level * level;
}

}  // namespace

Evidence::Evidence(const StudyView& view)
    : Evidence(view, (1 - kMixtureShare) * view.settings.delta, {}) {}

Evidence::Evidence(const StudyView& view, double reserve,
                   std::vector<Account> accounts)
    : view_(view),
      // The cap keeps squares finite; a smaller tolerance promises more.
      model_{NoiseOf(view.settings.scale),
             std::min(view.settings.tolerance / view.settings.scale.unit(),
                      1e100)},
      mixture_threshold_(
          std::log(CountTests(view) / (kMixtureShare * view.settings.delta))),
      bank_(reserve, std::move(accounts)),
      checks_noise_(model_.noise == Noise::kSubGaussian) {}

Outlook Evidence::OutlookOf(const Claim& claim) const {
  const std::vector<Tally>& tallies = view_.state.tallies.of(claim.side);
  return {model_, tallies[claim.better], tallies[claim.worse]};
}

bool Evidence::LacksRepeats(Side side, PairId pair, PairId other) const {
  const std::vector<Tally>& tallies = view_.state.tallies.of(side);
  return checks_noise_ &&
         !SupportsNoiseSd(tallies[pair], tallies[other], view_.settings.delta);
}

bool Evidence::Sure(const Claim& claim, const Outlook& outlook) const {
  return !LacksRepeats(claim.side, claim.better, claim.worse) &&
         !LacksRepeats(claim.side, claim.worse, claim.better) &&
         Proved(claim, outlook);
}

bool Evidence::Proved(const Claim& claim, const Outlook& outlook) const {
  if (bank_.Sure(claim)) return true;
  // Only saves time: far from the threshold, the mixture is not worth
  // computing.
  if (outlook.NatsSoFar() < mixture_threshold_ / 2 && model_.tolerance <= 1)
    return false;
  const std::vector<Tally>& tallies = view_.state.tallies.of(claim.side);
  return MixtureProves(model_, tallies[claim.better], tallies[claim.worse],
                       mixture_threshold_);
}

double Evidence::NatsLeft(const Claim& claim, const Outlook& outlook) const {
  return 1 + std::min(-std::log(bank_.Wealth(claim)),
                      std::max(1.0, mixture_threshold_ + kMixtureOverhead -
                                        outlook.NatsSoFar()));
}

// The study lasts as long as its hardest claims, so they get nearly all. While
// those are not ready, most stays in the reserve for them.
void Evidence::Back(std::span<const Claim> open) {
  std::vector<Bank::Request> requests;
  requests.reserve(open.size());
  double hardness = 0;
  double ready_hardness = 0;
  for (const Claim& claim : open) {
    const Outlook outlook = OutlookOf(claim);
    const double weight = std::pow(outlook.TrialsPerNat(), 2);
    requests.push_back({claim, weight * Readiness(outlook)});
    hardness += weight;
    ready_hardness += requests.back().weight;
  }
  // The limit on accounts keeps memory small; the mixture covers the others.
  bank_.Rebalance(requests, std::pow(ready_hardness / hardness, 2),
                  (1 << 16) + view_.market.num_pairs() / 16);
}

void Evidence::Settle(std::span<const PairId> pairs, const Tallies& stage) {
  bank_.Settle([&](const Claim& claim) {
    const auto of_stage = [&](PairId pair) {
      const auto found = std::ranges::lower_bound(pairs, pair);
      return found != pairs.end() && *found == pair
                 ? stage.of(claim.side)[found - pairs.begin()]
                 : Tally();
    };
    const Tally better = of_stage(claim.better);
    const Tally worse = of_stage(claim.worse);
    if (better.count == 0 || worse.count == 0 ||
        MayHideRareValues(view_, claim.side, claim.better) ||
        MayHideRareValues(view_, claim.side, claim.worse))
      return 0.0;
    return Bet(model_, OutlookOf(claim), better.count, worse.count)
        .LogFactor(better, worse);
  });
}

}  // namespace stablemate
