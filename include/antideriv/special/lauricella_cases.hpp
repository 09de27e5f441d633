// The poles and the degenerate cases of Lauricella's FD, for floating and for exact parameters.
#pragma once

#include <algorithm>
#include <antideriv/number/complex.hpp>
#include <antideriv/number/limits.hpp>
#include <antideriv/result.hpp>
#include <vector>

namespace antideriv::detail {

template <class R>
bool is_nonpositive_integer(const Twofold<R>& x) {
  return x <= 0 && x == floor(x);
}

/// (1 - x t)^-b
template <class Number>
struct LauricellaArgument {
  Number b;
  Complex<Number> x;
};

enum class LauricellaKind {
  zero,
  polynomial,
  /// FD(a; b; c; x) = prod (1 - x)^-b FD(c - a; b; c; x / (x - 1)), DLMF 16.16.2, with a polynomial on the
  /// right.
  transformed_polynomial,
  general
};

template <class Number>
struct LauricellaCase {
  Fault fault;
  LauricellaKind kind = LauricellaKind::general;
  Number degree{};  ///< Of the polynomial.
};

template <class Number>
struct LauricellaParameters {
  using Argument = LauricellaArgument<Number>;

  Number a, c;
  std::vector<Argument> arguments;

  /// Leaves the arguments distinct, and with neither b nor x zero.
  void merge_arguments() {
    for (auto first = arguments.begin(); first != arguments.end(); ++first) {
      for (auto other = first + 1; other != arguments.end(); ++other) {
        if (other->x == first->x) first->b += std::exchange(other->b, 0);
      }
    }
    std::erase_if(arguments, [](const Argument& argument) { return argument.b == 0 || argument.x == 0; });
  }

  /// For merged arguments. It may take out an argument 1, and then calls multiply(factor) for what that
  /// leaves.
  template <class Multiply>
  LauricellaCase<Number> classify(Multiply multiply) {
    Number degree = 0;  // Negative if the function is no polynomial.
    Number size = abs(a) + abs(c);
    Number b_at_one = 0;
    for (const auto& [b, x] : arguments) {
      degree = 0 <= degree && is_nonpositive_integer(b) ? degree - b : Number(-1);
      size += abs(b);
      if (x == 1) b_at_one = b;
    }
    if (is_nonpositive_integer(a) && (degree < 0 || -a < degree)) degree = -a;
    if (!(size <= max_parameter_size))
      return {{Status::limit, "the parameters' sizes sum to more than 10^5"}};
    if (is_nonpositive_integer(c) && (degree < 0 || -c < degree))
      return {{Status::domain, "c is zero or a negative whole number"}};
    if (0 <= degree) return {{}, LauricellaKind::polynomial, degree};
    if (!is_nonpositive_integer(b_at_one) && c - a - b_at_one <= 0)
      return {{Status::divergent, "the function is infinite at an argument of 1"}};
    if (!is_nonpositive_integer(c - a)) return {};
    if (b_at_one == 0) return {{}, LauricellaKind::transformed_polynomial, a - c};
    if (!is_nonpositive_integer(b_at_one)) return {{}, LauricellaKind::zero};
    // An argument 1 with b = -n leaves (c - a)_n / (c)_n times the function of the others, with c + n for c.
    for (; b_at_one < 0; b_at_one += 1, c += 1) multiply((c - a) / c);
    std::erase_if(arguments, [](const Argument& argument) { return argument.x == 1; });
    return classify(multiply);
  }
};

/// From a, b_1 ... b_n, c, x_1 ... x_n.
template <class Number, class Numbers>
LauricellaParameters<Number> lauricella_parameters(const Numbers& z) {
  const std::size_t half = z.size() / 2;
  LauricellaParameters<Number> function{z[0].re, z[half].re, {}};
  for (std::size_t j = 1; j < half; ++j)
    function.arguments.push_back({z[j].re, {z[half + j].re, z[half + j].im}});
  return function;
}

}  // namespace antideriv::detail
