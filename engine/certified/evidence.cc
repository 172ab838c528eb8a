#include "engine/certified/evidence.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>
#include <numbers>

#include "engine/certified/bet.h"
#include "engine/stats/student_radius.h"

namespace stablemate {
namespace {

// About what the two mixtures pay for not knowing the means.
constexpr double kMixtureOverhead = 6;
constexpr size_t kMostMemos = 4096;  // A power of two.

// The part of the reserve that pairs which join get for their mixture tests.
constexpr double kCohortShare = 0.02;

// The most that the chance may be, as forecast, that a chain has a false claim.
constexpr double kChainRisk = 0.3;
// The least share of the open claims' work that a chain must hold.
constexpr double kLeastChainWork = 0.9;
// A chain's share of the reserve.
constexpr double kChainShare = 0.95;
// A chain waits for its unluckiest link, so steady gains beat quick ones.
constexpr double kChainBoldness = 0.7;

// With unknown noise, equal rewards count only once a value that comes in one
// trial of a hundred would have shown.
bool MayHideRareValues(const StudyView& view, Side side, PairId pair) {
  const Tally& tally = view.state.tallies.of(side)[pair];
  return view.settings.scale.noise_sd_auto && AreAllEqual(tally) &&
         static_cast<double>(tally.count) <
             -100 * std::log(view.settings.delta);
}

// The limit keeps memory small; the mixture covers the other claims.
size_t MostAccounts(const StudyView& view) {
  return (1 << 16) + view.market.num_pairs() / 16;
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
      model_{NoiseOf(view.settings.scale),
             ScaledTolerance(view.settings.tolerance, view.settings.scale)},
      order_free_(view, saved),
      bank_(saved.reals.empty()
                ? Bank((1 - kMixtureShare) * view.settings.delta)
                : Bank(saved)),
      chain_(saved),
      checks_noise_(model_.noise == Noise::kSubGaussian),
      memos_(std::min(kMostMemos,
                      std::bit_ceil(static_cast<size_t>(view.num_means())))),
      forecasts_(memos_.size()) {}

bool Evidence::CanRestore(const StudyView& view, const SavedState& saved) {
  return Bank::CanRestore(view, saved) && Chain::CanRestore(view, saved) &&
         OrderFreeEvidence::CanRestore(view, saved);
}

SavedState Evidence::Save() const {
  SavedState saved;
  bank_.Save(saved);
  chain_.Save(saved);
  order_free_.Save(saved);
  return saved;
}

void Evidence::ChangeMarket(const NextMarket& next) {
  const double tolerance =
      ScaledTolerance(next.tolerance, view_.settings.scale);
  if (tolerance != model_.tolerance) chain_.Shorten(0, bank_);
  bank_.ChangeTolerance(model_.tolerance, tolerance);
  bank_.Renumber(next.new_ids);
  chain_.Renumber(next.new_ids);
  const auto stranded =
      std::ranges::find_if(chain_.links(), [&](const Chain::Link& link) {
        return !next.market.has_seat(link.claim.better) ||
               !next.market.has_seat(link.claim.worse);
      });
  chain_.Shorten(stranded - chain_.links().begin(), bank_);
  if (next.market.num_pairs() > view_.market.num_pairs())
    order_free_.AddCohort(next, bank_.Lend(kCohortShare));
}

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
  // A bet stays won, and only a chain wins one without new rewards.
  if (memo.proof != Memo::kByBet) Refresh(slot, claim);
  if (memo.proof != Memo::kNotAsked) return memo.proof != Memo::kOpen;
  // Far from its threshold, the mixture is not worth the time that it takes.
  const bool is_near =
      forecasts_[slot].nats_so_far >= order_free_.threshold() / 2 ||
      model_.tolerance > 0.25;
  if (bank_.Sure(claim) || bank_.EarlierWin(claim) <= model_.tolerance) {
    memo.proof = Memo::kByBet;
  } else if (is_near && order_free_.Proves(claim, model_.tolerance)) {
    memo.proof = Memo::kByMixture;
  } else {
    memo.proof = Memo::kOpen;
  }
  return memo.proof != Memo::kOpen;
}

bool Evidence::Proved(const Claim& claim) const {
  return ProvedIn(SlotOf(claim), claim);
}

bool Evidence::ProvedWith(const Claim& claim, double tolerance) const {
  return (tolerance >= model_.tolerance && bank_.Sure(claim)) ||
         bank_.EarlierWin(claim) <= tolerance ||
         order_free_.Proves(claim, tolerance);
}

double Evidence::Cost(const Claim& claim) const {
  constexpr double kNatsFromScratch = 17;
  const size_t slot = SlotOf(claim);
  if (checks_noise_ && stablemate::LacksRepeats(view_, claim)) {
    Refresh(slot, claim);
  } else if (ProvedIn(slot, claim)) {
    return 0;
  }
  return std::max(2.0, kNatsFromScratch - forecasts_[slot].nats_so_far) *
         forecasts_[slot].trials_per_nat;
}

double Evidence::NatsLeft(const Claim& claim) const {
  if (const Chain::Link* link = has_chain() ? chain_.Find(claim) : nullptr)
    return 2 - std::log(std::max(link->wealth, 1e-30));
  return 1 + std::min(-std::log(bank_.Wealth(claim)),
                      std::max(1.0, order_free_.threshold() + kMixtureOverhead -
                                        ForecastOf(claim).nats_so_far));
}

// A link that the certificate no longer needs is kept for the sake of those
// after it. If it may well be false, the chain is cut there.
void Evidence::ShortenChain(std::span<const Claim> open) {
  size_t kept = 0;
  for (size_t i = 0; const auto& [claim, wealth] : chain_.links()) {
    ++i;
    if (std::ranges::binary_search(open, claim)) {
      kept = i;
    } else if (const ClaimForecast& forecast = ForecastOf(claim);
               wealth < 1 && forecast.lead < forecast.error) {
      break;
    }
  }
  chain_.Shorten(kept, bank_);
}

// The likeliest claims come first, as many as are likely to be all true. They
// must be most of the work, since the others are left with little.
void Evidence::OpenChain(std::span<const Claim> open) {
  std::vector<std::pair<double, Claim>> by_doubt;
  double all_work = 0;
  for (const Claim& claim : open) {
    const ClaimForecast& forecast = ForecastOf(claim);
    by_doubt.emplace_back(
        std::erfc(forecast.lead / forecast.error / std::numbers::sqrt2) / 2,
        claim);
    all_work += forecast.trials_per_nat;
  }
  std::ranges::sort(by_doubt);
  std::vector<Claim> claims;
  double work = 0;
  for (double risk = 0; const auto& [doubt, claim] : by_doubt) {
    risk += doubt;
    if (risk > kChainRisk || claims.size() == MostAccounts(view_)) break;
    claims.push_back(claim);
    work += ForecastOf(claim).trials_per_nat;
  }
  if (claims.size() < 2 || work < kLeastChainWork * all_work) return;
  bank_.Rebalance({}, 0, 0);
  chain_.Open(claims, kChainShare, bank_);
}

std::vector<Claim> Evidence::WithChain(std::span<const Claim> open) const {
  std::vector<Claim> claims;
  for (const Claim& claim : open) {
    if (chain_.Find(claim) == nullptr) claims.push_back(claim);
  }
  for (const auto& [claim, wealth] : chain_.links()) {
    if (wealth < 1) claims.push_back(claim);
  }
  return claims;
}

// The study lasts as long as its hardest claims, so they get nearly all.
// While those are not ready, most stays in the reserve for them.
void Evidence::PlaceStakes(std::span<const Claim> open) {
  if (has_chain()) ShortenChain(open);
  // Without history there is no gain: choosing the chain costs what it saves.
  if (const Progress& progress = view_.state.progress;
      !has_chain() && progress.history_rewards > progress.rewards)
    OpenChain(open);
  std::vector<Bank::Request> requests;
  requests.reserve(open.size());
  double hardness = 0;
  double ready_hardness = 0;
  for (const Claim& claim : open) {
    if (has_chain() && chain_.Find(claim) != nullptr) continue;
    const ClaimForecast& forecast = ForecastOf(claim);
    const double weight = std::pow(forecast.trials_per_nat, 2);
    requests.push_back({claim, weight * Readiness(forecast)});
    hardness += weight;
    ready_hardness += requests.back().weight;
  }
  bank_.Rebalance(requests, std::pow(ready_hardness / hardness, 2),
                  MostAccounts(view_));
}

void Evidence::SettleBets(std::span<const PairId> pairs, const Tallies& stage) {
  std::vector<int32_t> entry_of(view_.market.num_pairs(), -1);
  for (int32_t entry = 0; const PairId pair : pairs) entry_of[pair] = entry++;
  const auto log_factor = [&](const Claim& claim, double boldness) {
    const Tally& better = stage.of(claim.side)[entry_of[claim.better]];
    const Tally& worse = stage.of(claim.side)[entry_of[claim.worse]];
    if (better.count == 0 || worse.count == 0 ||
        MayHideRareValues(view_, claim.side, claim.better) ||
        MayHideRareValues(view_, claim.side, claim.worse))
      return 0.0;
    return Bet(model_, ForecastOf(claim), better.count, worse.count, boldness)
        .LogFactor(better, worse);
  };
  bank_.SettleBets(entry_of,
                   [&](const Claim& claim) { return log_factor(claim, 1); });
  const size_t links = chain_.links().size();
  chain_.SettleBets(
      entry_of,
      [&](const Claim& claim) { return log_factor(claim, kChainBoldness); },
      bank_);
  if (chain_.links().size() < links) std::ranges::fill(memos_, Memo());
}

}  // namespace stablemate
