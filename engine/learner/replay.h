// A Replay works out a Learner's state again from the record of its study,
// after a correction has changed that. It takes the batches as they were asked,
// and plans none. The service drives one from the store. It is not thread-safe.
//
//   Replay replay(first_market, first_settings);
//   for (each batch and event, in order) replay.AddBatch(...) or .Apply(...);
//   std::unique_ptr<Learner> corrected = std::move(replay).Finish(*learner);
//
// An unchanged record gives the very state that the learner has.

#ifndef ENGINE_LEARNER_REPLAY_H_
#define ENGINE_LEARNER_REPLAY_H_

#include <memory>

#include "engine/learner/learner.h"

namespace stablemate {

class Replay {
 public:
  // The settings are valid, and their algorithm takes events.
  Replay(std::shared_ptr<const Market> market, const Settings& settings);

  // As they were at this point of the record.
  const Market& market() const { return learner_->market(); }
  const Settings& settings() const { return learner_->settings(); }

  // Marks a moment between two batches, at which one was open or not. It must
  // precede each event, and is needed for a correction as well.
  void Reach(bool batch_is_open);
  void Apply(Event event) { learner_->Apply(std::move(event)); }
  // The rewards that came before the batch closed.
  void AddBatch(const PairTallies& rewards, bool ends_stage);

  // What was spent and what is being asked come from `present`, the learner of
  // the same study. Call Reconsider() on the result, as after any event.
  std::unique_ptr<Learner> Finish(const Learner& present) &&;

 private:
  // While a stage is under way it holds every pair, and one empty batch.
  std::unique_ptr<Learner> learner_;
};

}  // namespace stablemate

#endif  // ENGINE_LEARNER_REPLAY_H_
