// A LearnerRebuilder computes a Learner's state again from the stored record of
// its study. The service uses one after a correction has changed an old reward.
// It takes the batches as they were asked, and plans none. It is not
// thread-safe.
//
//   LearnerRebuilder rebuilder(first_market, first_settings);
//   for (each batch and event, in order) call AddBatch() or Apply();
//   std::unique_ptr<Learner> corrected = std::move(rebuilder).Finish(*learner);
//
// If the record is unchanged, the result has exactly the learner's state.

#ifndef ENGINE_LEARNER_LEARNER_REBUILDER_H_
#define ENGINE_LEARNER_LEARNER_REBUILDER_H_

#include <memory>

#include "engine/learner/learner.h"

namespace stablemate {

class LearnerRebuilder {
 public:
  // The settings must be valid, and their algorithm must take events.
  LearnerRebuilder(std::shared_ptr<const Market> market,
                   const Settings& settings);

  // The market and the settings as they were at this point of the record.
  const Market& market() const { return learner_->market(); }
  const Settings& settings() const { return learner_->settings(); }

  // Says whether a batch was open at this point of the record. Call it before
  // each event, including a correction, for which there is nothing to Apply().
  void SetBatchOpen(bool batch_is_open);
  void Apply(Event event) { learner_->Apply(std::move(event)); }
  // Adds the next batch, with the rewards that arrived before it closed.
  void AddBatch(const PairTallies& rewards, bool ends_stage);

  // Returns the rebuilt learner. It takes the matchings spent and the open
  // batch from `present`, the current learner of the same study. Call
  // Reconsider() on the result, as after any event.
  std::unique_ptr<Learner> Finish(const Learner& present) &&;

 private:
  // During a stage, its Stage lists every pair and has one empty batch.
  std::unique_ptr<Learner> learner_;
};

}  // namespace stablemate

#endif  // ENGINE_LEARNER_LEARNER_REBUILDER_H_
