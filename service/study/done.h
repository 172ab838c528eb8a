// The callbacks that end work on a study, which may have to wait for the store.

#ifndef SERVICE_STUDY_DONE_H_
#define SERVICE_STUDY_DONE_H_

#include <functional>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace stablemate {

template <typename T>
using Done = std::function<void(absl::StatusOr<T>)>;
using DoneStatus = std::function<void(absl::Status)>;

}  // namespace stablemate

#endif  // SERVICE_STUDY_DONE_H_
