// Hands work from the threads of connections to one thread, in the order of its arrival. So no
// viewer starves, and Core never runs on CivetWeb's stacks, which are too small for it.
#ifndef IsoSight_JobQueue_h
#define IsoSight_JobQueue_h

#include <condition_variable>
#include <deque>
#include <future>

namespace isosight {

class JobQueue {
public:
  // Waits until the working thread has done the job.
  template <typename Job> void Await(Job &&job) {
    std::packaged_task<void()> task(std::forward<Job>(job));
    std::future<void> done = task.get_future();
    {
      const std::lock_guard<std::mutex> guard(this->Mutex);
      this->Jobs.push_back(std::move(task));
    }
    this->Posted.notify_one();
    done.get();
  }

  // Makes the caller the working thread for about that long.
  void WorkFor(std::chrono::milliseconds time) {
    const auto end = std::chrono::steady_clock::now() + time;
    std::unique_lock<std::mutex> guard(this->Mutex);
    while (std::chrono::steady_clock::now() < end &&
           this->Posted.wait_until(guard, end, [&] { return !this->Jobs.empty(); })) {
      std::packaged_task<void()> task = std::move(this->Jobs.front());
      this->Jobs.pop_front();
      guard.unlock();
      task();
      guard.lock();
    }
  }

private:
  std::mutex Mutex;
  std::condition_variable Posted;
  std::deque<std::packaged_task<void()>> Jobs;
};

} // namespace isosight

#endif
