#include "engine/certified/evidence.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>

#include "engine/certified/bet.h"
#include "engine/certified/mixture.h"
#include "engine/student_radius.h"

namespace stablemate {
namespace {

// The mixture tests' fraction of delta. The bank gets the rest.
constexpr double kMixtureShare = 0.02;
// About what the two mixtures pay for not knowing the means.
constexpr double kMixtureOverhead = 6;
constexpr size_t kMostMemos = 4096;  // A power of two.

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
double Readiness(const ClaimForecast& forecast) {
  const double level =
      (0.2 + std::clamp(forecast.lead / forecast.error, 0.0, 1.0)) / 1.2;
  return level * level * level;
}

}  // namespace

Evidence::Evidence(const StudyView& view, const SavedState& saved)
    : view_(view),
      // The cap keeps squares finite; a smaller tolerance promises more.
      model_{NoiseOf(view.settings.scale),
             std::min(view.settings.tolerance / view.settings.scale.unit(),
                      1e100)},
      mixture_threshold_(
          std::log(CountTests(view) / (kMixtureShare * view.settings.delta))),
      bank_(saved.reals.empty()
                ? Bank((1 - kMixtureShare) * view.settings.delta)
                : Bank(saved)),
      checks_noise_(model_.noise == Noise::kSubGaussian),
      memos_(std::min(kMostMemos,
                      std::bit_ceil(static_cast<size_t>(view.num_means())))),
      forecasts_(memos_.size()) {}

inline size_t Evidence::SlotOf(const Claim& claim) const {
  const Market& market = view_.market;
  size_t slot = market.num_pairs() + claim.worse;
  if (claim.side == Side::kPlayers) {
    // A player's claims all involve its partner, so this gives each its own
    // slot among the player's pairs.
    const auto pairs = market.pairs_of_player(market.player_of(claim.better));
    slot = claim.better + claim.worse - pairs.front();
    slot -= pairs.size() *
            static_cast<size_t>(slot > static_cast<size_t>(pairs.back()));
  }
  slot &= memos_.size() - 1;
  if (memos_[slot].key != claim.Key()) memos_[slot] = {claim.Key()};
  return slot;
}

inline void Evidence::Refresh(size_t slot, const Claim& claim) const {
  Memo& memo = memos_[slot];
  const std::vector<Tally>& tallies = view_.state.tallies.of(claim.side);
  const Tally& better = tallies[claim.better];
  const Tally& worse = tallies[claim.worse];
  if (memo.rewards != better.count + worse.count) {
    memo.rewards = better.count + worse.count;
    std::construct_at(&forecasts_[slot], model_, better, worse);
    if (memo.proof != Memo::kByBet) memo.proof = Memo::kNotAsked;
  }
}

const ClaimForecast& Evidence::ForecastOf(const Claim& claim) const {
  const size_t slot = SlotOf(claim);
  Refresh(slot, claim);
  return forecasts_[slot];
}

inline bool Evidence::ProvedIn(size_t slot, const Claim& claim) const {
  Memo& memo = memos_[slot];
  // A bet stays won, and none can be won without new rewards.
  if (memo.proof != Memo::kByBet) Refresh(slot, claim);
  if (memo.proof != Memo::kNotAsked) return memo.proof != Memo::kOpen;
  const std::vector<Tally>& tallies = view_.state.tallies.of(claim.side);
  // Far from its threshold, the mixture is not worth the time that it takes.
  const bool is_near = forecasts_[slot].nats_so_far >= mixture_threshold_ / 2 ||
                       model_.tolerance > 1;
  if (bank_.Sure(claim)) {
    memo.proof = Memo::kByBet;
  } else if (is_near &&
             MixtureProves(model_, tallies[claim.better], tallies[claim.worse],
                           mixture_threshold_)) {
    memo.proof = Memo::kByMixture;
  } else {
    memo.proof = Memo::kOpen;
  }
  return memo.proof != Memo::kOpen;
}

bool Evidence::Proved(const Claim& claim) const {
  return ProvedIn(SlotOf(claim), claim);
}

double Evidence::Cost(const Claim& claim) const {
  constexpr double kNatsFromScratch = 17;
  const size_t slot = SlotOf(claim);
  if (LacksRepeats(claim.side, claim.better, claim.worse) ||
      LacksRepeats(claim.side, claim.worse, claim.better)) {
    Refresh(slot, claim);
  } else if (ProvedIn(slot, claim)) {
    return 0;
  }
  return std::max(2.0, kNatsFromScratch - forecasts_[slot].nats_so_far) *
         forecasts_[slot].trials_per_nat;
}

double Evidence::NatsLeft(const Claim& claim) const {
  return 1 + std::min(-std::log(bank_.Wealth(claim)),
                      std::max(1.0, mixture_threshold_ + kMixtureOverhead -
                                        ForecastOf(claim).nats_so_far));
}

// The study lasts as long as its hardest claims, so they get nearly all.
// While those are not ready, most stays in the reserve for them.
void Evidence::Back(std::span<const Claim> open) {
  std::vector<Bank::Request> requests;
  requests.reserve(open.size());
  double hardness = 0;
  double ready_hardness = 0;
  for (const Claim& claim : open) {
    const ClaimForecast& forecast = ForecastOf(claim);
    const double weight = std::pow(forecast.trials_per_nat, 2);
    requests.push_back({claim, weight * Readiness(forecast)});
    hardness += weight;
    ready_hardness += requests.back().weight;
  }
  // The limit on accounts keeps memory small; the mixture covers the others.
  bank_.Rebalance(requests, std::pow(ready_hardness / hardness, 2),
                  (1 << 16) + view_.market.num_pairs() / 16);
}

void Evidence::Settle(std::span<const PairId> pairs, const Tallies& stage) {
  std::vector<int32_t> entry_of(view_.market.num_pairs(), -1);
  for (int32_t entry = 0; const PairId pair : pairs) entry_of[pair] = entry++;
  bank_.Settle(entry_of, [&](const Claim& claim) {
    const Tally& better = stage.of(claim.side)[entry_of[claim.better]];
    const Tally& worse = stage.of(claim.side)[entry_of[claim.worse]];
    if (better.count == 0 || worse.count == 0 ||
        MayHideRareValues(view_, claim.side, claim.better) ||
        MayHideRareValues(view_, claim.side, claim.worse))
      return 0.0;
    return Bet(model_, ForecastOf(claim), better.count, worse.count)
        .LogFactor(better, worse);
  });
}

}  // namespace stablemate
