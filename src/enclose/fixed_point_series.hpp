// The integer recurrence of a LocalEquation, in fixed point:
//     d_0 (k + 1) c_(k+1) = sum_i (m_i - (k - i) d_(i+1)) c_(k-i).
#pragma once

#include <span>

#include "enclose/bounded_series.hpp"

namespace antideriv::detail {

/// The equation for c_(k+1). A window holds c_k, c_(k-1), ..., of each part in turn: of
/// each component, the real part and, if there is one, the imaginary.
class StepEquation {
 public:
  /// Throws NeedsPrecision unless d_0 is far above its error.
  explicit StepEquation(const LocalEquation& equation);

  [[nodiscard]] slong index() const { return index_; }
  [[nodiscard]] std::size_t order() const { return slopes_.size(); }
  [[nodiscard]] std::size_t parts() const { return parts_; }
  [[nodiscard]] std::size_t components() const { return is_complex_ ? parts_ / 2 : parts_; }
  [[nodiscard]] const Integer& lead() const { return lead_; }
  [[nodiscard]] std::span<const Integer> multipliers() const { return multipliers_; }
  /// What each step takes off them.
  [[nodiscard]] std::span<const Integer> slopes() const { return slopes_; }
  /// d_0 (k + 1)
  [[nodiscard]] const Integer& divisor() const { return divisor_; }

  /// One part of the right-hand side.
  void apply(std::span<const Integer> window, std::size_t part, Integer& sum) const;
  void advance();
  void advance(ulong steps);

 private:
  /// A_i times the part that has one delta_i less.
  struct Source {
    std::vector<Integer> multipliers;
    std::size_t stride, period;
  };

  bool is_complex_;
  std::size_t parts_;
  std::vector<Source> sources_;
  slong index_ = 0;
  std::vector<Integer> multipliers_;  // Re m_i - (k - i) d_(i+1)
  std::vector<Integer> imaginary_;    // Im m_i
  std::vector<Integer> slopes_;       // d_(i+1)
  Integer lead_, divisor_;
};

/// Puts the new coefficient's parts at the front of the window; they get the oldest ones in exchange.
void push_front(std::span<Integer> window, std::span<Integer> newest);

struct FixedPointSeries {
  /// Keeps at least `history` coefficients. The error comes out near 2^-bits of W's size.
  FixedPointSeries(const LocalEquation& given, std::size_t history, slong bits);

  /// The real or the imaginary part of c_k, c_(k-1), ..., times 2^scale.
  [[nodiscard]] std::span<const Integer> coefficients(std::size_t part) const {
    return std::span(window).subspan(part * (window.size() / parts()), window.size() / parts());
  }
  [[nodiscard]] const LocalEquation& equation() const { return equation_; }
  [[nodiscard]] std::size_t parts() const { return next.parts(); }
  [[nodiscard]] slong index() const { return next.index(); }
  [[nodiscard]] slong scale() const { return scale_; }
  [[nodiscard]] slong noise_bits() const { return noise_bits_; }
  /// The bits of the largest coefficient kept.
  [[nodiscard]] slong bits_left() const;
  /// The coefficients have sunk to the level of the rounding.
  [[nodiscard]] bool has_converged() const {
    return bits_left() <= noise_bits_ || index() > max_terms_per_bit * scale_;
  }

  void step();

  /// Bounds |V - W| on the unit disc, and so each coefficient's error, if the series stops here. It holds as
  /// long as each coefficient is rounded once at most, by less than a unit.
  [[nodiscard]] Ball error() const;

  StepEquation next;
  std::vector<Integer> window;

 private:
  static constexpr slong max_terms_per_bit = 64;  // A panel needs about 1.2; the error bound holds anyway.

  const LocalEquation& equation_;
  slong noise_bits_;
  slong scale_;
  std::vector<Integer> newest_;
};

}  // namespace antideriv::detail
