// Learners for the tests of this folder.

#ifndef SERVICE_API_TEST_LEARNER_H_
#define SERVICE_API_TEST_LEARNER_H_

#include <memory>

#include "engine/learner/learner.h"
#include "service/api/convert.h"

namespace stablemate {

// Its one batch has every pair equally often: more for a smaller `min_gap`.
inline std::unique_ptr<Learner> NaiveLearner(const v1::Market& market,
                                             double min_gap,
                                             bool two_sided = false) {
  return Learner::Create(
             std::make_shared<const Market>(
                 Market::Create(FromProto(market).value()).value()),
             {.algorithm = "naive", .min_gap = min_gap, .two_sided = two_sided})
      .value();
}

}  // namespace stablemate

#endif  // SERVICE_API_TEST_LEARNER_H_
