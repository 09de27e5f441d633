// A polynomial on a panel as the sum of b_k v^(d - k) u^k, for an even d. docs/direct-path.md derives it.
#pragma once

#include <antideriv/simd/two_lanes.hpp>
#include <span>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

constexpr std::size_t max_dense_degree = 8;

constexpr double binomial(std::size_t n, std::size_t k) {
  double value = k <= n ? 1 : 0;
  for (std::size_t i = 0; i < k && k <= n; ++i)
    value = value * static_cast<double>(n - i) / static_cast<double>(i + 1);
  return value;
}

/// Item k has b_k and b_(d - k), so the last has the middle one twice.
template <std::size_t Degree>
using FromBothEnds = std::array<TwoLanes, Degree / 2 + 1>;

/// The Taylor coefficients Row and Row + 1 at two points, by Horner's rule with its roundings carried along.
template <std::size_t Row, std::size_t Size>
[[ANTIDERIV_ALWAYS_INLINE]] inline FourLanes taylor_rows(std::span<const double, Size> c,
                                                         const TwoLanes& points) {
  const FourLanes x = joined(points, points);
  FourLanes high, low;
  unrolled<Size - Row>([&](auto step) ANTIDERIV_INLINE_LAMBDA {
    constexpr std::size_t k = Size - 1 - step;
    constexpr double own = binomial(k, Row), next = binomial(k + 1, Row + 1);
    static constexpr std::array shares{own, own, next, next};
    Twofold<FourLanes> term(joined(TwoLanes(c[k]), TwoLanes(step == 0 ? 0 : c[std::min(k + 1, Size - 1)])),
                            FourLanes(0.0));
    constexpr bool is_exact = Row == 0 && (step == 0 || std::has_single_bit(k + 1));
    if constexpr (!is_exact) {
      term = exact_product(term.hi, load_lanes<FourLanes>(shares.data()));
    } else if constexpr (step > 0 && k > 0) {
      term.hi *= load_lanes<FourLanes>(shares.data());
    }
    if constexpr (step == 0) {
      high = term.hi;
      low = term.lo;
    } else {
      const Twofold<FourLanes> product = exact_product(high, x);
      const auto sum = Twofold<FourLanes>::sum(product.hi, term.hi);
      const FourLanes lost = (is_exact ? product.lo : product.lo + term.lo) + sum.lo;
      high = sum.hi;
      low = step == 1 && Row == 0 ? lost : mul_add(low, x, lost);
    }
  });
  return high + low;
}

template <std::size_t Degree>
struct Bernstein {
  static constexpr std::size_t half = Degree / 2;

  FromBothEnds<Degree> b;
  FromBothEnds<Degree> sizes;  ///< Of the terms that each b_k was summed from.

  /// Each half comes from the Taylor series at its own end, and the middle one from the leading coefficient,
  /// which is their alternating sum.
  [[ANTIDERIV_ALWAYS_INLINE]] Bernstein(std::span<const double, Degree + 1> c, const TwoLanes& ends) {
    const TwoLanes width = swapped(ends) - ends;
    std::array<TwoLanes, half> scaled;
    TwoLanes power(1.0);
    unrolled<half / 2>([&](auto pair) ANTIDERIV_INLINE_LAMBDA {
      const FourLanes rows = taylor_rows<2 * pair>(c, ends);
      scaled[2 * pair] = half_of(rows, 0) * power;
      scaled[2 * pair + 1] = half_of(rows, 1) * (power * width);
      power *= width * width;
    });
    TwoLanes middle = TwoLanes(c[Degree] / 2) * fixed_power<Degree>(width);
    TwoLanes middle_size = abs(middle);
    unrolled<half>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      b[k] = scaled[k];
      sizes[k] = abs(scaled[k]);
      unrolled<k>([&](auto j) ANTIDERIV_INLINE_LAMBDA {
        constexpr double share = binomial(Degree - j, decltype(k)::value - j);
        b[k] = mul_add(TwoLanes(share), scaled[j], b[k]);
        sizes[k] = mul_add(TwoLanes(share), abs(scaled[j]), sizes[k]);
      });
      middle = k % 2 == 0 ? middle - b[k] : middle + b[k];
      middle_size += sizes[k];
    });
    b[half] = middle + swapped(middle);
    sizes[half] = middle_size + swapped(middle_size);
  }

  /// Times (u + v) / u for the near end, which is 0, or (u + v) / v. That takes a root from there to
  /// infinity.
  template <std::size_t End>
  [[ANTIDERIV_ALWAYS_INLINE]] void remove_root() {
    const auto either = [](const TwoLanes& own, const TwoLanes& other) ANTIDERIV_INLINE_LAMBDA {
      return two_lanes(lanes_of(End == 0 ? own : other)[0], lanes_of(End == 0 ? other : own)[1]);
    };
    TwoLanes outer(0.0);
    unrolled<half>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
      const TwoLanes added = either(b[k + 1], outer);
      outer = b[k];
      b[k] += added;
    });
    b[half] += TwoLanes(lanes_of(outer)[1 - End]);
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
