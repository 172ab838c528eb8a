// A BatchLayout arranges the open batch's trials as matchings that can be
// carried out, and cuts them into messages. LearnerDriver keeps one for all of
// a study's readers, each of which has its own LayoutCursor. Not thread-safe.

#ifndef SERVICE_STUDY_BATCH_LAYOUT_H_
#define SERVICE_STUDY_BATCH_LAYOUT_H_

#include <cstdint>
#include <limits>
#include <vector>

#include "absl/functional/function_ref.h"
#include "engine/learner/learner.h"
#include "service/study/batch_answers.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// The range of matchings that one reader has not been sent yet. A batch numbers
// its matchings from 0, and counts each repeat as a matching.
struct LayoutCursor {
  int64_t next = 0;
  int64_t end = std::numeric_limits<int64_t>::max();

  bool at_end() const { return next >= end; }
};

using PairFilter = absl::FunctionRef<bool(PairId)>;

class BatchLayout {
 public:
  // Writes the next unanswered trials of the pairs that `serves` accepts, and
  // moves the cursor past them. Returns false if there are none. `answers` must
  // belong to the learner's open batch.
  bool NextPart(const Learner& learner, const BatchAnswers& answers,
                PairFilter serves, LayoutCursor& cursor, v1::Batch& part);

  // Visits every trial of the open batch, answered or not, by matching.
  using SlotVisitor =
      absl::FunctionRef<void(int64_t matching, int64_t slot, PairId pair)>;
  void VisitSlots(const Learner& learner, int64_t batch_id, SlotVisitor visit);

 private:
  // One pair's place in a matching.
  struct Seat {
    int32_t entry;       // In the batch.
    int32_t occurrence;  // How many earlier matchings hold the pair.
  };

  struct Block {
    std::vector<Seat> seats;
    int32_t copies = 0;         // How often the cover holds this same matching.
    int32_t copies_before = 0;  // Of all earlier blocks.
  };

  void Prepare(const Learner& learner, int64_t batch_id);
  void LayOut(const Market& market);
  int64_t FirstSlot(const Seat& seat, int64_t repeats) const {
    return (first_occurrence_[seat.entry] + seat.occurrence) * repeats;
  }

  int64_t batch_id_ = 0;
  // The cover is kept for as long as the pairs and counts stay the same.
  std::vector<PairId> pairs_;
  std::vector<int32_t> counts_;
  std::vector<int32_t> first_occurrence_;  // By entry: the counts before it.
  std::vector<Block> blocks_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_BATCH_LAYOUT_H_
