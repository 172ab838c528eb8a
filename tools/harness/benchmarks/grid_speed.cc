// Times the paper's grid on one thread and on two, against a bare scalar loop
// that draws as many rewards from the tape.
//
//   bazel run //tools/harness/benchmarks:grid_speed [INSTANCES]

#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "absl/strings/str_format.h"
#include "oracles/tape.h"
#include "tools/harness/experiment/sweep.h"

namespace stablemate {
namespace {

template <typename Work>
double Seconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

// Compares integers, which is the quickest scalar way.
int64_t DrawOneByOne(int64_t rewards, double mean) {
  const uint64_t key = Tape(1, 2, 3).key();
  const auto threshold = static_cast<uint64_t>(mean * 0x1p53);
  int64_t successes = 0;
  for (int64_t k = 0; k < rewards; ++k) {
    successes += Mix(key + k * kTapeStep) >> 11 < threshold ? 1 : 0;
    asm volatile("" : "+r"(successes));  // Keeps the loop, and keeps it scalar.
  }
  return successes;
}

int Main(int instances) {
  const Sweep sweep{
      .algorithms = {"uniform", "elimination", "improved", "adaptive"},
      .instances = instances};
  absl::Status status = ValidateSweep(sweep);
  int64_t rewards = 0;
  const auto run = [&](int threads) {
    rewards = 0;
    if (!status.ok()) return;
    status = SimulateAll(sweep, RunsOf(sweep), threads,
                         [&rewards](const RunResult& result) {
                           rewards += result.rewards;
                           return absl::OkStatus();
                         });
  };
  const double one = Seconds([&] { run(1); });
  const double two = Seconds([&] { run(2); });
  if (!status.ok()) {
    std::cerr << status << '\n';
    return 1;
  }
  const double bare = Seconds([&] { DrawOneByOne(rewards, 0.3); });
  absl::PrintF(
      "%d rewards\nscalar loop  %.1f s\none thread   %.1f s, %.2f times the "
      "loop\ntwo threads  %.1f s, %.2f times as fast as one\n",
      rewards, bare, one, one / bare, two, one / two);
  return 0;
}

}  // namespace
}  // namespace stablemate

int main(int argc, char** argv) {
  return stablemate::Main(argc > 1 ? std::atoi(argv[1]) : 100);
}
