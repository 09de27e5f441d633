// The batch command and Arb's integrator, as jobs of a contest.
#pragma once

#include <sstream>

#include "cli/batch/batch.hpp"
#include "contest.hpp"
#include "exact/ball.hpp"

namespace bench {

constexpr int slow_repetitions = 4;

template <class Job>
void enter_slow(const Entry& entry, Job job) {
  enter(entry, job)->Repetitions(slow_repetitions);
}

using AppellOffsets = std::array<slong, 3>;

inline slong bits_for(int digits) {
  return static_cast<slong>(3.322 * digits) + 10;
}

// (a + 2x)^(-1/3) (b + x)^(2/5) (c - x)^(-6/7) by whole roots, which Arb takes faster than general powers.
// Where the integrator asks for a bound on a complex ball (order 1), the ball must avoid the branch cuts.
inline int appell(acb_ptr out, const acb_t x, void* offsets, slong order, slong bits) {
  struct Power {
    slong offset, slope, top;
    ulong bottom;
  };
  antideriv::detail::Acb term;
  const auto [a, b, c] = *static_cast<AppellOffsets*>(offsets);
  acb_one(out);
  for (const Power& power : {Power{a, 2, -1, 3}, {b, 1, 2, 5}, {c, -1, -6, 7}}) {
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

/// From 0 to 1. Returns the accurate bits.
inline slong appell_by_arb(AppellOffsets offsets, int digits) {
  const slong bits = bits_for(digits);
  antideriv::detail::Acb value;
  antideriv::detail::Acb to;
  acb_one(to);
  antideriv::detail::Magnitude tolerance;
  mag_set_ui_2exp_si(tolerance, 1, -bits);
  acb_calc_integrate(value, appell, &offsets, antideriv::detail::Acb(), to, bits, tolerance, nullptr,
                     bits + 10);
  if (acb_rel_accuracy_bits(value) < bits_for(digits - 4))
    throw std::runtime_error("Arb fell short of the digits");
  return acb_rel_accuracy_bits(value);
}

inline auto batch_job(const std::string& lines, int digits, unsigned jobs = 1) {
  return [=] {
    std::istringstream in(lines);
    std::ostringstream out;
    if (antideriv::cli::run_batch(in, out, {{.digits = digits}}, jobs) != 0)
      throw std::runtime_error(out.str());
    return out.str().size();
  };
}

}  // namespace bench
