#include "service/store/group_writer.h"

#include "engine/base/status_macros.h"

namespace stablemate {

GroupWriter::~GroupWriter() {
  {
    const absl::MutexLock lock(&mutex_);
    stopping_ = true;
  }
  thread_.join();
}

void GroupWriter::Enqueue(Write write) {
  const absl::MutexLock lock(&mutex_);
  queue_.push_back(std::move(write));
}

void GroupWriter::WriteUntilStopped() {
  const auto has_work = [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return stopping_ || !queue_.empty();
  };
  while (true) {
    std::vector<Write> group;
    {
      const absl::MutexLock lock(&mutex_, absl::Condition(&has_work));
      group.swap(queue_);
    }
    if (group.empty()) return;
    const absl::Status status = CommitGroup(group);
    for (const Write& write : group) {
      // If the group failed, retry each alone, so one cannot fail the others.
      write.done(status.ok() || group.size() == 1 ? status
                                                  : CommitGroup({&write, 1}));
    }
  }
}

absl::Status GroupWriter::CommitGroup(std::span<const Write> group) {
  absl::Status status = database_.Transaction([&] {
    for (const Write& write : group) RETURN_IF_ERROR(write.apply(database_));
    return absl::OkStatus();
  });
  ++(status.ok() ? commits_ : failed_commits_);
  return status;
}

}  // namespace stablemate
