// A Learner finds a market's player-optimal stable matching by asking for
// trials and being told their rewards. The server drives it through a
// LearnerDriver, and simulations through an InProcessRun. It is not
// thread-safe, not even in its const methods.
//
//   ASSIGN_OR_RETURN(auto learner, Learner::Create(market, {.delta = 0.05}));
//   while (const Batch* batch = learner->Ask()) {
//     RETURN_IF_ERROR(learner->Tell(CarryOut(*batch)));
//   }
//   Use(learner->progress().stop_reason, learner->BestMatching());
//
// It never calls an oracle, and the same rewards give the same run. It keeps
// the budget and the counts; a Strategy picks the trials and when to stop.

#ifndef ENGINE_LEARNER_LEARNER_H_
#define ENGINE_LEARNER_LEARNER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/learner_state.h"
#include "engine/algorithm/settings.h"
#include "engine/algorithm/strategy.h"
#include "engine/base/batch.h"
#include "engine/market/market.h"
#include "engine/model/best_guess.h"

namespace stablemate {

// What is known of one mean, in the user's units. With probability 1 - delta
// all of a market's intervals hold at all times; their ends may be infinite.
// Without samples the rest is meaningless.
struct Estimate {
  int64_t samples = 0;
  double mean = 0;
  double low = 0;
  double high = 0;
};

// A preference that the best matching rests on.
struct Comparison {
  Claim claim;
  bool sure = false;
};

// `tally` is on the learners' scale, and `nats` is Learner::IntervalNats().
Estimate EstimateFrom(const Tally& tally, const RewardScale& scale,
                      double nats);

// Rewards of a batch that closed before they came. They count as history does.
struct LateRewards {
  PairTallies rewards;
};

struct MarketUpdate {
  std::shared_ptr<const Market> market;  // From ChangedMarket().
  double tolerance = 0;
};

// What can happen to a study besides the answers to its batches. A HistorySet
// replaces the one of its name, or removes it if it has no rewards. A
// RewardScale is a restated noise sd: the rewards stay, but none of the proofs.
using Event = std::variant<HistorySet, LateRewards, MarketUpdate, RewardScale>;

class Learner {
 public:
  // InvalidArgument for bad settings, or history that they do not allow.
  static absl::StatusOr<std::unique_ptr<Learner>> Create(
      std::shared_ptr<const Market> market, const Settings& settings,
      HistorySet history = {});

  // Continues from Snapshot() exactly as the original would have. The open
  // batch is part of the state, so it is the same even if the algorithm has
  // changed. DataLoss if the state does not fit the market and settings.
  static absl::StatusOr<std::unique_ptr<Learner>> Restore(
      std::shared_ptr<const Market> market, const Settings& settings,
      LearnerState state);

  Learner(const Learner&) = delete;
  Learner& operator=(const Learner&) = delete;

  // The open batch, or null once the study has stopped. It stays valid, and the
  // same, until a Tell succeeds. Its number is progress().batches + 1.
  const Batch* Ask() const;

  // How many trials of `pair` came before the open batch.
  int64_t asked_before(PairId pair) const { return state_.asked[pair]; }

  // Answers the whole open batch. A missing reward is asked for again.
  // InvalidArgument, with nothing changed, for the wrong number of rewards or
  // one that the scale does not allow; FailedPrecondition if no batch is open.
  absl::Status Tell(const Rewards& rewards);

  // Tell() in two steps. A simulator may add up its own rewards: one tally for
  // each entry of the batch. Only the number of tallies is checked.
  absl::StatusOr<Tallies> AddUp(const Rewards& rewards) const;
  absl::Status TellTallies(const Tallies& tallies);

  // A short cut for simulators of bounded rewards that are never missing. It
  // answers some batches, or none, and stops before one that would pass
  // `matchings`. The state is then as if each had been told, except that the
  // open batch is planned afresh. A player's rewards are drawn only when the
  // algorithm next looks at them.
  void RunAhead(int64_t matchings, TrialDrawer draw);

  // Resumes a study that ran out. InvalidArgument for a lower budget, and
  // FailedPrecondition after a noise conflict, which no budget mends.
  absl::Status RaiseBudget(int64_t max_matchings);

  // Whether the study stopped with a noise conflict, and can go on under
  // `settings`, which may differ only in a noise sd that is larger or auto.
  bool CanRestateNoise(const Settings& settings) const;

  // InvalidArgument, saying that the algorithm cannot take `what`, unless it
  // takes events. The next three methods need that.
  absl::Status CheckTakesEvents(std::string_view what) const;
  // Takes in an event; call Reconsider() next. A MarketUpdate or a RewardScale
  // needs a study without an open batch.
  void Apply(Event event);
  // Takes back the open batch, of whose entries `answered` trials each were
  // answered, with `tallies`. Only those count as spent. No batch is open until
  // Reconsider().
  void WithdrawBatch(const Tallies& tallies, std::span<const int32_t> answered);
  // Stops, or plans a batch if none is open. An open one stays: withdraw it
  // first if HasReasonToStop().
  void Reconsider();
  bool HasReasonToStop() const;

  const Market& market() const { return *market_; }
  const std::shared_ptr<const Market>& shared_market() const { return market_; }
  const Settings& settings() const { return settings_; }
  const Progress& progress() const { return state_.progress; }
  StudyView view() const { return {*market_, settings_, state_}; }

  // The answer once certified, and the best guess until then.
  Matching BestMatching() const;

  // The comparisons that BestMatching() rests on, sorted by claim.
  std::vector<Comparison> Comparisons() const;

  // The least tolerance, to three digits and in the user's units, with which
  // BestMatching() is certified now. Empty if none that promises anything is.
  std::optional<double> CertifiedTolerance() const;

  // By player: the model's estimate of how likely BestMatching() is to be
  // right. Empty for a market with more than kMostMeansModelled.
  std::vector<Confidence> Confidences() const;

  // A forecast of the trials that would help most, the neediest pair first.
  std::vector<PairDemand> HelpfulTrials(size_t most) const;

  // All of a pair's rewards. The arms have none unless the study is two-sided.
  Tally RewardsOf(Side side, PairId pair) const;
  // The evidence that puts a mean outside its interval.
  double IntervalNats() const;
  Estimate EstimateOf(Side side, PairId pair) const {
    return EstimateFrom(RewardsOf(side, pair), settings_.scale, IntervalNats());
  }

  // A copy that goes on under other settings, which must be valid and suit the
  // state. It drops the open batch and plans a new one.
  std::unique_ptr<Learner> Fork(const Settings& settings) const;

  LearnerState Snapshot() const;
  // Snapshot() in two parts, so that the large one is not copied. In state(),
  // the field `strategy` is empty.
  const LearnerState& state() const { return state_; }
  SavedState strategy_state() const { return strategy_->Save(); }

 private:
  friend class Replay;

  // Without any rewards, and without a batch.
  Learner(std::shared_ptr<const Market> market, const Settings& settings);
  Learner(std::shared_ptr<const Market> market, const Settings& settings,
          LearnerState state);

  // Counts the open batch, and returns how many of its trials gave no reward.
  int64_t CloseBatch(const Tallies& tallies);
  void AddToStage(const Batch& batch, const Tallies& tallies);
  void ContinueStage(const Tallies& tallies);
  void LearnFromStage(const Tallies& tallies);
  // Ends a stage early, if there is one, with the rewards that it has.
  void EndStage();
  void PlanStage();
  bool StopIfNoiseConflicts();
  void FitOpenBatch();
  // Each changes the state, and returns what to make the strategy from.
  SavedState Absorb(HistorySet set);
  SavedState Absorb(const LateRewards& late);
  SavedState Absorb(MarketUpdate update);
  SavedState Absorb(const RewardScale& scale);

  std::shared_ptr<const Market> market_;
  Settings settings_;
  LearnerState state_;
  std::unique_ptr<Strategy> strategy_;
};

}  // namespace stablemate

#endif  // ENGINE_LEARNER_LEARNER_H_
