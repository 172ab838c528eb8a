// Chooses the moments at which a study's progress is stored, for the chart of
// progress over time. Their number grows only with the logarithm of the
// batches.

#ifndef SERVICE_STUDY_PROGRESS_POINTS_H_
#define SERVICE_STUDY_PROGRESS_POINTS_H_

#include <optional>

#include "stablemate/v1/study.pb.h"

namespace stablemate {

// The point to store with a commit that changes the learner, if any. There is
// one for each event, each stop, each of the first 64 batches, and then 32
// batches in each doubling of their number.
std::optional<v1::ProgressPoint> ProgressPointFor(const v1::Progress& progress,
                                                  bool is_event);

}  // namespace stablemate

#endif  // SERVICE_STUDY_PROGRESS_POINTS_H_
