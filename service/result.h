// A study's result at one moment, as the messages of ReadResult.

#ifndef SERVICE_RESULT_H_
#define SERVICE_RESULT_H_

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "engine/learner.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

// Copies what it needs, so the learner may go on while the parts are read.
class ResultParts {
 public:
  ResultParts(const Learner& learner, v1::Study study,
              const v1::ReadResultRequest& request);

  // Adds the next part to `part`. False if none is left.
  bool Next(v1::ReadResultResponse& part);

  int64_t bytes() const {
    return static_cast<int64_t>((estimates_[0].size() + estimates_[1].size()) *
                                    sizeof(Estimate) +
                                comparisons_.size() * sizeof(Comparison));
  }

 private:
  template <typename Message>
  void SetEstimates(PairId pair, Message& message) const;

  std::shared_ptr<const Market> market_;
  v1::Study study_;
  Matching matching_;
  std::vector<Comparison> comparisons_;
  std::array<std::vector<Estimate>, 2> estimates_;  // By side and pair.
  int64_t pairs_to_list_;
  int64_t next_item_ = 0;  // Counts the matches, then comparisons, then pairs.
};

}  // namespace stablemate

#endif  // SERVICE_RESULT_H_
