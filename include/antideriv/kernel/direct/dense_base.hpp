// A base of degree up to eight on one panel, without its roots: Bernstein's coefficients give its values, and
// Graeffe's root squaring says which ellipses are free of roots. docs/direct-path.md derives both.
#pragma once

#include <antideriv/kernel/order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

constexpr std::size_t max_dense_degree = 8;

constexpr double binomial(std::size_t n, std::size_t k) {
  double value = k <= n ? 1 : 0;
  for (std::size_t i = 0; i < k && k <= n; ++i)
    value = value * static_cast<double>(n - i) / static_cast<double>(i + 1);
  return value;
}

/// value + change, which is 0 if the change cancels it.
inline double shifted_value(double value, double change) {
  return abs(value + change) < abs(value) * 0x1p-20 ? 0 : value + change;
}

class DenseBase {
 public:
  struct RootsAtEnds {
    bool near = false, far = false;
  };

  /// A root within its end's tolerance is on that end. A cofactor's roots are no singular points.
  [[ANTIDERIV_ALWAYS_INLINE]] RootsAtEnds take(const double* c, std::size_t degree, double from, double to,
                                               const std::array<double, 2>& tolerances,
                                               bool has_singular_roots) {
    return degree <= 4 ? take_padded<4>(c, degree, from, to, tolerances, has_singular_roots)
                       : take_high(c, degree, from, to, tolerances, has_singular_roots);
  }

  /// The share of the panel by which an end's root lies inside it. The near end is 0.
  [[nodiscard]] double shift_at(std::size_t end) const {
    return abs(from_end(end, 0)) <= 0 ? 0 : -from_end(end, 0) / from_end(end, 1);
  }

  /// To first order in the shifts.
  void shift_ends(double near, double far) {
    const Coefficients b = b_;
    for (std::size_t k = 0; k <= degree_; ++k) {
      const auto below = static_cast<double>(k), above = static_cast<double>(degree_ - k);
      b_[k] = shifted_value(b[k], (k < degree_ ? near * ((below + 1) * b[k + 1] - above * b[k]) : 0) +
                                      (k > 0 ? far * ((above + 1) * b[k - 1] - below * b[k]) : 0));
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

  template <class Nodes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Nodes at(const Nodes& v, const Nodes& u) const {
    return sum_of(b_, v, u);
  }

  /// The sum of the terms' sizes over the value is at most `plain_condition`, if `is_plain()`.
  static constexpr double plain_condition = 16;
  [[nodiscard]] bool is_plain() const { return is_plain_; }
  template <class Nodes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Nodes condition_at(const Nodes& v, const Nodes& u) const {
    return sum_of(sizes_, v, u) * rough_inverse(abs(at(v, u)));
  }

  /// By Rouche's theorem, and for log rho >= 0.17 at least. A root on an end does not count.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Mask<Batch> has_no_root_within(const Batch& log_rho) {
    const Batch radius = rough_exp2(min(max(log_rho, Batch(0.17)), Batch(4.0)) *
                                    Batch((1 << squarings) * std::numbers::log2e));
    const Batch square = radius * radius;
    // Only now, so that the wait for the radius runs beside it.
    if (!std::exchange(is_squared_, true)) degree_ <= 4 ? square_the_roots<5>() : square_high_roots();
    const auto four_from = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
      return mul_add(mul_add(Batch(squared_[j + 3]), radius, Batch(squared_[j + 2])), square,
                     mul_add(Batch(squared_[j + 1]), radius, Batch(squared_[j])));
    };
    Batch sum = four_from(1);
    if (degree_ > 4) sum = mul_add(four_from(5), square * square, sum);
    return sum * radius < Batch(squared_[0]);
  }

 private:
  static constexpr int squarings = 3;
  static constexpr std::array<double, 4> is_far{0, 1, 0, 1}, is_next{0, 0, 1, 1};

  using Coefficients = std::array<double, max_dense_degree + 1>;

  [[nodiscard]] double from_end(std::size_t end, std::size_t k) const {
    return b_[end == 0 ? k : degree_ - k];
  }

  template <std::size_t Degree>
  [[ANTIDERIV_ALWAYS_INLINE]] RootsAtEnds take_padded(const double* c, std::size_t degree, double from,
                                                      double to, const std::array<double, 2>& tolerances,
                                                      bool has_singular_roots) {
    degree_ = Degree;
    std::array<double, Degree + 1> padded, b;
    unrolled<Degree + 1>([&](auto k)
                             ANTIDERIV_INLINE_LAMBDA { padded[k] = k < 3 || k <= degree ? c[k] : 0; });
    find_bernstein(padded, from, to, b);
    double size = abs(padded[Degree]);
    unrolled<Degree>([&, x = max(-from, to)](auto k)
                         ANTIDERIV_INLINE_LAMBDA { size = mul_add(size, x, abs(padded[Degree - 1 - k])); });
    written_size_ = size;
    if (!has_singular_roots) {
      // Beside a multiple root, even twofold precision leaves more than the last bit.
      const double floor = size * 0x1p-40;
      is_plain_ = is_plain_ && min(b[0], b[Degree]) > floor;
      unrolled<Degree + 1>([&](auto k) ANTIDERIV_INLINE_LAMBDA { sizes_[k] += floor * binomial(Degree, k); });
      return {};
    }
    const RootsAtEnds ends{abs(b[0]) * (to - from) <= tolerances[0] * abs(b[1]),
                           abs(b[Degree]) * (to - from) <= tolerances[1] * abs(b[Degree - 1])};
    // Times (u + v) / u or (u + v) / v, which takes a root from that end to infinity.
    if (ends.near) unrolled<Degree>([&](auto k) ANTIDERIV_INLINE_LAMBDA { b[k] += b[k + 1]; });
    if (ends.far)
      unrolled<Degree>([&](auto k) ANTIDERIV_INLINE_LAMBDA { b[Degree - k] += b[Degree - k - 1]; });
    least_ = min(b[0], b[Degree]);
    find_laurent(b);
    return ends;
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] RootsAtEnds take_high(const double* c, std::size_t degree,
                                                                  double from, double to,
                                                                  std::array<double, 2> tolerances,
                                                                  bool has_singular_roots) {
    return take_padded<max_dense_degree>(c, degree, from, to, tolerances, has_singular_roots);
  }

  template <class Nodes>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Nodes sum_of(const Coefficients& b, const Nodes& v,
                                                      const Nodes& u) const {
    const Nodes square = u * u;
    // b_k v^3 + ... + b_(k+3) u^3
    const auto cubic = [&](std::size_t k) ANTIDERIV_INLINE_LAMBDA {
      return mul_add(mul_add(Nodes(b[k]), v, Nodes(b[k + 1]) * u), v * v,
                     mul_add(Nodes(b[k + 2]), v, Nodes(b[k + 3]) * u) * square);
    };
    const Nodes fourth = square * square;
    const Nodes sum = mul_add(cubic(0), v, Nodes(b[4]) * fourth);
    if (degree_ <= 4) [[likely]]
      return sum;
    return mul_add(sum, fixed_power<4>(v), cubic(5) * (fourth * u));
  }

  // The Taylor coefficients Row and Row + 1 at both ends, by Horner's rule with its roundings carried along.
  template <std::size_t Row, std::size_t Size>
  [[ANTIDERIV_ALWAYS_INLINE]] static std::array<double, 4> taylor_pair(const std::array<double, Size>& c,
                                                                       double from, double to) {
    using Lanes = std::conditional_t<batch_width >= 4, ShortBatch, Bundle<double, 0, 1, 2, 3>>;
    const auto either = [](const std::array<double, 4>& is_second, double first,
                           double second) ANTIDERIV_INLINE_LAMBDA {
      return select(load_lanes<Lanes>(is_second.data()) > Lanes(0.0), Lanes(second), Lanes(first));
    };
    const Lanes x = either(is_far, from, to);
    Lanes high, low;
    unrolled<Size - Row>([&](auto step) ANTIDERIV_INLINE_LAMBDA {
      constexpr std::size_t k = Size - 1 - step;
      constexpr double own = binomial(k, Row), next = binomial(k + 1, Row + 1);
      static constexpr std::array shares{own, own, next, next};
      Twofold<Lanes> term(either(is_next, c[k], step == 0 ? 0 : c[std::min(k + 1, Size - 1)]), Lanes(0.0));
      constexpr bool is_exact = Row == 0 && (step == 0 || std::has_single_bit(k + 1));
      if constexpr (!is_exact) {
        term = exact_product(term.hi, load_lanes<Lanes>(shares.data()));
      } else if constexpr (step > 0 && k > 0) {
        term.hi *= load_lanes<Lanes>(shares.data());
      }
      if constexpr (step == 0) {
        high = term.hi;
        low = term.lo;
      } else {
        const Twofold<Lanes> product = exact_product(high, x);
        const auto sum = Twofold<Lanes>::sum(product.hi, term.hi);
        const Lanes lost = (is_exact ? product.lo : product.lo + term.lo) + sum.lo;
        high = sum.hi;
        low = step == 1 && Row == 0 ? lost : mul_add(low, x, lost);
      }
    });
    return lanes_of(high + low);
  }

  // The base is the sum of b_k v^(Degree - k) u^k. Each half comes from the Taylor series at its own end, and
  // the middle one from the leading coefficient, which is their alternating sum.
  template <std::size_t Size>
  [[ANTIDERIV_ALWAYS_INLINE]] void find_bernstein(const std::array<double, Size>& c, double from, double to,
                                                  std::array<double, Size>& b) {
    constexpr std::size_t degree = Size - 1, half = degree / 2;
    const double width = to - from;
    std::array<std::array<double, 4>, half / 2> taylor;
    unrolled<half / 2>(
        [&](auto pair) ANTIDERIV_INLINE_LAMBDA { assign(taylor[pair], taylor_pair<2 * pair>(c, from, to)); });
    const double lead = c[degree] * fixed_power<degree>(width);
    std::array<double, 2> middles{lead, -0.0}, middle_sizes{abs(lead), -0.0};
    double margin = 0;
    unrolled<2>([&](auto end) ANTIDERIV_INLINE_LAMBDA {
      std::array<double, half> scaled;
      double power = 1;
      unrolled<half>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        scaled[k] = taylor[k / 2][2 * (k % 2) + end] * power;
        power *= end == 0 ? width : -width;
        double value = scaled[k];
        double size = abs(value);
        unrolled<k>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
          constexpr double share = binomial(degree - j, decltype(k)::value - j);
          value = mul_add(share, scaled[j], value);
          size = mul_add(share, abs(scaled[j]), size);
        });
        constexpr std::size_t place = end == 0 ? k : degree - k;
        store_apart(b_[place], b[place] = value);
        store_apart(sizes_[place], size);
        middles[end] += k % 2 == 0 ? -value : value;
        middle_sizes[end] += size;
        if (k > 0) margin = min(margin, mul_add(plain_condition, value, -size));
      });
    });
    store_apart(b_[half], b[half] = middles[0] + middles[1]);
    const double size = middle_sizes[0] + middle_sizes[1];
    store_apart(sizes_[half], least_ = size);
    is_plain_ = min(margin, mul_add(plain_condition, b[half], -size)) >= 0;
  }

  // With u - v = (z + 1/z) / 2, the coefficient of z^j in v^(degree - k) u^k, times 4^degree.
  static constexpr double laurent_share(std::size_t degree, std::size_t k, std::size_t j) {
    double sum = 0;
    for (std::size_t i = 0; i <= degree + j; ++i)
      sum += ((degree - k + i) % 2 == 0 ? 1 : -1) * binomial(2 * (degree - k), i) *
             binomial(2 * k, degree + j - i);
    return sum;
  }

  // The base is a_0 + sum a_j (z^j + z^-j).
  template <std::size_t Size>
  [[ANTIDERIV_ALWAYS_INLINE]] void find_laurent(const std::array<double, Size>& b) {
    constexpr std::size_t degree = Size - 1;
    // A power of two brings the ends near 1, so that the squares stay in range.
    const double unit = std::bit_cast<double>(
        (0x7fe0000000000000U - (std::bit_cast<std::uint64_t>(b[0] + b[degree]) & 0x7ff0000000000000U)) -
        (2 * degree << 52U));
    std::array<double, Size> a;
    unrolled<Size>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      unrolled<degree / 2>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
        constexpr double share = laurent_share(degree, k, decltype(j)::value);
        const double both = j % 2 == 0 ? b[k] + b[degree - k] : b[k] - b[degree - k];
        a[j] = k == 0 ? share * both : share == 0 ? a[j] : mul_add(share, both, a[j]);
      });
      if constexpr (constexpr double share = laurent_share(degree, degree / 2, j); share != 0)
        a[j] = mul_add(share, b[degree / 2], a[j]);
      store_apart(squared_[j], a[j] * unit);
    });
    is_squared_ = false;
  }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void square_high_roots() {
    square_the_roots<max_dense_degree + 1>();
  }

  // B(z) B(-z) is such a sum in z^2.
  template <std::size_t Size>
  [[ANTIDERIV_ALWAYS_INLINE]] void square_the_roots() {
    constexpr std::size_t degree = Size - 1;
    std::array<double, Size> a;
    unrolled<Size>([&](auto j) ANTIDERIV_INLINE_LAMBDA { a[j] = on_its_own(squared_[j]); });
    ANTIDERIV_UNROLL(8)
    for (int round = 0; round < squarings; ++round) {
      // The signs of the odd coefficients are turned, which moves no root's distance.
      const std::array<double, Size> old = a;
      unrolled<Size>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
        std::array<double, 2> sums{old[j] * old[j], -0.0};
        unrolled<degree - j>([&](auto step) ANTIDERIV_INLINE_LAMBDA {
          constexpr std::size_t i = step + 1, own = decltype(j)::value, lower = own < i ? i - own : own - i;
          const double twice = i % 2 == 0 ? old[own + i] + old[own + i] : -(old[own + i] + old[own + i]);
          constexpr std::size_t chain = degree - own > 2 ? i % 2 : 0;
          sums[chain] = chain == 1 && i == 1 ? twice * old[lower] : mul_add(twice, old[lower], sums[chain]);
        });
        a[j] = sums[0] + sums[1];
      });
    }
    // The terms in z^-j add less than 8%. An overflow or an underflow frees no ellipse.
    unrolled<Size>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
      store_apart(squared_[j],
                  j == 0 ? mul_add(abs(a[0]), 1 / 1.08, mul_add(a[0], 0.0, -0x1p-500)) : abs(a[j]));
    });
  }

  Coefficients b_;
  Coefficients sizes_;    // Of the terms that each b_k was summed from.
  Coefficients squared_;  // The a_j, and after the squarings their sizes.
  double least_, written_size_;
  std::size_t degree_;
  bool is_plain_, is_squared_;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
