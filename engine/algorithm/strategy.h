// A Strategy is the part of a learner in which the algorithms differ: what to
// sample next, and when to stop. Each algorithm registers one in algorithm.h's
// table. Only its Learner calls it, so it need not be thread-safe.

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

// What a strategy may read. It all belongs to the learner, and stays current.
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
  // The limits of one batch, within the budget.
  int64_t batch_matchings() const {
    return settings.max_batch_matchings == 0
               ? budget_left()
               : std::min(budget_left(), settings.max_batch_matchings);
  }
  int64_t batch_trials() const {
    return std::max<int64_t>(kBatchTrials, market.num_pairs());
  }
  // A pair's rewards so far, including those of the unfinished stage.
  Tally AllRewards(Side side, PairId pair) const;
  // The means of AllRewards(). A pair without samples ranks below all others.
  Scores Means() const;
};

// A simulator's way to carry out `trials` more trials of each of `pairs`. It
// adds them to the state's `asked`, and their rewards to the players' tallies.
using TrialDrawer = absl::FunctionRef<void(
    std::span<const PairId> pairs, int64_t trials, LearnerState& state)>;

// What a study is about to become.
struct NextMarket {
  const Market& market;
  double tolerance;                 // In the user's units.
  std::span<const PairId> new_ids;  // By the present id.

  // `list`, which is by pair or empty, with `fill` for the pairs that join.
  template <typename T>
  std::vector<T> Renumbered(const std::vector<T>& list, T fill = {}) const {
    std::vector<T> moved(list.empty() ? 0 : market.num_pairs(), fill);
    for (size_t pair = 0; pair < list.size(); ++pair)
      moved[new_ids[pair]] = list[pair];
    return moved;
  }
};

// Everything that a strategy does follows from the view and from Save(), so a
// restored run equals an unbroken one.
class Strategy {
 public:
  virtual ~Strategy() = default;

  // Receives a finished stage's rewards, where entry i of `stage` belongs to
  // pairs[i]. The view's tallies and progress do not include them yet.
  virtual void Settle(std::span<const PairId> /*pairs*/,
                      const Tallies& /*stage*/) {}
  // Follows Settle(), once the view includes the stage, which sampled `pairs`.
  virtual void Observe(std::span<const PairId> pairs) = 0;

  // Whether the stopping rule holds.
  virtual bool Finished() const = 0;

  // Makes the choices, other than the trials, that must precede a stage's
  // rewards. A replay calls it without Plan(), and even if Finished().
  virtual void BeginStage() {}

  // Writes the next stage's trials to `batch` and returns how many rounds they
  // are, or 0 if none fits the budget. The learner splits a stage that is too
  // large for one batch. Not called once Finished().
  virtual int64_t Plan(Batch& batch) = 0;

  // Trials that follow those that were just `planned`, in the same stage but in
  // a batch of their own, so that no matching mixes the two. May be empty.
  virtual Batch Sequel(const Batch& /*planned*/) const { return {}; }

  // The most matchings in one batch, besides the limits of the settings.
  virtual int64_t BatchLimit() const { return INT64_MAX; }

  // Optional; see Learner::RunAhead. `state` is the view's. Returns whether it
  // went through any stage.
  virtual bool RunAhead(int64_t /*matchings*/, const TrialDrawer& /*draw*/,
                        LearnerState& /*state*/) {
    return false;
  }

  // If true, missing rewards are made up for before the stage ends. If false,
  // Observe() sees lower counts and Plan() asks for the state's `owed` pairs.
  virtual bool NeedsEveryReward() const { return true; }

  virtual Matching BestMatching() const = 0;

  // BestMatching() with the claims that it rests on, at cost 0 where sure.
  virtual Certificate Explain() const = 0;

  // Fills in those optional fields of the progress that it can estimate.
  virtual void Forecast(Progress& /*progress*/) {}

  // See Learner::CertifiedTolerance. Only if the algorithm takes a tolerance.
  virtual std::optional<double> CertifiedTolerance() const {
    return std::nullopt;
  }
  // The trials that the answer is likely to need still, in order of pair.
  virtual std::vector<PairDemand> Demand() const { return {}; }

  virtual SavedState Save() const { return {}; }
  // The state from which to make this strategy's successor, between two stages.
  // It is the last call. Only if the algorithm `takes_events`.
  virtual SavedState SaveFor(const NextMarket& /*next*/) { return {}; }
};

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_STRATEGY_H_
