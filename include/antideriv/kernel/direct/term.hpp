// The factors of a term on one direct panel.
#pragma once

#include <antideriv/kernel/direct/dense_base.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// A power on one panel. Each line is given by its values at the two ends.
struct DirectFactor {
  enum class Base : int { line, quadratic, dense, trinomial };

  double near, far;
  double other_near, other_far, height;  ///< A quadratic is the product of two lines, plus this.
  double exponent, exponent_low;         ///< Of a power that takes a logarithm.
  int halves;                            ///< Twice the exponent of any other.
  Base base;

  [[nodiscard]] bool is_polynomial() const { return halves > 0 && halves % 2 == 0; }
};

struct DirectTerm {
  static constexpr std::size_t capacity = 8;

  /// Half and whole powers stand at the front, and all others at the back.
  std::array<DirectFactor, capacity> factors;
  const DirectFactor *multiplied_end, *logarithms;
  DenseBase dense;          ///< One factor at most has it.
  const double* trinomial;  ///< The same for a + b y + c y^2, where y = x^stride.
  double from, to;          ///< The panel's ends, for a trinomial.
  unsigned stride;
  double binary, near_natural, far_natural;  ///< The wave's power of 2, and its power of e as a line.
  double stretch, grade;
  bool has_exponential = false, has_wave = false, is_stretched = false, is_graded = false;
  bool has_stored_base = false;  ///< The dense one or the trinomial.

  /// Calls use(base), where base(v, u) is its value at a register of nodes.
  template <class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void with_stored_base(Use use) const {
    if (trinomial == nullptr) return dense.with_values(use);
    use([a = Batch(trinomial[0]), b = Batch(trinomial[1]), c = Batch(trinomial[2]), near = Batch(from),
         far = Batch(to), g = stride](const Batch& v, const Batch& u) ANTIDERIV_INLINE_LAMBDA {
      const Batch x = mul_add(near, v, far * u);
      Batch y = x * x;
      if (g > 2) y *= g == 3 ? x : y;
      return mul_add(mul_add(c, y, b), y, a);
    });
  }

  /// Moves each end inwards by a tiny share of the panel, on to a root.
  [[ANTIDERIV_NOINLINE]] void shift_ends(double near_shift, double far_shift) {
    const auto shift_line = [=](double& near, double& far) {
      const double rise = far - near;
      near = shifted_value(near, near_shift * rise);
      far = shifted_value(far, -far_shift * rise);
    };
    for (DirectFactor& factor : factors) {
      if (&factor >= multiplied_end && &factor < logarithms) continue;
      if (factor.base == DirectFactor::Base::dense) {
        dense.shift_ends(near_shift, far_shift);
        continue;
      }
      if (factor.base == DirectFactor::Base::trinomial) {
        shift_line(from, to);
        continue;
      }
      shift_line(factor.near, factor.far);
      if (factor.base == DirectFactor::Base::quadratic) shift_line(factor.other_near, factor.other_far);
    }
    if (has_wave) shift_line(near_natural, far_natural);
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
