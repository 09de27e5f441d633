// Decides exactly whether the integral exists at one end of a piece.
#pragma once

#include "exact/places.hpp"

namespace antideriv::detail {

/// The powers s^(order - 1) (log s)^logarithms ds with order <= 0 at one place, summed over the parts, whose
/// logarithms are real. The distance s is 1/|y| at infinity.
class ExactDivergenceSum {
 public:
  struct Entry {
    Exact order;
    int logarithms;
    Complex<Exact> coefficient;
  };

  /// `direction` is +1 at a piece's lower end and -1 at its upper end. Without `compares`, only several
  /// parts or a wave can cancel, and a lone divergence is recorded without its coefficients.
  static ExactDivergenceSum at(const std::vector<ExactPart>& parts, const Place& place, int direction,
                               bool compares);

  /// At a finite place, all powers up to the order 1, which is that of a constant.
  static std::vector<Entry> leading_powers(const std::vector<ExactPart>& parts, const Place& place,
                                           int direction);

  void add(const ExactDivergenceSum& other);
  void add(const Entry& entry);
  [[nodiscard]] bool is_balanced() const;
  /// For y = u^g and a place above zero: the same powers in the distance in u, which a principal value keeps
  /// equal.
  [[nodiscard]] ExactDivergenceSum in_distance_in_u(const Exact& g) const;
  /// What that change of the distance adds to the finite part.
  [[nodiscard]] const Complex<Exact>& finite_part_change() const { return finite_part_change_; }
  /// Not balanced, but it may be that the terms cancel.
  [[nodiscard]] bool is_undecided() const { return is_undecided_; }

 private:
  void add_expansion(const ExactPart& part, const Place& place, int direction, const Exact& order, int count);

  std::vector<Entry> entries_;
  Exact centre_;
  int direction_ = 1;
  Complex<Exact> finite_part_change_;
  bool is_certainly_divergent_ = false;
  bool is_undecided_ = false;
};

}  // namespace antideriv::detail
