// LearnerState is everything that a learner knows, as plain data that can be
// stored and restored. This file also defines its parts.

#ifndef ENGINE_ALGORITHM_LEARNER_STATE_H_
#define ENGINE_ALGORITHM_LEARNER_STATE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/base/batch.h"
#include "engine/base/ids.h"

namespace stablemate {

// Why a learner asks for no more trials.
enum class StopReason {
  kCertified,      // The algorithm's stopping rule holds.
  kBudgetSpent,    // No further trial fits the budget.
  kNoiseConflict,  // The rewards contradict the stated noise sd.
};

// Evidence that the rewards vary more than the stated noise sd allows. The
// message of the same name in proto/stablemate/v1/study.proto explains each
// field.
struct NoiseConflict {
  double observed_sd = 0;
  int64_t samples = 0;
  std::string message;

  bool operator==(const NoiseConflict&) const = default;
};

// What a study has spent, and whether it has stopped. The message of the same
// name in proto/stablemate/v1/study.proto explains each field.
struct Progress {
  std::optional<StopReason> stop_reason;  // Empty unless the study has stopped.
  int64_t matchings = 0;
  int64_t rounds = 0;
  int64_t batches = 0;
  int64_t rewards = 0;
  int64_t missing_rewards = 0;
  int64_t history_rewards = 0;
  std::optional<int64_t> open_comparisons;
  std::optional<int64_t> estimated_matchings_left;
  std::optional<double> suggested_tolerance;
  std::optional<NoiseConflict> noise_conflict;

  bool certified() const { return stop_reason == StopReason::kCertified; }

  bool operator==(const Progress&) const = default;
};

// The statement that an agent of `side` prefers one of its pairs to another.
struct Claim {
  Side side = Side::kPlayers;
  PairId better = kNoPair;
  PairId worse = kNoPair;

  // A number that identifies the claim. Keys sort in the same order as claims.
  uint64_t Key() const {
    return static_cast<uint64_t>(side) << 62 |
           static_cast<uint64_t>(better) << 31 | worse;
  }
  auto operator<=>(const Claim&) const = default;

  // The same claim after its market has changed; see NewPairIds().
  Claim Renumbered(std::span<const PairId> new_ids) const {
    return {side, new_ids[better], new_ids[worse]};
  }
};

// What an algorithm remembers in addition to the tallies, as named lists of
// numbers. The names are stored on disk, so later releases must keep their
// meaning.
struct SavedState {
  std::map<std::string, std::vector<int64_t>> integers;
  std::map<std::string, std::vector<double>> reals;

  // Integers() and Reals() return an empty span if there is no such list.
  std::span<const int64_t> Integers(const std::string& name) const {
    return integers.contains(name) ? integers.at(name)
                                   : std::span<const int64_t>();
  }
  std::span<const double> Reals(const std::string& name) const {
    return reals.contains(name) ? reals.at(name) : std::span<const double>();
  }
  // A claim is kept as three integers: its side and its two pairs.
  void AddClaim(const std::string& name, const Claim& claim) {
    std::vector<int64_t>& list = integers[name];
    list.insert(list.end(),
                {static_cast<int>(claim.side), claim.better, claim.worse});
  }
  std::vector<Claim> Claims(const std::string& name) const {
    const std::span<const int64_t> list = Integers(name);
    std::vector<Claim> claims;
    for (size_t i = 0; i + 2 < list.size(); i += 3) {
      claims.push_back({static_cast<Side>(list[i]),
                        static_cast<PairId>(list[i + 1]),
                        static_cast<PairId>(list[i + 2])});
    }
    return claims;
  }
  bool operator==(const SavedState&) const = default;
};

// The trials between two decisions of an algorithm. They are usually one batch.
// They take several if they are too many for one, or if some rewards go
// missing.
struct Stage {
  std::vector<PairId> pairs;  // Ascending.
  int64_t rounds = 0;
  // Indexed like `pairs`: the rewards so far. Empty until a batch is answered.
  Tallies tallies;
  // The batches still to answer. The last is the open one.
  std::vector<Batch> batches;

  bool operator==(const Stage&) const = default;
};

// Rewards that the user already had, and the study did not ask for. A set is
// replaced by giving another set with the same name.
struct HistorySet {
  std::string name;
  uint64_t fingerprint = 0;  // The same for the same rows, in any order.
  PairTallies rewards;

  bool operator==(const HistorySet&) const = default;
};

struct LearnerState {
  Progress progress;
  // By pair: the rewards of all finished stages, late ones, and the history.
  Tallies tallies;
  std::vector<HistorySet> history;  // The newest last.
  // `tallies` without the history. With these, replacing a history set needs no
  // subtraction, which would leave rounding errors. Empty if there is no
  // history.
  Tallies own_tallies;
  // By pair: the number of its next trial. That counts the trials of all closed
  // batches, and the rewards of the history that the study was created with.
  std::vector<int64_t> asked;
  // The pairs, ascending, whose rewards went missing. The next stage tries them
  // again.
  std::vector<PairId> pairs_to_retry;
  Stage stage;
  SavedState strategy;

  bool operator==(const LearnerState&) const = default;
};

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_LEARNER_STATE_H_
