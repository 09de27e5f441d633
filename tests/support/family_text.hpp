// An integral of the random families as exact text, for the certified path.
#pragma once

#include <fmt/core.h>

#include <string>

#include "families.hpp"

namespace families {

inline std::string text(double value) {
  return std::isinf(value) ? fmt::format("{}", value) : fmt::format("({:.200g})", value);
}

/// `change` is added to the number at `changed`.
inline std::string text(const Integral& integral, const double* changed = nullptr,
                        const std::string& change = "") {
  const auto own = [&](const double& number) {
    return &number == changed ? fmt::format("({}+{})", text(number), change) : text(number);
  };
  std::string sum = "0";
  for (const Term& term : integral.terms) {
    sum += fmt::format("+exp({}*x)*cos({}*x)", own(term.rate), own(term.frequency));
    for (const Factor& factor : term.factors) {
      const double stride = factor.base.size() == 3 ? integral.stride : 1;
      sum += "*(0";
      for (std::size_t k = 0; k < factor.base.size(); ++k)
        sum += fmt::format("+{}*x^({}*{})", own(factor.base[k]), k, text(stride));
      sum += ")^" + own(factor.exponent);
    }
  }
  return sum;
}

}  // namespace families
