// Cuts a batch down to size without adding a matching.

#ifndef ENGINE_LEARNER_BATCH_SPLIT_H_
#define ENGINE_LEARNER_BATCH_SPLIT_H_

#include <cstdint>
#include <vector>

#include "engine/base/batch.h"
#include "engine/market/market.h"

namespace stablemate {

// Replaces the last of `batches`, if it is beyond either limit, by several that
// hold the same trials, of which the last is within both. `max_matchings` is at
// least 1, and `max_trials` at least the size of a matching.
void SplitLastBatch(const Market& market, int64_t max_matchings,
                    int64_t max_trials, std::vector<Batch>& batches);

}  // namespace stablemate

#endif  // ENGINE_LEARNER_BATCH_SPLIT_H_
