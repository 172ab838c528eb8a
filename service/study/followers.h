// Followers lists the open streams of one study, and tells them when the study
// changes. Use it only on the study's strand.

#ifndef SERVICE_STUDY_FOLLOWERS_H_
#define SERVICE_STUDY_FOLLOWERS_H_

#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace stablemate {

// A stream that follows a study. Its methods are called on the study's strand.
class Follower {
 public:
  virtual ~Follower() = default;
  // The study has changed, so the stream may have something new to send.
  virtual void Wake() = 0;
  // An update has changed the study's market or its tolerance.
  virtual void OnUpdate() {}
  // The stream must end with `status`.
  virtual void Close(absl::Status status) = 0;
};

class Followers {
 public:
  // In order of arrival.
  const std::vector<std::shared_ptr<Follower>>& all() const { return all_; }

  void Add(std::shared_ptr<Follower> follower) {
    all_.push_back(std::move(follower));
  }
  void Remove(const Follower* follower) {
    std::erase_if(
        all_, [follower](const auto& each) { return each.get() == follower; });
  }

  // Each loop is over a copy, because a follower that ends removes itself.
  void WakeAll() {
    for (const auto& follower : std::vector(all_)) follower->Wake();
  }
  void AnnounceUpdate() {
    for (const auto& follower : std::vector(all_)) follower->OnUpdate();
  }
  void CloseAll(const absl::Status& status) {
    for (const auto& follower : std::exchange(all_, {}))
      follower->Close(status);
  }

 private:
  std::vector<std::shared_ptr<Follower>> all_;
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_FOLLOWERS_H_
