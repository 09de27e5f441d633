// A contest times antideriv and its peers on one job, and reports the ratio to the fastest accurate peer.
#pragma once

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

namespace bench {

/// A peer counts only if its error is within this share of the value.
constexpr double peer_tolerance = 1e-13;

struct Entry {
  std::string table, contest, method;
  double error;      ///< Relative; measured before the timing.
  double items = 1;  ///< Results per timed call.
  bool is_peer = true;
  double seconds = 0;  ///< Per result, the best of the repetitions.

  [[nodiscard]] std::string key() const { return table + "/" + contest + "/" + method; }
};

std::vector<Entry>& entries();

template <class Job>
benchmark::internal::Benchmark* enter(const Entry& entry, Job job) {
  entries().push_back(entry);
  return benchmark::RegisterBenchmark(entry.key().c_str(), [job](benchmark::State& state) mutable {
    for (auto _ : state) benchmark::DoNotOptimize(job());
  });
}

/// Hides the numbers from the optimiser.
template <class Numbers>
[[gnu::always_inline]] inline Numbers opaque(Numbers numbers) {
  asm volatile("" : "+m"(numbers));
  return numbers;
}

/// With every digit, as the parser reads it.
std::string exact_text(double value);

/// The certified value, rounded to long double.
long double reference(const std::string& integrand, const std::string& from, const std::string& to);

inline double relative_error(long double value, long double exact) {
  const long double gap = (value - exact) / exact;
  return static_cast<double>(gap < 0 ? -gap : gap);
}

void enter_single_integrals();
void enter_applications();
void enter_functions();
void enter_wide_types();
void enter_points();
void enter_sweeps();
void enter_certified_digits();
void enter_terminals();
void enter_jobs();

}  // namespace bench
