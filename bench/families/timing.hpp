// The best of several timings, and geometric means.
#pragma once

#include <benchmark/benchmark.h>

#include <chrono>
#include <cmath>
#include <functional>
#include <vector>

namespace bench {

using Job = std::function<double()>;

// Each job's best time in ns. The rounds spread a slow phase of the machine over all alike.
inline std::vector<double> best_times(const std::vector<Job>& jobs, int rounds = 12, int calls = 4) {
  std::vector<double> best(jobs.size(), HUGE_VAL);
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t j = 0; j < jobs.size(); ++j) {
      benchmark::DoNotOptimize(jobs[j]());
      const auto start = std::chrono::steady_clock::now();
      for (int i = 0; i < calls; ++i) benchmark::DoNotOptimize(jobs[j]());
      best[j] = std::min(
          best[j],
          std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / calls);
    }
  }
  return best;
}

struct GeometricMean {
  double log_sum = 0;
  int count = 0;

  void add(double x) {
    if (!std::isfinite(x)) return;
    log_sum += std::log(x);
    ++count;
  }
  [[nodiscard]] double value() const { return std::exp(log_sum / count); }
};

void print_shared_sums(int count, std::uint64_t seed);
void print_substituted(int count, std::uint64_t seed);

}  // namespace bench
