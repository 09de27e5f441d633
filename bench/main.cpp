// Runs the contests and prints one Markdown table for each kind. It takes Google Benchmark's flags.
#include <fmt/core.h>

#include <antideriv/certified.hpp>
#include <cmath>
#include <map>

#include "contest.hpp"

namespace bench {
namespace {

class BestTimes final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& context) override {
    PrintBasicContext(&GetErrorStream(), context);
    return true;
  }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      for (Entry& entry : entries()) {
        if (run.run_type != Run::RT_Iteration || run.iterations == 0 ||
            run.run_name.function_name != entry.key())
          continue;
        const double seconds = run.real_accumulated_time / static_cast<double>(run.iterations) / entry.items;
        if (entry.seconds == 0 || seconds < entry.seconds) entry.seconds = seconds;
      }
    }
  }
};

std::string duration(double seconds) {
  if (seconds < 1e-5) return fmt::format("{:.{}f} ns", seconds * 1e9, seconds < 1e-7 ? 1 : 0);
  return seconds < 1e-3 ? fmt::format("{:.0f} µs", seconds * 1e6)
                        : fmt::format("{:.{}f} ms", seconds * 1e3, seconds < 1e-1 ? 2 : 0);
}

std::string error_text(const Entry& entry) {
  return entry.error == 0 ? "" : fmt::format("{:.0e}", entry.error);
}

const Entry* best_peer(const Entry& ours) {
  const Entry* best = nullptr;
  for (const Entry& entry : entries()) {
    const bool competes =
        entry.is_peer && entry.seconds > 0 && entry.table == ours.table && entry.contest == ours.contest;
    if (competes && (best == nullptr || entry.seconds < best->seconds)) best = &entry;
  }
  return best;
}

void print_table(const std::string& table) {
  fmt::print(
      "\n## {}\n\n| Job | antideriv | Error | Best peer | Its time | Its error | Ratio "
      "|\n|---|--:|--:|---|--:|--:|--:|\n",
      table);
  double log_sum = 0;
  int count = 0;
  for (const Entry& ours : entries()) {
    if (ours.table != table || ours.is_peer || ours.seconds == 0) continue;
    fmt::print("| {} | {} | {} ", ours.contest, duration(ours.seconds), error_text(ours));
    const Entry* peer = best_peer(ours);
    if (peer == nullptr) {
      fmt::print("| | | | |\n");
      continue;
    }
    fmt::print("| {} | {} | {} | {:.1f} |\n", peer->method, duration(peer->seconds), error_text(*peer),
               peer->seconds / ours.seconds);
    log_sum += std::log(peer->seconds / ours.seconds);
    ++count;
  }
  if (table == "single" && count > 1)
    fmt::print("\nGeometric mean of the ratios: {:.1f}\n", std::exp(log_sum / count));
}

void print_report() {
  std::vector<std::string> tables;
  for (const Entry& entry : entries()) {
    if (entry.seconds > 0 && std::find(tables.begin(), tables.end(), entry.table) == tables.end())
      tables.push_back(entry.table);
  }
  fmt::print("## every method\n\n");
  for (const Entry& entry : entries()) {
    if (std::find(tables.begin(), tables.end(), entry.table) == tables.end()) continue;
    fmt::print("    {:<62}{:>12}{:>8}\n", entry.key(),
               entry.seconds > 0 ? duration(entry.seconds) : "not timed", error_text(entry));
  }
  for (const std::string& table : tables) print_table(table);
}

}  // namespace

std::vector<Entry>& entries() {
  static std::vector<Entry> all;
  return all;
}

std::string exact_text(double value) {
  return std::isinf(value) ? fmt::format("{}", value) : fmt::format("({:.200g})", value);
}

long double reference(const std::string& integrand, const std::string& from, const std::string& to) {
  return std::stold(antideriv::certified::integrate(integrand, from, to, {.digits = 25}).value);
}

}  // namespace bench

int main(int count, char** words) try {
  benchmark::Initialize(&count, words);
  if (benchmark::ReportUnrecognizedArguments(count, words)) return 2;
  bench::enter_single_integrals();
  bench::enter_applications();
  bench::enter_functions();
  bench::enter_wide_types();
  bench::enter_points();
  bench::enter_sweeps();
  bench::enter_certified_digits();
  bench::enter_terminals();
  bench::enter_jobs();
  bench::BestTimes reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  bench::print_report();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return 1;
}
