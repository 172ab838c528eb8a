// Makes a simple Learner for the service's tests.

#ifndef SERVICE_API_TEST_LEARNER_H_
#define SERVICE_API_TEST_LEARNER_H_

#include <memory>

#include "engine/learner/learner.h"
#include "service/api/convert.h"

namespace stablemate {

// A learner whose only batch tries every pair equally often. A smaller
// `min_gap` gives more trials.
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
