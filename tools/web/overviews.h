// Overviews answers GetOverview. It works out each study's result on a copy, on
// threads of low priority, so that no oracle waits for it, and keeps the last
// few results for all who look. It is thread-safe.

#ifndef TOOLS_WEB_OVERVIEWS_H_
#define TOOLS_WEB_OVERVIEWS_H_

#include <map>
#include <memory>
#include <string>

#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "service/study/study.h"
#include "tools/web/overview.h"

namespace stablemate {

class Overviews {
 public:
  explicit Overviews(Resources& resources) : resources_(resources) {}

  // Waits up to a second for a result that is up to date.
  absl::Status Get(const std::shared_ptr<Study>& study,
                   const v1::GetOverviewRequest& request,
                   v1::GetOverviewResponse& response);

 private:
  // Guarded by `mutex_`.
  struct Entry {
    std::weak_ptr<Study> study;
    std::shared_ptr<const Overview> overview;
    int64_t revision = -1;  // Of the study, in `overview`.
    bool is_whole = false;  // Otherwise its confidences are to come.
    absl::Status error;
    bool is_working = false;
    absl::Time rest_until = absl::InfinitePast();
    absl::Time last_use;
  };

  std::shared_ptr<Entry> EntryOf(const std::shared_ptr<Study>& study)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Work(Study& study, Entry& entry);
  absl::Status Renew(Study& study, Entry& entry);

  Resources& resources_;
  absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Entry>> entries_
      ABSL_GUARDED_BY(mutex_);
  ThreadPool workers_{2};  // Last, so that its tasks end first.
};

}  // namespace stablemate

#endif  // TOOLS_WEB_OVERVIEWS_H_
