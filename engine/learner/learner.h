// A Learner finds a market's player-optimal stable matching by asking for
// trials and being told their rewards. It is not thread-safe, not even in its
// const methods.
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

// What is known about one mean, in the user's units. With probability 1 -
// delta, all of a market's intervals contain their true means at all times. An
// interval's ends may be infinite. If `samples` is 0, the other fields have no
// meaning.
struct Estimate {
  int64_t samples = 0;
  double mean = 0;
  double low = 0;
  double high = 0;
};

// A preference that the best matching depends on, and whether it is proved.
struct Comparison {
  Claim claim;
  bool sure = false;
};

// `tally` is on the learners' scale, and `nats` is Learner::IntervalNats().
Estimate EstimateFrom(const Tally& tally, const RewardScale& scale,
                      double nats);

// Rewards that arrived after their batch had closed. They are counted as
// history.
struct LateRewards {
  PairTallies rewards;
};

// A new market and tolerance for a study.
struct MarketUpdate {
  std::shared_ptr<const Market> market;  // From ChangedMarket().
  double tolerance = 0;
};

// Something that changes a study, other than the rewards of its open batch.
//
// A HistorySet replaces the set with the same name, or removes that set if it
// has no rewards. A RewardScale states a new noise sd: the study keeps its
// rewards, but must prove every claim again.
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

  // The open batch, or null if none is open, as when the study has stopped. The
  // batch stays valid and unchanged until a Tell() succeeds. Its number is
  // progress().batches + 1.
  const Batch* Ask() const;

  // How many trials of `pair` came before the open batch.
  int64_t asked_before(PairId pair) const { return state_.asked[pair]; }

  // Answers the whole open batch. A missing reward is asked for again.
  // InvalidArgument, with nothing changed, for the wrong number of rewards or
  // one that the scale does not allow; FailedPrecondition if no batch is open.
  absl::Status Tell(const Rewards& rewards);

  // Tell() is AddUp() followed by TellTallies(). A simulator may skip AddUp()
  // and make its own tallies, one for each pair of the batch. TellTallies()
  // checks only how many there are.
  absl::StatusOr<Tallies> AddUp(const Rewards& rewards) const;
  absl::Status TellTallies(const Tallies& tallies);

  // A short cut for simulators of bounded rewards that are never missing. It
  // answers some batches, or none, and stops before one that would pass
  // `matchings`. The state is then as if each had been told, except that the
  // open batch is planned afresh. A player's rewards are drawn only when the
  // algorithm next looks at them.
  void RunAhead(int64_t matchings, TrialDrawer draw);

  // Raises the budget, and resumes the study if its budget was spent. Returns
  // InvalidArgument for a lower budget, and FailedPrecondition after a noise
  // conflict.
  absl::Status RaiseBudget(int64_t max_matchings);

  // Whether the study stopped with a noise conflict, and can go on under
  // `settings`, which may differ only in a noise sd that is larger or auto.
  bool CanRestateNoise(const Settings& settings) const;

  // Returns InvalidArgument, saying that the algorithm cannot take `what`, if
  // the algorithm does not take events. Apply() and WithdrawBatch() require one
  // that does.
  absl::Status CheckTakesEvents(std::string_view what) const;
  // Applies an event. Call Reconsider() next. Before a MarketUpdate or a
  // RewardScale, withdraw the open batch.
  void Apply(Event event);
  // Closes the open batch early. answered[i] trials of its i-th pair were
  // answered, and `tallies` has their rewards. Only those trials count against
  // the budget. No batch is open until Reconsider().
  void WithdrawBatch(const Tallies& tallies, std::span<const int32_t> answered);
  // If no batch is open, either stops the study or plans a batch. An open batch
  // stays open, so withdraw it first if HasReasonToStop().
  void Reconsider();
  // Whether the stopping rule holds, or the rewards contradict the noise sd.
  bool HasReasonToStop() const;

  const Market& market() const { return *market_; }
  const std::shared_ptr<const Market>& shared_market() const { return market_; }
  const Settings& settings() const { return settings_; }
  const Progress& progress() const { return state_.progress; }
  StudyView view() const { return {*market_, settings_, state_}; }

  // The certified matching once the study is certified, and the best guess
  // until then.
  Matching BestMatching() const;

  // The comparisons that BestMatching() depends on, sorted by claim.
  std::vector<Comparison> Comparisons() const;

  // The least tolerance with which BestMatching() is certified now, to three
  // digits and in the user's units. Empty if there is none, or if it would be
  // as wide as the reward range.
  std::optional<double> CertifiedTolerance() const;

  // By player: the model's estimate of how likely its place in BestMatching()
  // is to be right. Empty if the market has more than kMostMeansModelled means.
  std::vector<Confidence> Confidences() const;

  // An estimate of the trials that would help most, for at most `most` pairs.
  // The pair that needs the most trials is first.
  std::vector<PairDemand> HelpfulTrials(size_t most) const;

  // All of a pair's rewards. The arms have none unless the study is two-sided.
  Tally RewardsOf(Side side, PairId pair) const;
  // How much evidence, in nats, it takes to exclude a value from a confidence
  // interval.
  double IntervalNats() const;
  Estimate EstimateOf(Side side, PairId pair) const {
    return EstimateFrom(RewardsOf(side, pair), settings_.scale, IntervalNats());
  }

  // A copy that goes on under other settings, which must be valid and suit the
  // state. It drops the open batch and plans a new one.
  std::unique_ptr<Learner> Fork(const Settings& settings) const;

  // A copy of the whole state, for Restore().
  LearnerState Snapshot() const;
  // Together these two give the same as Snapshot(), without copying the
  // tallies. In state(), the field `strategy` is empty.
  const LearnerState& state() const { return state_; }
  SavedState strategy_state() const { return strategy_->Save(); }

 private:
  friend class LearnerRebuilder;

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
  // Each overload applies one kind of event to `state_`, and returns the saved
  // state from which to make the new strategy.
  SavedState ApplyToState(HistorySet set);
  SavedState ApplyToState(const LateRewards& late);
  SavedState ApplyToState(MarketUpdate update);
  SavedState ApplyToState(const RewardScale& scale);

  std::shared_ptr<const Market> market_;
  Settings settings_;
  LearnerState state_;
  std::unique_ptr<Strategy> strategy_;
};

}  // namespace stablemate

#endif  // ENGINE_LEARNER_LEARNER_H_
