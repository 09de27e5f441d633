// Certified digits through the batch command, parsing and printing included, beside Arb's integrator with
// its nodes cached.
#include <fmt/core.h>

#include <sstream>

#include "cli/batch.hpp"
#include "reduce/ball.hpp"
#include "workloads.hpp"

namespace bench {
namespace {

using antideriv::detail::Acb;

// "Appell, smooth" by whole roots, which Arb takes faster than general powers. Where the integrator asks for
// a bound on a complex ball (order 1), the ball must avoid the branch cuts.
int appell(acb_ptr out, const acb_t x, void* /*parameters*/, slong order, slong bits) {
  struct Power {
    slong offset, slope, top;
    ulong bottom;
  };
  Acb term;
  acb_one(out);
  for (const Power& power : {Power{1, 2, -1, 3}, {3, 1, 2, 5}, {4, -1, -6, 7}}) {
    acb_mul_si(term, x, power.slope, bits);
    acb_add_si(term, term, power.offset, bits);
    if (order != 0 && arb_contains_zero(&term->imag) != 0 && arb_contains_nonpositive(&term->real) != 0)
      acb_indeterminate(term);
    acb_root_ui(term, term, power.bottom, bits);
    acb_pow_si(term, term, power.top, bits);
    acb_mul(out, out, term, bits);
  }
  return 0;
}

// Returns the accurate digits.
double by_arb(int digits) {
  const auto bits = static_cast<slong>(3.322 * digits) + 10;
  Acb value;
  Acb to;
  acb_one(to);
  antideriv::detail::Magnitude tolerance;
  mag_set_ui_2exp_si(tolerance, 1, -bits);
  acb_calc_integrate(value, appell, nullptr, Acb(), to, bits, tolerance, nullptr, bits + 10);
  return static_cast<double>(acb_rel_accuracy_bits(value)) / 3.322;
}

template <class Workload>
void enter_ours(const char* table, const std::string& contest, const Workload& workload, int digits) {
  const std::string line = fmt::format(R"({{"integrand": "{}", "from": "{}", "to": "{}"}})", Workload::text,
                                       workload.from, workload.to);
  const auto job = [line, digits] {
    std::istringstream in(line);
    std::ostringstream out;
    if (antideriv::cli::run_batch(in, out, {{.digits = digits}}) != 0) throw std::runtime_error(out.str());
    return out.str().size();
  };
  enter({table, contest, "antideriv", 0, 1, false}, job);
}

void enter_arb(const char* table, const std::string& contest, int digits) {
  entries().push_back({table, contest, "Arb, warm", 0});
  benchmark::RegisterBenchmark(entries().back().key().c_str(), [digits](benchmark::State& state) {
    if (by_arb(digits) < digits - 1) state.SkipWithError("Arb fell short of the digits");
    for (auto _ : state) benchmark::DoNotOptimize(by_arb(digits));
  });
}

}  // namespace

void enter_certified_digits() {
  for_each_workload([](const char* name, const auto& workload) {
    enter_ours("thousand", name, workload, 1000);
    enter_arb("thousand", name, 1000);
  });
  for (const int digits : {100, 1000, 3000, 10'000, 100'000}) {
    enter_ours("digits", std::to_string(digits), Appell{{1, 2, 3, 1, 4, -1, 0, 1}}, digits);
    if (digits <= 3000) enter_arb("digits", std::to_string(digits), digits);
  }
}

}  // namespace bench
