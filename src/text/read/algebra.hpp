// Sums of products of powers, as an expression is multiplied out. The variable is u, linear in x.
#pragma once

#include <antideriv/integrand/term.hpp>
#include <map>

#include "exact/wave.hpp"

namespace antideriv::detail {

/// An order that sums respect, also among exponents with parameters.
struct ExponentOrder {
  bool operator()(const Exact& a, const Exact& b) const {
    return a.is_rational() && b.is_rational() ? a < b : (a - b).formal_sign() < 0;
  }
};

/// The coefficient of each real power of u; none is zero.
using Sparse = std::map<Exact, Exact, ExponentOrder>;

struct WrittenPower {
  Sparse base;                      ///< Empty for a group.
  std::vector<WrittenPower> group;  ///< The base as a product.
  Exact exponent = 1;
  Branch branch = Branch::principal;
  int logarithms = 0;  ///< The power of log(base). With one, the exponent is 0.

  friend bool operator==(const WrittenPower&, const WrittenPower&) = default;
};

struct WrittenTerm {
  Exact coefficient = 1;
  std::vector<WrittenPower> powers;
  Wave<Exact> wave;  ///< In x.
};

/// Empty for zero.
using WrittenSum = std::vector<WrittenTerm>;

constexpr std::size_t max_terms = 2000;

void add_to(Sparse& sum, const Sparse& other);
Sparse operator*(const Sparse& a, const Sparse& b);
Sparse whole_power(const Sparse& base, int count);

WrittenSum written(const Sparse& polynomial);
void add_to(WrittenSum& sum, WrittenTerm term);
WrittenSum operator*(const WrittenSum& a, const WrittenSum& b);
/// For a term that does not oscillate; with logarithms, to a whole positive power.
WrittenTerm raised(WrittenTerm term, const Exact& exponent, Branch branch);
/// The logarithm of a term without a wave or logarithms.
WrittenTerm logarithm_of(WrittenTerm term);
/// cos or sin of frequency x + phase + angle(x).
WrittenSum oscillation(const Exact& frequency, const Exact& phase, bool is_sine,
                       const RationalFunction& angle);

}  // namespace antideriv::detail
