#include "service/runtime/strand.h"

namespace stablemate {

void Strand::Enqueue(Task task, bool may_run_here) {
  {
    const absl::MutexLock lock(&mutex_);
    tasks_.push_back(std::move(task));
    if (suspended_ || std::exchange(running_, true)) return;
  }
  if (may_run_here) {
    shared_from_this()->RunNext();
  } else {
    pool_.Post([self = shared_from_this()] { self->RunNext(); });
  }
}

void Strand::Suspend() {
  const absl::MutexLock lock(&mutex_);
  suspended_ = true;
}

void Strand::Resume(Task task) {
  {
    const absl::MutexLock lock(&mutex_);
    tasks_.push_front(std::move(task));
    suspended_ = false;
    if (std::exchange(running_, true)) return;
  }
  pool_.Post([self = shared_from_this()] { self->RunNext(); });
}

void Strand::RunNext() {
  // A brief task's follow-ups, such as a finished write, stay on its thread.
  for (int turns = tasks_are_brief_ ? 8 : 1; turns > 0; --turns) {
    Task task;
    {
      const absl::MutexLock lock(&mutex_);
      task = std::move(tasks_.front());
      tasks_.pop_front();
    }
    task();
    const absl::MutexLock lock(&mutex_);
    running_ = !suspended_ && !tasks_.empty();
    if (!running_) return;
  }
  pool_.Post([self = shared_from_this()] { self->RunNext(); });
}

}  // namespace stablemate
