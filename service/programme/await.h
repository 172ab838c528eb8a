// Lets a thread that may block, such as a synchronous handler's, wait for a
// task on a study's strand.

#ifndef SERVICE_PROGRAMME_AWAIT_H_
#define SERVICE_PROGRAMME_AWAIT_H_

#include <future>
#include <memory>

#include "absl/functional/function_ref.h"
#include "engine/base/status_macros.h"
#include "service/study/study.h"

namespace stablemate {

// Runs `work` on the study's strand, and returns the status that it ends with.
// `work` must either return an error, or call its argument exactly once.
inline absl::Status AwaitChange(
    Study& study, absl::FunctionRef<absl::Status(const DoneStatus&)> work) {
  const auto promise = std::make_shared<std::promise<absl::Status>>();
  std::future<absl::Status> result = promise->get_future();
  study.PostToPool([work, promise] {
    const DoneStatus done = [promise](const absl::Status& status) {
      promise->set_value(status);
    };
    if (const absl::Status status = work(done); !status.ok()) done(status);
  });
  return result.get();
}

// Runs `read` on the study's strand, and returns its status.
inline absl::Status Await(Study& study,
                          absl::FunctionRef<absl::Status()> read) {
  return AwaitChange(study, [read](const DoneStatus& done) {
    done(read());
    return absl::OkStatus();
  });
}

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_AWAIT_H_
