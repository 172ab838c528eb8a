// SplitLastBatch() divides a batch that is too large into smaller ones, without
// increasing the total number of matchings.

#ifndef ENGINE_LEARNER_BATCH_SPLIT_H_
#define ENGINE_LEARNER_BATCH_SPLIT_H_

#include <cstdint>
#include <vector>

#include "engine/base/batch.h"
#include "engine/market/market.h"

namespace stablemate {

// If the last of `batches` exceeds either limit, replaces it by several batches
// that hold the same trials. The new last batch is within both limits; the
// others may not be. `max_matchings` must be at least 1, and `max_trials` at
// least the size of one matching.
void SplitLastBatch(const Market& market, int64_t max_matchings,
                    int64_t max_trials, std::vector<Batch>& batches);

}  // namespace stablemate

#endif  // ENGINE_LEARNER_BATCH_SPLIT_H_
