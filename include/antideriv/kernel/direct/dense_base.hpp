// A base of degree up to eight on one panel, without its roots: Bernstein's coefficients give its values, and
// Graeffe's root squaring says which ellipses are free of roots. docs/direct-path.md derives both.
#pragma once

#include <antideriv/kernel/direct/graeffe.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// value + change, which is 0 if the change cancels it.
inline double shifted_value(double value, double change) {
  return abs(value + change) < abs(value) * 0x1p-20 ? 0 : value + change;
}

class DenseBase {
 public:
  /// A root within `tolerance` times an end's size is on that end. Returns a bit for each such end. A
  /// cofactor's roots are no singular points.
  [[ANTIDERIV_ALWAYS_INLINE]] std::uint32_t take(const double* c, std::size_t degree, double from, double to,
                                                 double tolerance, bool has_singular_roots) {
    std::array<double, max_dense_degree + 1> padded;
    if (degree != 4 && degree != max_dense_degree) {
      unrolled<max_dense_degree + 1>(
          [&](auto k) ANTIDERIV_INLINE_LAMBDA { store_apart(padded[k], k <= 3 || k <= degree ? c[k] : 0); });
      c = padded.data();
    }
    return degree <= 4 ? take_padded<4>(c, from, to, tolerance, has_singular_roots)
                       : take_padded<max_dense_degree>(c, from, to, tolerance, has_singular_roots);
  }

  /// The share of the panel by which an end's root lies inside it. The near end is 0.
  [[nodiscard]] double shift_at(std::size_t end) const {
    return abs(from_end(end, 0)) <= 0 ? 0 : -from_end(end, 0) / from_end(end, 1);
  }

  /// To first order in the shifts.
  void shift_ends(double near, double far) {
    const Coefficients b = b_;
    const std::array shifts{near, far};
    for (std::size_t k = 0; k <= degree_ / 2; ++k) {
      for (std::size_t end = 0; end < 2; ++end) {
        const auto outer = static_cast<double>(k), inner = static_cast<double>(degree_ - k);
        const double own = b[k][end];
        const double next = k < degree_ / 2 ? b[k + 1][end] : b[k - 1][1 - end];
        b_[k][end] = shifted_value(
            own, shifts[end] * ((outer + 1) * next - inner * own) +
                     (k > 0 ? shifts[1 - end] * ((inner + 1) * b[k - 1][end] - outer * own) : 0));
      }
    }
  }

  /// Of the nearest root that is not on the end, as a share of the panel, if that is below 1.
  [[nodiscard]] double rough_distance_from(std::size_t end, bool is_root) const {
    const std::size_t k = is_root && abs(shift_at(end)) < 0x1p-20 ? 1 : 0;
    const double scaled = static_cast<double>(degree_) * from_end(end, k);
    return scaled / max(abs(from_end(end, k + 1)), abs(scaled));
  }

  /// Of the values at the ends, with a root there divided out; for a cofactor, the size of its terms.
  [[nodiscard]] double least() const { return least_; }

  /// The most that the sizes of the terms c_k x^k sum to.
  [[nodiscard]] double written_size() const { return written_size_; }

  /// Calls use(base), where base(v, u) is its value at a register of nodes.
  template <class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void with_values(Use use) const {
    with_sum(b_, use);
  }

  /// The sum of the terms' sizes over the value is at most `plain_condition`, if `is_plain()`.
  static constexpr double plain_condition = 16;
  [[nodiscard]] bool is_plain() const { return is_plain_; }
  template <class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void with_sizes(Use use) const {
    with_sum(sizes_, use);
  }

  /// The rank for the bound's points and this many roots, which are on no end.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::size_t rank(const EllipseBound<double>& bound, double exponent,
                                                          double roots, bool is_fitted) const {
    const auto [axis, strength, degree, wave] = bound;
    return degree_ <= 4
               ? rank_padded<4>(axis, strength, degree, wave, exponent, roots, is_fitted)
               : rank_padded<max_dense_degree>(axis, strength, degree, wave, exponent, roots, is_fitted);
  }

 private:
  using Coefficients = std::array<std::array<double, 2>, max_dense_degree / 2 + 1>;  // As in FromBothEnds.

  [[nodiscard]] double from_end(std::size_t end, std::size_t k) const { return b_[k][end]; }

  // The bound comes in its parts, which stay in registers.
  template <std::size_t Degree>
  [[nodiscard, ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] std::size_t rank_padded(double axis, double strength,
                                                                               double degree, double wave,
                                                                               double exponent, double roots,
                                                                               bool is_fitted) const {
    return SquaredRoots<Degree>(laurent_.data())
        .rank({axis, strength, degree, wave}, exponent, roots, is_fitted);
  }

  template <std::size_t Degree>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] std::uint32_t take_padded(const double* c, double from, double to,
                                                                      double tolerance,
                                                                      bool has_singular_roots) {
    constexpr std::size_t half = Degree / 2;
    degree_ = Degree;
    const TwoLanes ends = two_lanes(from, to);
    Bernstein<Degree> own(std::span<const double, Degree + 1>(c, Degree + 1), ends);
    TwoLanes margin;
    unrolled<half + 1>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      store_lanes(own.b[k], b_[k].data());
      store_lanes(own.sizes[k], sizes_[k].data());
      const TwoLanes spare = mul_add(TwoLanes(plain_condition), own.b[k], negated(own.sizes[k]));
      margin = k <= 1 ? spare : min(margin, spare);
    });
    double size = abs(c[Degree]);
    unrolled<Degree>([&, x = max(-from, to)](auto k)
                         ANTIDERIV_INLINE_LAMBDA { size = mul_add(size, x, abs(c[Degree - 1 - k])); });
    written_size_ = size;
    is_plain_ = set_of_two(margin >= TwoLanes(0.0)) == 3;
    if (!has_singular_roots) {
      // Beside a multiple root, even twofold precision leaves more than the last bit.
      const TwoLanes floor(size * 0x1p-40);
      is_plain_ = is_plain_ && set_of_two(own.b[0] > floor) == 3;
      least_ = lanes_of(own.sizes[half])[0];
      unrolled<half + 1>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        constexpr double share = binomial(Degree, k);
        store_lanes(mul_add(floor, TwoLanes(share), own.sizes[k]), sizes_[k].data());
      });
      return 0;
    }
    const std::uint32_t roots =
        set_of_two(abs(own.b[0]) * TwoLanes(to - from) <= abs(ends * TwoLanes(tolerance)) * abs(own.b[1]));
    if ((roots & 1U) != 0) own.template remove_root<0>();
    if ((roots & 2U) != 0) own.template remove_root<1>();
    least_ = lanes_of(min(own.b[0], swapped(own.b[0])))[0];
    store_laurent<Degree>(own.b, laurent_.data());
    return roots;
  }

  template <class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void with_sum(const Coefficients& given, Use use) const {
    const auto with_degree = [&](auto degree) ANTIDERIV_INLINE_LAMBDA {
      std::array<Batch, degree + 1> b;
      unrolled<degree + 1>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        b[k] = Batch(2 * k <= degree ? given[k][0] : given[degree - k][1]);
      });
      use([&](const Batch& v, const Batch& u) ANTIDERIV_INLINE_LAMBDA {
        const Batch vv = v * v, uv = u * v, uu = u * u;
        const auto quadratic = [&](std::size_t k)
                                   ANTIDERIV_INLINE_LAMBDA { return mul_add(b[k], uv, b[k + 1] * uu); };
        const Batch sum = mul_add(mul_add(b[0], vv, quadratic(1)), vv, quadratic(3) * uu);
        if constexpr (degree == 4)
          return sum;
        else
          return mul_add(sum, vv * vv, mul_add(quadratic(5), vv, quadratic(7) * uu) * (uu * uu));
      });
    };
    if (degree_ <= 4) [[likely]]
      return with_degree(std::integral_constant<std::size_t, 4>());
    with_degree(std::integral_constant<std::size_t, max_dense_degree>());
  }

  alignas(16) Coefficients b_, sizes_;
  std::array<double, max_dense_degree + 2> laurent_;
  double least_, written_size_;
  std::size_t degree_;
  bool is_plain_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
