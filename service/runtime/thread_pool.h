// A ThreadPool runs tasks on a fixed number of threads, so that gRPC's own
// threads never wait for long work. Tasks start in the order in which they were
// posted. It is thread-safe.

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

class ThreadPool {
 public:
  // Starts more threads than there are cores, so that a few long tasks do not
  // delay all others.
  ThreadPool()
      : ThreadPool(static_cast<int>(
            std::max(8U, 2 * std::thread::hardware_concurrency()))) {}
  explicit ThreadPool(int threads);
  // Runs the remaining tasks, including any that they post, and then stops.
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
