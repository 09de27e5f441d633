// The integer recurrence of a LocalEquation, in fixed point:
//     d_0 (k + 1) c_(k+1) = sum_i (m_i - (k - i) d_(i+1)) c_(k-i).
#pragma once

#include "special/bounded_series.hpp"

namespace antideriv::detail {

class FixedPointSeries {
 public:
  /// Keeps at least `history` coefficients. The error comes out near 2^-bits of W's size.
  FixedPointSeries(const LocalEquation& equation, std::size_t history, slong bits);

  /// The real or the imaginary part of c_(k - back), times 2^scale.
  [[nodiscard]] const Integer& coefficient(std::size_t back, std::size_t part) const {
    return window_[part][back];
  }
  [[nodiscard]] std::size_t parts() const { return window_.size(); }
  [[nodiscard]] slong index() const { return index_; }
  [[nodiscard]] slong scale() const { return scale_; }
  /// The bits of the largest coefficient kept.
  [[nodiscard]] slong bits_left() const;
  /// The coefficients have sunk to the level of the rounding.
  [[nodiscard]] bool is_spent() const { return bits_left() <= noise_bits_ || index_ > 64 * scale_; }

  void step();

  /// Bounds |V - W| on the unit disc, and so each coefficient's error, if the series stops here.
  [[nodiscard]] Ball error() const;

 private:
  const LocalEquation& equation_;
  std::size_t order_;
  slong noise_bits_;
  slong scale_;
  slong index_ = 0;
  std::vector<std::vector<Integer>> window_;  // For each part, the latest coefficient first.
  std::vector<Integer> multipliers_;          // Re m_i - (k - i) d_(i+1)
  std::vector<Integer> imaginary_;            // Im m_i
  std::vector<Integer> slopes_;               // d_(i+1)
  Integer divisor_;                           // d_0 (k + 1)
  std::vector<Integer> next_;
};

}  // namespace antideriv::detail
