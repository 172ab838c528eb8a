#include "service/study/progress_points.h"

#include <google/protobuf/util/time_util.h>

#include <bit>
#include <cstdint>

#include "absl/time/clock.h"

namespace stablemate {

std::optional<v1::ProgressPoint> ProgressPointFor(const v1::Progress& progress,
                                                  bool is_event) {
  const auto batches = static_cast<uint64_t>(progress.batches());
  const bool has_six_bits_at_most =
      batches == 0 || batches >> std::countr_zero(batches) < 64;
  if (!has_six_bits_at_most && !is_event &&
      progress.status() == v1::STUDY_STATUS_RUNNING)
    return std::nullopt;
  v1::ProgressPoint point;
  *point.mutable_time() =
      google::protobuf::util::TimeUtil::MillisecondsToTimestamp(
          absl::ToUnixMillis(absl::Now()));
  *point.mutable_progress() = progress;
  return point;
}

}  // namespace stablemate
