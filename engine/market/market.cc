#include "engine/market/market.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

absl::Status CheckLimit(const char* what, int64_t count, int64_t limit) {
  if (count <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(
      "the market has ", count, " ", what, "; the limit is ", limit));
}

absl::Status CheckNames(const char* kind,
                        const std::vector<std::string>& names) {
  absl::flat_hash_set<std::string_view> seen;
  seen.reserve(names.size());
  for (const std::string& name : names) {
    if (name.empty())
      return Invalid("the ", kind, " at index ", seen.size(), " has no name");
    if (name.size() > kMaxNameBytes || !IsUtf8(name)) {
      return Invalid(kind, " ", Quote(name),
                     ": a name must be UTF-8 of at most ", kMaxNameBytes,
                     " bytes");
    }
    if (!seen.insert(name).second)
      return Invalid(kind, " ", Quote(name), " is listed twice");
  }
  return absl::OkStatus();
}

absl::Status CheckArms(const MarketSpec& spec) {
  std::vector<const ArmSpec*> last_ranked_by(spec.players.size());
  for (const ArmSpec& arm : spec.arms) {
    const auto refuse = [&arm](const auto&... cause) {
      return Invalid("arm ", Quote(arm.name), cause...);
    };
    if (arm.capacity < 0)
      return refuse(" has the negative capacity ", arm.capacity);
    for (const auto* prior : {&arm.prior.players, &arm.prior.arms}) {
      if (!prior->empty() && prior->size() != arm.ranking.size())
        return refuse(" ranks ", arm.ranking.size(),
                      " players, but has a prior for ", prior->size());
      if (!std::ranges::all_of(*prior, [](double value) {
            return value == kNoPrior || std::abs(value) <= 1e100;
          }))
        return refuse(" has a prior that is too large");
    }
    for (const auto* list : {&arm.ranking, &arm.former}) {
      for (const PlayerId player : *list) {
        if (player < 0 || player >= std::ssize(spec.players)) {
          return refuse(" ranks player index ", player, ", but there are ",
                        spec.players.size(), " players");
        }
        if (std::exchange(last_ranked_by[player], &arm) == &arm)
          return refuse(" ranks player ", Quote(spec.players[player]),
                        " twice");
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckMarketLimits(int64_t players, int64_t arms, int64_t pairs) {
  RETURN_IF_ERROR(CheckLimit("players", players, kMaxPlayers));
  RETURN_IF_ERROR(CheckLimit("arms", arms, kMaxArms));
  return CheckLimit("allowed pairs", pairs, kMaxPairs);
}

absl::StatusOr<Market> Market::Create(MarketSpec spec) {
  Market market;
  int64_t num_pairs = 0;
  for (const ArmSpec& arm : spec.arms) {
    num_pairs += std::ssize(arm.ranking);
    market.arm_names_.push_back(arm.name);
    market.capacities_.push_back(arm.capacity);
  }
  if (num_pairs == 0) {
    return Invalid(spec.arms.empty()
                       ? "the market is empty: it has no arms"
                       : "the market is empty: no arm lists a player");
  }
  for (const ArmSpec& arm : spec.arms) num_pairs += std::ssize(arm.former);
  RETURN_IF_ERROR(CheckMarketLimits(std::ssize(spec.players),
                                    std::ssize(spec.arms), num_pairs));
  RETURN_IF_ERROR(CheckNames("player", spec.players));
  RETURN_IF_ERROR(CheckNames("arm", market.arm_names_));
  RETURN_IF_ERROR(CheckArms(spec));
  market.player_names_ = std::move(spec.players);
  market.players_who_left_ = std::move(spec.players_who_left);
  market.arms_that_left_ = std::move(spec.arms_that_left);

  std::vector<PairId>& start = market.player_start_;
  start.assign(market.num_players() + 1, 0);
  for (const ArmSpec& arm : spec.arms) {
    for (const PlayerId player : arm.ranking) ++start[player + 1];
    for (const PlayerId player : arm.former) ++start[player + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());

  market.player_of_.resize(num_pairs);
  market.arm_of_.resize(num_pairs);
  market.arm_rank_.resize(num_pairs, -1);
  market.ranked_pairs_.reserve(num_pairs);
  market.arm_start_.push_back(0);
  std::vector<PairId> next = start;
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    const auto add_pair = [&](PlayerId player) {
      const PairId pair = next[player]++;
      market.player_of_[pair] = player;
      market.arm_of_[pair] = arm;
      return pair;
    };
    std::ranges::for_each(spec.arms[arm].former, add_pair);
    int rank = 0;
    for (const PlayerId player : spec.arms[arm].ranking) {
      const PairId pair = add_pair(player);
      for (const Side side : {Side::kPlayers, Side::kArms}) {
        const std::vector<double>& prior = spec.arms[arm].prior.of(side);
        if (prior.empty() || prior[rank] == kNoPrior) continue;
        market.prior_.of(side).resize(num_pairs, kNoPrior);
        market.prior_.of(side)[pair] = prior[rank];
      }
      market.arm_rank_[pair] = rank++;
      market.ranked_pairs_.push_back(pair);
    }
    market.arm_start_.push_back(market.arm_start_.back() + rank);
  }
  market.prior_is_ranks_ =
      spec.prior_is_ranks && !market.prior_.players.empty();
  return market;
}

PairId Market::FindPair(PlayerId player, ArmId arm) const {
  if (player < 0 || player >= num_players() || arm < 0 || arm >= num_arms())
    return kNoPair;
  const auto first = arm_of_.begin() + player_start_[player];
  const auto last = arm_of_.begin() + player_start_[player + 1];
  if (last - first == num_arms()) return player_start_[player] + arm;
  const auto found = std::lower_bound(first, last, arm);
  return found != last && *found == arm
             ? static_cast<PairId>(found - arm_of_.begin())
             : kNoPair;
}

std::string Market::PairName(PairId pair) const {
  return absl::StrCat("player ", Quote(player_name(player_of(pair))),
                      " with arm ", Quote(arm_name(arm_of(pair))));
}

MarketSpec Market::Spec() const {
  MarketSpec spec{
      player_names_, {}, players_who_left_, arms_that_left_, prior_is_ranks_};
  for (ArmId arm = 0; arm < num_arms(); ++arm) {
    spec.arms.push_back({arm_name(arm), capacity(arm)});
    for (const PairId pair : pairs_of_arm(arm)) {
      spec.arms[arm].ranking.push_back(player_of(pair));
      for (const Side side : {Side::kPlayers, Side::kArms}) {
        if (!prior_.of(side).empty())
          spec.arms[arm].prior.of(side).push_back(prior_.of(side)[pair]);
      }
    }
  }
  for (PairId pair = 0; pair < num_pairs(); ++pair) {
    if (!is_allowed(pair))
      spec.arms[arm_of(pair)].former.push_back(player_of(pair));
  }
  return spec;
}

}  // namespace stablemate
