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

  // Registers the studies that are in the store. Each is loaded only when it is
  // first used.
  absl::Status ListStored();

  Resources& resources() const { return resources_; }

  // NotFound for an unknown id. Unavailable after Drain().
  absl::StatusOr<std::shared_ptr<Study>> Find(const std::string& id) const;

  // The summaries of up to `limit` studies whose ids sort after `after`, in
  // order of id.
  std::vector<v1::Study> List(const std::string& after, size_t limit) const;

  // Creates a study, or accepts a repeated create of the same study. It builds
  // the market on the calling thread, so call it on the pool.
  void Create(const std::string& id, const v1::Market& market,
              const v1::Settings& settings, v1::History history,
              const Done<v1::Study>& done);

  void Delete(const std::string& id, const DoneStatus& done);

  // Prepares for shutdown. Each study finishes its queued work, and then ends
  // its streams with Unavailable. New work is refused.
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
