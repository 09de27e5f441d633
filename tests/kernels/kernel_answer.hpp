// The kernel's own answer, with no general path behind it.
#pragma once

#include <gtest/gtest.h>

#include "support/family_calls.hpp"
#include "support/family_text.hpp"
#include "support/references.hpp"

constexpr auto general = families::Integral::Class::general;

inline antideriv::detail::KernelAnswer twofold_answer(const families::Integral& integral) {
  families::Call<double> call(integral);
  return call.with_integrand([&](const auto& f) {
    return antideriv::detail::integrate_terms_twofold(
        model_of(f).sum(), {integral.from, integral.to, 0x1p-52, {0x1p-52}, call.options()});
  });
}

inline antideriv::detail::KernelAnswer kernel_answer(const families::Integral& integral) {
  families::Call<double> call(integral);
  const auto answer = call.with_integrand([&](const auto& f) {
    return model_of(f).by_kernel({integral.from, integral.to, 0x1p-52, {0x1p-52}, call.options()});
  });
  return std::isnan(answer.estimate) && integral.is_principal_value ? twofold_answer(integral) : answer;
}

inline void expect_kernel_covers(const families::Integral& integral, double most_eps) {
  const std::string text = families::text(integral);
  const auto got = kernel_answer(integral);
  const long double wanted =
      references::certified(text, families::text(integral.from), families::text(integral.to)).value.real();
  EXPECT_LE(std::abs(got.re - wanted), got.estimate) << text;
  EXPECT_LE(std::abs(got.re / wanted - 1), most_eps * 0x1p-52) << text;
}
