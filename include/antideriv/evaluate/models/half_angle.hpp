// A product of powers of polynomials in sin and cos, on one cell of the angle, as one of polynomials in a
// tangent. docs/substitutions.md derives it.
#pragma once

#include <antideriv/evaluate/models/substituted.hpp>

namespace antideriv::detail {

template <class R>
struct AngleBase {
  struct Monomial {
    R coefficient;
    int sine, cosine;  ///< The powers.
  };
  SmallVector<Monomial, 3> monomials;
  Twofold<R> exponent;

  /// The value and the slope, and the sum of the terms' sizes.
  [[nodiscard]] std::array<R, 3> at(const R& sine, const R& cosine) const {
    std::array<R, 3> sums{};
    const auto power = [](const R& z, int count) {
      R product = 1;
      for (int k = 0; k < count; ++k) product *= z;
      return product;
    };
    for (const auto& [c, i, j] : monomials) {
      const R term = c * power(sine, i) * power(cosine, j);
      sums = {sums[0] + term,
              sums[1] + c * (i * power(sine, i - 1) * power(cosine, j + 1) -
                             j * power(sine, i + 1) * power(cosine, j - 1)),
              sums[2] + abs(term)};
    }
    return sums;
  }
};

/// With w the angle from the cell's start, the variable runs from 0 to infinity in a cell.
enum class AngleVariable {
  tangent_squared,       ///< The bases are even in sin and in cos, and a cell is a quarter turn.
  half_tangent_squared,  ///< They are even in sin, and a cell is a half turn.
  half_tangent,
};

template <class R>
class AngleCell {
  using Coefficients = SmallVector<R, 5>;

 public:
  AngleCell(std::span<const AngleBase<R>> bases, AngleVariable variable, bool is_odd)
      : variable_(variable), is_odd_(is_odd) {
    auto& nodes = model.terms.terms.emplace_back().nodes;
    Twofold<R> of_bottom = -1;
    for (const AngleBase<R>& base : bases) {
      int degree = 0;
      for (const auto& monomial : base.monomials) degree = std::max(degree, monomial.sine + monomial.cosine);
      if (variable == AngleVariable::tangent_squared) degree /= 2;
      nodes.push_back({BaseKind::polynomial, homogeneous(base, degree), base.exponent});
      of_bottom -= base.exponent * degree;
    }
    if (variable == AngleVariable::half_tangent) {
      nodes.push_back(polynomial_node<R>({R(1), R(0), R(1)}, of_bottom));
    } else {
      nodes.push_back(polynomial_node<R>({R(1), R(1)}, of_bottom));
      nodes.push_back({BaseKind::variable, {}, Twofold<R>(R(-0.5))});
    }
    if (variable != AngleVariable::half_tangent_squared)
      nodes.push_back(polynomial_node<R>({R(variable == AngleVariable::half_tangent ? 2 : 0.5)}, 1));
  }

  [[nodiscard]] const Coefficients& base(std::size_t index) const {
    return model.terms.terms[0].nodes[index].coefficients;
  }

  /// Only then can it have a root, or be small, inside the cell.
  [[nodiscard]] bool has_mixed_signs(std::size_t index) const {
    const Coefficients& c = base(index);
    return std::any_of(c.begin(), c.end(), [](const R& own) { return own < 0; }) &&
           std::any_of(c.begin(), c.end(), [](const R& own) { return own > 0; });
  }

  SumModel<R> model;
  bool is_rounded = false;  ///< A coefficient of a base above degree one is.

 private:
  // The base times the bottom to this degree.
  Coefficients homogeneous(const AngleBase<R>& base, int degree) {
    const std::size_t stride = variable_ == AngleVariable::half_tangent ? 2 : 1;
    SmallVector<Twofold<R>, 5> sum;
    for (std::size_t k = 0; k <= stride * static_cast<std::size_t>(degree); ++k) sum.emplace_back();
    for (auto [c, i, j] : base.monomials) {
      const bool is_quarter = variable_ == AngleVariable::tangent_squared;
      if (is_odd_ && is_quarter) std::swap(i, j);
      if (is_odd_ && (i + j) % 2 == 1) c = -c;
      // sin is 2 t and cos is 1 - t^2, over 1 + t^2; or sin^2 is y and cos^2 is 1, over 1 + y.
      SmallVector<Twofold<R>, 5> term;
      for (std::size_t k = 0; k < sum.size(); ++k) term.emplace_back();
      term[static_cast<std::size_t>(stride == 2 ? i : i / 2)] = is_quarter ? c : R(ldexp(c, i));
      for (int factor = is_quarter ? (i + j) / 2 : i; factor < degree; ++factor) {
        const bool is_cosine = !is_quarter && factor < i + j;
        for (std::size_t k = term.size(); k-- > stride;)
          term[k] += is_cosine ? -term[k - stride] : term[k - stride];
      }
      for (std::size_t k = 0; k < sum.size(); ++k) sum[k] += term[k];
    }
    std::size_t size = sum.size();
    while (size > 1 && sum[size - 1].hi == 0) --size;
    Coefficients rounded;
    for (std::size_t k = 0; k < size; ++k) {
      rounded.push_back(sum[k].hi);
      is_rounded = is_rounded || (size > 2 && sum[k].lo != 0);
    }
    return rounded;
  }

  AngleVariable variable_;
  bool is_odd_;
};

}  // namespace antideriv::detail
