// A Strategy is the part of a learner in which the algorithms differ: what to
// sample next, and when to stop. Each algorithm registers one in the table of
// algorithm.h. Only its Learner calls it, so it need not be thread-safe.
//
// For each stage (see learner_state.h), the learner calls Finished(),
// BeginStage(), Plan() and FollowUpBatch(). When the rewards have come, it
// calls ReceiveStageRewards() and then Observe().

#ifndef ENGINE_ALGORITHM_STRATEGY_H_
#define ENGINE_ALGORITHM_STRATEGY_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/algorithm/certificate.h"
#include "engine/algorithm/learner_state.h"
#include "engine/algorithm/settings.h"
#include "engine/base/batch.h"
#include "engine/market/market.h"

namespace stablemate {

// A batch holds at most this many trials, or one for each pair if that is more.
inline constexpr int64_t kBatchTrials = int64_t{1} << 20;

inline constexpr std::array<Side, 2> kBothSides = {Side::kPlayers, Side::kArms};

// A score for each pair on each side; higher is better.
using Scores = BySide<double>;

// Read-only access to a study. The learner owns all three parts, and keeps them
// up to date.
struct StudyView {
  const Market& market;
  const Settings& settings;
  const LearnerState& state;

  // The sides whose preferences are learned.
  std::span<const Side> sides() const {
    return std::span(kBothSides).first(settings.two_sided ? 2 : 1);
  }
  // The number of unknown means.
  double num_means() const {
    return static_cast<double>(sides().size()) * market.num_pairs();
  }
  int64_t budget_left() const {
    return settings.max_matchings - state.progress.matchings;
  }
  // The most matchings that the next batch may have, given the budget.
  int64_t batch_matchings() const {
    return settings.max_batch_matchings == 0
               ? budget_left()
               : std::min(budget_left(), settings.max_batch_matchings);
  }
  // The most trials that a batch may have.
  int64_t batch_trials() const {
    return std::max<int64_t>(kBatchTrials, market.num_pairs());
  }
  // A pair's rewards so far, including those of the unfinished stage.
  Tally AllRewards(Side side, PairId pair) const;
  // The means of AllRewards(). A pair without samples ranks below all others.
  Scores Means() const;
};

// A simulator's function that carries out `trials` more trials of each of
// `pairs`. It adds the trials to the state's `asked`, and their rewards to the
// players' tallies.
using TrialDrawer = absl::FunctionRef<void(
    std::span<const PairId> pairs, int64_t trials, LearnerState& state)>;

// The market and the tolerance that a study will have after an update.
struct NextMarket {
  const Market& market;
  double tolerance;                 // In the user's units.
  std::span<const PairId> new_ids;  // By the present id.

  // Reorders a list by pair to the new ids. New pairs get the value `fill`. An
  // empty list stays empty.
  template <typename T>
  std::vector<T> Renumbered(const std::vector<T>& list, T fill = {}) const {
    std::vector<T> moved(list.empty() ? 0 : market.num_pairs(), fill);
    for (size_t pair = 0; pair < list.size(); ++pair)
      moved[new_ids[pair]] = list[pair];
    return moved;
  }
};

// A strategy's behaviour must depend only on the view and on what Save()
// returns. Then a run that is stored and restored equals one that was never
// interrupted.
class Strategy {
 public:
  virtual ~Strategy() = default;

  // Receives a finished stage's rewards, where entry i of `stage` belongs to
  // pairs[i]. The view's tallies and progress do not include them yet.
  virtual void ReceiveStageRewards(std::span<const PairId> /*pairs*/,
                                   const Tallies& /*stage*/) {}
  // Called after ReceiveStageRewards(), when the view includes the stage's
  // rewards. `pairs` are the pairs that the stage sampled.
  virtual void Observe(std::span<const PairId> pairs) = 0;

  // Whether the stopping rule holds.
  virtual bool Finished() const = 0;

  // Makes any choice that must be fixed before a stage's rewards are seen, such
  // as the stakes of bets. A LearnerRebuilder calls this without Plan(), and
  // even if Finished() is true.
  virtual void BeginStage() {}

  // Writes the next stage's trials to `batch` and returns how many rounds they
  // are, or 0 if none fits the budget. The learner splits a stage that is too
  // large for one batch. Not called once Finished().
  virtual int64_t Plan(Batch& batch) = 0;

  // More trials for the stage that was just `planned`. They go in a batch of
  // their own, so that no matching mixes the two kinds of trial. May be empty.
  virtual Batch FollowUpBatch(const Batch& /*planned*/) const { return {}; }

  // The most matchings in one batch, besides the limits of the settings.
  virtual int64_t BatchLimit() const { return INT64_MAX; }

  // Optional; see Learner::RunAhead. `state` is the view's. Returns whether it
  // went through any stage.
  virtual bool RunAhead(int64_t /*matchings*/, const TrialDrawer& /*draw*/,
                        LearnerState& /*state*/) {
    return false;
  }

  // If true, the learner asks again for missing rewards before it ends the
  // stage. If false, the stage ends without them, and the next Plan() should
  // include the state's `pairs_to_retry`.
  virtual bool NeedsEveryReward() const { return true; }

  // The certified matching if Finished(), and otherwise the best guess.
  virtual Matching BestMatching() const = 0;

  // BestMatching() with the claims that would prove it. A sure claim has cost
  // 0.
  virtual Certificate Explain() const = 0;

  // Fills in those optional fields of the progress that it can estimate.
  virtual void Forecast(Progress& /*progress*/) {}

  // See Learner::CertifiedTolerance(). Called only if the algorithm takes a
  // tolerance.
  virtual std::optional<double> CertifiedTolerance() const {
    return std::nullopt;
  }
  // An estimate of the trials that are still needed to finish, in order of
  // pair.
  virtual std::vector<PairDemand> Demand() const { return {}; }

  // The state from which Algorithm::make can restore this strategy.
  virtual SavedState Save() const { return {}; }
  // Like Save(), but for a strategy on the updated market. It is called between
  // two stages, and no other call follows it. Called only if the algorithm
  // `takes_events`.
  virtual SavedState SaveFor(const NextMarket& /*next*/) { return {}; }
};

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_STRATEGY_H_
