// A Market holds the players, the arms with their capacities and rankings, and
// the pairs that are allowed. The learners, the server and the file readers all
// refer to its parts by index. It is immutable, and therefore thread-safe.
//
//   ASSIGN_OR_RETURN(Market market, Market::Create({
//       .players = {"ann", "bo"},
//       .arms = {{.name = "north", .ranking = {0, 1}},
//                {.name = "south", .capacity = 2, .ranking = {1}}}}));
//   for (PairId pair : market.pairs_of_player(1)) Use(market.arm_of(pair));
//
// It does not hold the true means or the players' preferences, which a study
// learns, but it may hold a prior estimate of them. After an update (see
// market_change.h) it also holds the agents and pairs that have left. Memory is
// 16 bytes for each allowed pair.

#ifndef ENGINE_MARKET_MARKET_H_
#define ENGINE_MARKET_MARKET_H_

#include <cstdint>
#include <limits>
#include <ranges>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/batch.h"
#include "engine/base/message.h"

namespace stablemate {

// With more players than this, one matching and its rewards might not fit in
// one gRPC message.
inline constexpr int kMaxPlayers = 120'000;
inline constexpr int kMaxArms = 120'000;
inline constexpr int kMaxPairs = 4'000'000;
inline constexpr int kMaxNameBytes = 200;

// ResourceExhausted, naming the limit, if a market would be too large.
absl::Status CheckMarketLimits(int64_t players, int64_t arms, int64_t pairs);

// The value in a prior for a pair about which nothing is predicted.
inline constexpr double kNoPrior = std::numeric_limits<double>::lowest();

// One arm of a MarketSpec.
struct ArmSpec {
  std::string name;
  int capacity = 1;
  std::vector<PlayerId> ranking;  // The allowed players, best first.
  std::vector<PlayerId> former;   // Players that are no longer allowed.
  BySide<double> prior;  // Each list is empty, or indexed like `ranking`.

  bool operator==(const ArmSpec&) const = default;
};

// The unchecked description from which Market::Create() makes a market.
struct MarketSpec {
  std::vector<std::string> players;
  std::vector<ArmSpec> arms;
  // The agents that have left, ascending. They keep their indices, and none of
  // their pairs is allowed.
  std::vector<PlayerId> players_who_left;
  std::vector<ArmId> arms_that_left;
  // If true, the players' prior holds ranks, with 1 for the best. If false, it
  // holds predicted means.
  bool prior_is_ranks = false;

  bool operator==(const MarketSpec&) const = default;
};

// Each player's pair, or kNoPair.
using Matching = std::vector<PairId>;

class Market {
 public:
  // InvalidArgument for an empty market, a bad or repeated name, a negative
  // capacity or a player ranked twice; ResourceExhausted beyond the limits.
  static absl::StatusOr<Market> Create(MarketSpec spec);

  int num_players() const { return static_cast<int>(player_names_.size()); }
  int num_arms() const { return static_cast<int>(arm_names_.size()); }
  // Includes the former pairs, which were allowed once and are not now. They
  // keep an id so that their rewards can be kept.
  int num_pairs() const { return static_cast<int>(player_of_.size()); }
  int num_allowed_pairs() const { return arm_start_.back(); }
  const std::vector<PlayerId>& players_who_left() const {
    return players_who_left_;
  }
  const std::vector<ArmId>& arms_that_left() const { return arms_that_left_; }
  // Whether the player or arm with that index has left the market.
  bool HasLeft(Side side, int32_t agent) const;

  const std::string& player_name(PlayerId player) const {
    return player_names_[player];
  }
  const std::string& arm_name(ArmId arm) const { return arm_names_[arm]; }
  const std::vector<std::string>& player_names() const { return player_names_; }
  const std::vector<std::string>& arm_names() const { return arm_names_; }
  int capacity(ArmId arm) const { return capacities_[arm]; }

  PlayerId player_of(PairId pair) const { return player_of_[pair]; }
  ArmId arm_of(PairId pair) const { return arm_of_[pair]; }
  // The player's place in the arm's ranking; 0 is the best.
  int arm_rank(PairId pair) const { return arm_rank_[pair]; }
  // False for a former pair.
  bool is_allowed(PairId pair) const { return arm_rank_[pair] >= 0; }
  // Whether the pair is allowed and its arm's capacity is above 0. Only such a
  // pair can be matched or sampled.
  bool has_seat(PairId pair) const {
    return capacity(arm_of(pair)) > 0 && is_allowed(pair);
  }
  // Like has_seat(), but returns false for an id that is out of range.
  bool CanMeet(int64_t pair) const {
    return pair >= 0 && pair < num_pairs() &&
           has_seat(static_cast<PairId>(pair));
  }

  // The player's pairs, including former ones. Their ids are consecutive, in
  // order of arm.
  std::ranges::iota_view<PairId, PairId> pairs_of_player(
      PlayerId player) const {
    return {player_start_[player], player_start_[player + 1]};
  }
  // The arm's allowed pairs, in the order of its ranking, best first.
  std::span<const PairId> pairs_of_arm(ArmId arm) const {
    return {ranked_pairs_.data() + arm_start_[arm],
            ranked_pairs_.data() + arm_start_[arm + 1]};
  }

  // By pair: what is predicted before any reward. The list of a side that has
  // no prior is empty.
  const BySide<double>& prior() const { return prior_; }
  bool prior_is_ranks() const { return prior_is_ranks_; }
  bool has_prior() const { return prior_ != BySide<double>(); }

  // kNoPair if the pair was never allowed or an index is out of range.
  PairId FindPair(PlayerId player, ArmId arm) const;
  // `player "ann" with arm "north"`, with the values "player" and "arm".
  Phrase PairPhrase(PairId pair) const;
  std::string PairName(PairId pair) const { return PairPhrase(pair).Text(); }

  // A spec from which Create() would make this same market.
  MarketSpec Spec() const;

  bool operator==(const Market&) const = default;

 private:
  Market() = default;

  std::vector<std::string> player_names_;
  std::vector<std::string> arm_names_;
  std::vector<int> capacities_;
  std::vector<PlayerId> players_who_left_;
  std::vector<ArmId> arms_that_left_;
  std::vector<PairId> player_start_;
  std::vector<int32_t> arm_start_;
  std::vector<PlayerId> player_of_;
  std::vector<ArmId> arm_of_;
  std::vector<int32_t> arm_rank_;
  std::vector<PairId> ranked_pairs_;
  BySide<double> prior_;
  bool prior_is_ranks_ = false;
};

}  // namespace stablemate

#endif  // ENGINE_MARKET_MARKET_H_
