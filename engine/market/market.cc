#include "engine/market/market.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

absl::Status CheckLimit(const char* what, int64_t count, int64_t limit) {
  if (count <= limit) return absl::OkStatus();
  return ResourceExhausted(Message(
      "market_too_large", "the market has {count} {what}; the limit is {limit}",
      count, what, limit));
}

absl::Status CheckNames(const char* kind,
                        const std::vector<std::string>& names) {
  absl::flat_hash_set<std::string_view> seen;
  seen.reserve(names.size());
  for (const std::string& name : names) {
    if (name.empty())
      return Invalid(Message("name_missing",
                             "the {kind} at index {index} has no name", kind,
                             seen.size()));
    if (name.size() > kMaxNameBytes || !IsUtf8(name)) {
      return Invalid(Message(
          "name_not_allowed",
          "{kind} {name}: a name must be UTF-8 of at most {limit} bytes", kind,
          Name{name}, kMaxNameBytes));
    }
    if (!seen.insert(name).second)
      return Invalid(Message("name_repeated", "{kind} {name} is listed twice",
                             kind, Name{name}));
  }
  return absl::OkStatus();
}

absl::Status CheckArms(const MarketSpec& spec) {
  std::vector<const ArmSpec*> last_ranked_by(spec.players.size());
  for (const ArmSpec& arm : spec.arms) {
    const auto refuse = [&arm](const Message& cause) {
      return Invalid(cause.WithPrefix(Phrase("arm {arm} ", Name{arm.name})));
    };
    if (arm.capacity < 0)
      return refuse(Message("negative_capacity",
                            "has the negative capacity {capacity}",
                            arm.capacity));
    for (const auto* prior : {&arm.prior.players, &arm.prior.arms}) {
      if (!prior->empty() && prior->size() != arm.ranking.size())
        return refuse(
            Message("prior_wrong_length",
                    "ranks {players} players, but has a prior for {count}",
                    arm.ranking.size(), prior->size()));
      if (!std::ranges::all_of(*prior, [](double value) {
            return value == kNoPrior || std::abs(value) <= 1e100;
          }))
        return refuse(
            Message("prior_too_large", "has a prior that is too large"));
    }
    for (const auto* list : {&arm.ranking, &arm.former}) {
      for (const PlayerId player : *list) {
        if (player < 0 || player >= std::ssize(spec.players)) {
          return refuse(Message(
              "player_index_out_of_range",
              "ranks player index {index}, but there are {players} players",
              player, spec.players.size()));
        }
        if (std::exchange(last_ranked_by[player], &arm) == &arm)
          return refuse(Message("player_ranked_twice",
                                "ranks player {player} twice",
                                Name{spec.players[player]}));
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
    return Invalid(Message(
        "market_empty", "the market is empty: {cause}",
        spec.arms.empty() ? "it has no arms" : "no arm lists a player"));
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

bool Market::HasLeft(Side side, int32_t agent) const {
  return std::ranges::binary_search(
      side == Side::kPlayers ? players_who_left_ : arms_that_left_, agent);
}

Phrase Market::PairPhrase(PairId pair) const {
  return Phrase("player {player} with arm {arm}",
                Name{player_name(player_of(pair))},
                Name{arm_name(arm_of(pair))});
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
