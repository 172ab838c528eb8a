// The Registry holds a server's studies by id, and creates and deletes them.
// The RPC handlers find their Study through it, and the metrics page lists
// them. It is thread-safe.

#ifndef SERVICE_STUDY_REGISTRY_H_
#define SERVICE_STUDY_REGISTRY_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "service/study/creation.h"
#include "service/study/resources.h"
#include "service/study/study.h"
#include "stablemate/v1/market.pb.h"

namespace stablemate {

class Registry {
 public:
  explicit Registry(Resources& resources) : resources_(resources) {}

  // Lists the store's studies. Each is read in full only when it is first used.
  absl::Status ListStored();

  Resources& resources() const { return resources_; }

  // NotFound, or Unavailable while the server drains.
  absl::StatusOr<std::shared_ptr<Study>> Find(const std::string& id) const;

  // Up to `limit` studies whose ids come after `after`.
  std::vector<v1::Study> List(const std::string& after, size_t limit) const;

  // Builds the market on the calling thread, so call it on the pool.
  void Create(const std::string& id, const v1::Market& market,
              const v1::Settings& settings, v1::History history,
              const Done<v1::Study>& done);

  void Delete(const std::string& id, const DoneStatus& done);

  // Lets each study finish the work that it has, then ends its streams with
  // Unavailable. Takes no new work.
  void Drain();

 private:
  absl::Status StartCreating(const std::string& id, const StudySpec& spec,
                             const Done<v1::Study>& done);
  void FinishCreating(Study& study, const StudySpec& spec,
                      const Done<v1::Study>& done);
  absl::StatusOr<std::shared_ptr<Study>> Add(v1::Study summary)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Remove(const Study& study);

  Resources& resources_;
  mutable absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Study>> studies_
      ABSL_GUARDED_BY(mutex_);
  bool draining_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_REGISTRY_H_
