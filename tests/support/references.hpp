// Values from sources that are independent of the code under test. The heavy templates are compiled once.
#pragma once

#include <gtest/gtest.h>

#include <antideriv/result.hpp>
#include <complex>
#include <numbers>
#include <string>

#include "support/cases.hpp"

namespace references {

using Value = std::complex<long double>;

constexpr long double pi = std::numbers::pi_v<long double>;
constexpr double inf = HUGE_VAL;

struct Quadrature {
  Value value;
  long double error;
  long double scale;

  [[nodiscard]] bool is_conclusive() const { return error <= 1e-9L * scale; }
};

/// Boost.Math's quadrature of the text.
Quadrature quadrature(const std::string& integrand, const std::string& from, const std::string& to);

template <class Case>
Quadrature quadrature(const Case& drawn) {
  return quadrature(drawn.text(), cases::text(drawn.from), cases::text(drawn.to));
}

/// Arb's enclosure to 22 digits, or the status of its refusal.
antideriv::Result<long double, Value> certified(const std::string& integrand, const std::string& from,
                                                const std::string& to, bool principal_value = false);

template <class Case>
antideriv::Result<long double, Value> certified(const Case& drawn) {
  return certified(drawn.text(), cases::text(drawn.from), cases::text(drawn.to));
}

template <class Case>
std::string describe(const Case& drawn) {
  return "'" + drawn.text() + "' '" + cases::text(drawn.from) + "' '" + cases::text(drawn.to) + "'";
}

/// The status of the Error that the call throws; ok if it throws none.
template <class Call>
antideriv::Status status_of(Call call) {
  try {
    static_cast<void>(call());
  } catch (const antideriv::Error& error) {
    return error.status();
  }
  return antideriv::Status::ok;
}

/// Within `eps` units of double's epsilon, relatively.
inline testing::AssertionResult is_close(Value got, Value wanted, long double eps = 20) {
  const long double off = std::abs(got - wanted) / std::abs(wanted) / 0x1p-52L;
  if (off <= eps || got == wanted) return testing::AssertionSuccess();
  return testing::AssertionFailure() << got << " is " << off << " eps from " << wanted;
}

}  // namespace references
