// Certified digits through the batch command, parsing and printing included, beside Arb's integrator with
// its nodes cached.
#include <fmt/core.h>

#include "certified_jobs.hpp"
#include "workloads.hpp"

namespace bench {
namespace {

constexpr Appell smooth{{1, 2, 3, 1, 4, -1, 0, 1}};

template <class Workload>
std::string line_of(const Workload& workload) {
  return fmt::format(R"({{"integrand": "{}", "from": "{}", "to": "{}"}})"
                     "\n",
                     Workload::text, workload.from, workload.to);
}

template <class Workload>
void enter_ours(const char* table, const std::string& contest, const Workload& workload, int digits) {
  entries().push_back({table, contest, "antideriv", 0, 1, false});
  auto* timed = benchmark::RegisterBenchmark(
      entries().back().key().c_str(), [job = batch_job(line_of(workload), digits)](benchmark::State& state) {
        for (auto _ : state) benchmark::DoNotOptimize(job());
      });
  if (digits > 10'000) timed->Repetitions(slow_repetitions);
}

// The seconds of one intnum whose table of nodes is made before, timed by gp itself.
double by_pari(int digits) {
  const std::string command = fmt::format(
      "echo 'default(realprecision, {}); table = intnuminit(0, 1); runs = 0; start = getwalltime();"
      "until(getwalltime() - start > 200, runs++; intnum(x = 0, 1, (1+2*x)^(-1/3) * (3+x)^(2/5) * "
      "(4-x)^(-6/7), table));"
      "print((getwalltime() - start) * 1000 \\ runs)' | gp -q -s 500000000",
      digits);
  const std::unique_ptr<FILE, int (*)(FILE*)> gp(popen(command.c_str(), "r"), pclose);
  double microseconds = 0;
  return gp && std::fscanf(gp.get(), "%lf", &microseconds) == 1 ? microseconds * 1e-6 : 0;
}

void enter_pari(int digits) {
  enter_ours("PARI", std::to_string(digits), smooth, digits);
  entries().push_back({"PARI", std::to_string(digits), "PARI/GP intnum, warm", 0});
  benchmark::RegisterBenchmark(entries().back().key().c_str(),
                               [digits](benchmark::State& state) {
                                 const double seconds = by_pari(digits);
                                 if (seconds == 0) state.SkipWithError("gp did not run");
                                 for (auto _ : state) state.SetIterationTime(seconds);
                               })
      ->UseManualTime()
      ->Iterations(1)
      ->Repetitions(2);
}

}  // namespace

void enter_certified_digits() {
  for_each_workload(
      [](const char* name, const auto& workload) { enter_ours("thousand", name, workload, 1000); });
  for (const int digits : {100, 300, 1000, 3000, 10'000, 30'000, 100'000}) {
    enter_ours("digits", std::to_string(digits), smooth, digits);
    if (digits <= 1000) enter_pari(digits);
    if (digits <= 3000)
      enter_slow({"digits", std::to_string(digits), "Arb, warm", 0}, [digits] {
        return appell_by_arb({1, 3, 4}, digits);
      });
  }
}

void enter_jobs() {
  std::string lines;
  for (int i = 0; i < 40; ++i)
    for_each_workload([&](const char* /*name*/, const auto& workload) { lines += line_of(workload); });
  for (const int digits : {20, 300}) {
    const std::string contest = fmt::format("--jobs 2, {} digits", digits);
    enter({"jobs", contest, "antideriv", 0, 320, false}, batch_job(lines, digits, 2));
    enter({"jobs", contest, "--jobs 1", 0, 320}, batch_job(lines, digits));
  }
}

}  // namespace bench
