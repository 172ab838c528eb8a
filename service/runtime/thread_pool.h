// Threads for the work that gRPC's own must not wait for.

#ifndef SERVICE_RUNTIME_THREAD_POOL_H_
#define SERVICE_RUNTIME_THREAD_POOL_H_

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace stablemate {

using Task = std::function<void()>;

// Starts tasks in the order given. Thread-safe.
class ThreadPool {
 public:
  // More threads than cores, so that a few huge tasks leave some for the rest.
  ThreadPool()
      : ThreadPool(static_cast<int>(
            std::max(8U, 2 * std::thread::hardware_concurrency()))) {}
  explicit ThreadPool(int threads);
  // Runs the tasks that are left, and those that they add.
  ~ThreadPool();

  void Post(Task task);

 private:
  void Work();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Task> tasks_;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_THREAD_POOL_H_
