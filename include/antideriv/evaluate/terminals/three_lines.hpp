// An elliptic Trilinear in a type wider than double, in that type alone: recurrences on the values of its
// integrals, and Carlson's formulas between the two limits. The normal form and the reduction in twofold
// precision cost several times as much, and take over where this cancels.
#pragma once

#include <antideriv/evaluate/integrate.hpp>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/special/carlson.hpp>

namespace antideriv::detail {

/// The integrals of P(x) prod L_j^m_j / s, where s^2 is the product of three lines L_j that are positive
/// inside.
template <class R>
class EllipticLines {
  using Powers = std::array<int, 3>;

  /// A sum, and the sum of its terms' sizes.
  struct Sized {
    R value, size;

    Sized() : value(0), size(0) {}
    explicit Sized(const R& exact) : value(exact), size(abs(exact)) {}
    Sized(const R& sum, const R& sizes) : value(sum), size(sizes) {}
    friend Sized operator+(const Sized& a, const Sized& b) { return {a.value + b.value, a.size + b.size}; }
    friend Sized operator*(const Sized& a, const Sized& b) { return {a.value * b.value, a.size * b.size}; }
  };

 public:
  /// Nothing for any other integral, or if the terms cancel.
  static std::optional<FloatIntegral<R>> integrate(const ThreeLines<R>& lines, std::span<const R> cofactor,
                                                   const R& from, const R& to, const R& eps) {
    Powers powers{};
    for (std::size_t j = 0; j < 3; ++j) {
      const auto& [high, low] = lines.exponents[j];
      if (low != 0 || !(abs(high) < max_power)) return std::nullopt;
      const int twice = static_cast<int>(R(2 * high));
      if (twice % 2 == 0 || twice != 2 * high) return std::nullopt;
      powers[j] = (twice + 1) / 2;
    }
    EllipticLines integrals(lines, cofactor);
    if (cofactor.size() > max_power || !integrals.place(smaller(from, to), larger(from, to), powers, eps))
      return std::nullopt;
    const Sized sum = integrals.integral(powers);
    const R error = (lines_ulps + std::abs(powers[0]) + std::abs(powers[1]) + std::abs(powers[2])) *
                    sum.size * epsilon<R>();
    if (!(isfinite(error) && error > 0 && error <= max_plain_error * epsilon<R>() * abs(sum.value)))
      return std::nullopt;
    return FloatIntegral<R>{
        {from < to ? sum.value : R(-sum.value), error, abs(sum.value), 0}, {}, Method::elliptic, {}, {}};
  }

 private:
  static constexpr int max_power = 6;
  static constexpr int lines_ulps = 8;

  EllipticLines(const ThreeLines<R>& lines, std::span<const R> cofactor)
      : lines_(lines.bases), cofactor_(cofactor) {}

  // False unless the roots are apart, the numbers moderate, the lines positive and the integral convergent.
  // An infinite limit is the point (1 : 0).
  bool place(const R& low, const R& high, const Powers& powers, const R& eps) {
    const auto is_moderate = [](const R& x) { return x > 0x1p-100 && x < 0x1p100; };
    std::array<Twofold<R>, 3> roots;
    for (std::size_t j = 0; j < 3; ++j) {
      if (!is_moderate(abs(slope(j))) || !(lines_[j][0] == 0 || is_moderate(abs(lines_[j][0])))) return false;
      roots[j] = Twofold<R>(R(-lines_[j][0])) / slope(j);
    }
    for (std::size_t j = 0; j < 3; ++j) {
      const std::size_t k = (j + 1) % 3;
      gaps_[j] = (roots[j] - roots[k]).hi;
      if (!(abs(gaps_[j]) > abs(roots[j].hi) * 0x1p-20)) return false;
    }
    std::array<Twofold<R>, 2> ends{low, high};
    for (std::size_t end = 0; end < 2; ++end) {
      const R x = ends[end].hi;
      if (!isfinite(x)) {
        values_[end] = {slope(0), slope(1), slope(2), 0};
        if (end == 0 || !(x > 0 && slope(0) > 0 && slope(1) > 0 && slope(2) > 0) || cofactor_.size() > 1 ||
            *std::max_element(powers.begin(), powers.end()) > 0)
          return false;
        continue;
      }
      const R tolerance = on_root_tolerance(x, eps);
      for (const Twofold<R>& root : roots) ends[end] = abs((root - x).hi) <= tolerance ? root : ends[end];
      values_[end][3] = 1;
      for (std::size_t j = 0; j < 3; ++j) {
        const R& value = values_[end][j] = (ends[end] - roots[j]).hi * slope(j);
        if (!is_moderate(value) && !(ends[end] == roots[j] && powers[j] >= 0)) return false;
      }
    }
    width_ = isfinite(high) ? (ends[1] - ends[0]).hi : R(1);
    if (!is_moderate(width_)) return false;
    // U_jk of DLMF 19.29.5 times the width, squared, where the fourth line is 1. Entry j pairs line j with
    // it.
    const auto& [y, x] = values_;
    const R cross = 2 * sqrt(x[0] * x[1] * x[2] * x[3] * y[0] * y[1] * y[2] * y[3]);
    for (std::size_t j = 0; j < 3; ++j) {
      const std::size_t k = (j + 1) % 3;
      const std::size_t l = (j + 2) % 3;
      squares_[j] = x[j] * x[3] * y[k] * y[l] + y[j] * y[3] * x[k] * x[l] + cross;
    }
    first_kind_ = Sized(R(2 * width_ * carlson_rf<R>(squares_[0], squares_[1], squares_[2])));
    return true;
  }

  [[nodiscard]] const R& slope(std::size_t j) const { return lines_[j][1]; }

  // Line k at the root of line j.
  [[nodiscard]] R at_root(std::size_t k, std::size_t j) const {
    return slope(k) * (k == (j + 1) % 3 ? gaps_[j] : R(-gaps_[k]));
  }

  // Partial fractions leave one negative power at most, and the rest is expanded in that line.
  Sized integral(const Powers& powers) {
    const auto j = static_cast<std::size_t>(std::min_element(powers.begin(), powers.end()) - powers.begin());
    for (const std::size_t k : {(j + 1) % 3, (j + 2) % 3}) {
      if (powers[k] >= 0) continue;
      // 1 = L_k / L_k(r_j) + L_j / L_j(r_k)
      std::array raised{powers, powers};
      ++raised[0][k];
      ++raised[1][j];
      return integral(raised[0]) * Sized(R(1 / at_root(k, j))) +
             integral(raised[1]) * Sized(R(1 / at_root(j, k)));
    }
    return expanded(powers, powers[j] < 0 ? j : nearest_line());
  }

  // Its powers are the least alike on the range, so an expansion in them cancels least.
  [[nodiscard]] std::size_t nearest_line() const {
    const auto distance = [&](std::size_t j) {
      return R(smaller(values_[0][j], values_[1][j]) / abs(slope(j)));
    };
    const std::size_t nearer = distance(0) <= distance(1) ? 0 : 1;
    return distance(nearer) <= distance(2) ? nearer : 2;
  }

  Sized expanded(const Powers& powers, std::size_t j) {
    SmallVector<Sized, 4> polynomial;
    polynomial.push_back(Sized(cofactor_.empty() ? R(1) : cofactor_.back()));
    const auto multiply = [&](const R& constant, const R& linear) {
      polynomial.push_back(Sized());
      for (std::size_t i = polynomial.size(); i-- > 0;)
        polynomial[i] =
            polynomial[i] * Sized(constant) + (i > 0 ? polynomial[i - 1] * Sized(linear) : Sized());
    };
    for (std::size_t i = cofactor_.size(); i > 1; --i) {
      multiply(-lines_[j][0] / slope(j), 1 / slope(j));
      polynomial[0] = polynomial[0] + Sized(cofactor_[i - 2]);
    }
    for (const std::size_t k : {(j + 1) % 3, (j + 2) % 3}) {
      for (int n = 0; n < powers[k]; ++n) multiply(at_root(k, j), slope(k) / slope(j));
    }
    Sized sum;
    for (std::size_t i = 0; i < polynomial.size(); ++i)
      sum = sum + polynomial[i] * moment(j, powers[j] + static_cast<int>(i));
    return sum;
  }

  // J_n, the integral of u^n / s for u = L_j. With s^2 = u (c_0 + c_1 u + c_2 u^2),
  //     [u^n s] / b_j = (n + 1/2) c_0 J_n + (n + 1) c_1 J_(n+1) + (n + 3/2) c_2 J_(n+2).
  Sized moment(std::size_t j, int n) {
    if (n == 0) return first_kind_;
    for (const Moment& known : moments_) {
      if (known.line == j && known.power == n) return known.value;
    }
    Sized value = std::abs(n) == 1 ? second_kind(j, n) : by_recurrence(j, n);
    moments_.push_back({j, n, value});
    return value;
  }

  Sized by_recurrence(std::size_t j, int wanted) {
    const std::size_t k = (j + 1) % 3;
    const std::size_t l = (j + 2) % 3;
    const std::array<Sized, 2> constants{Sized(at_root(k, j)), Sized(at_root(l, j))};
    const std::array<Sized, 2> slopes{Sized(R(slope(k) / slope(j))), Sized(R(slope(l) / slope(j)))};
    const std::array c{constants[0] * constants[1], constants[0] * slopes[1] + constants[1] * slopes[0],
                       slopes[0] * slopes[1]};
    const int n = wanted < 0 ? wanted : wanted - 2;
    const auto factor = [&](int i) {
      return c[static_cast<std::size_t>(i)] * Sized(R(R(2 * n + 1 + i) / 2));
    };
    Sized sum;
    for (std::size_t end = 0; end < 2; ++end) {
      const auto& at = values_[end];
      if (at[3] == 0) continue;  // At infinity n < -1.
      R term = sqrt(at[0] * at[1] * at[2]) / slope(j);
      for (int i = 0; i < std::abs(n); ++i) term = n < 0 ? R(term / at[j]) : R(term * at[j]);
      sum = sum + Sized(end == 0 ? R(-term) : term);
    }
    for (int i = 0; i < 3; ++i)
      sum = n + i == wanted ? sum : sum + factor(i) * moment(j, n + i) * Sized(R(-1));
    return sum * Sized(R(1 / factor(wanted - n).value));
  }

  // J_1 or J_-1, DLMF 19.29.7.
  Sized second_kind(std::size_t j, int n) const {
    const std::size_t k = (j + 1) % 3;
    const std::size_t l = (j + 2) % 3;
    if (!(squares_[j] > 0)) return Sized(not_a_number<R>());
    const R rd = carlson_rj<R>(squares_[k], squares_[l], squares_[j], squares_[j]) * width_ * width_ * width_;
    const R gaps = n > 0 ? R(at_root(k, j) * at_root(l, j) * slope(j) * slope(j)) : R(slope(k) * slope(l));
    const auto product = [&](std::size_t i) { return R(values_[0][i] * values_[1][i]); };
    const R ratio = n > 0 ? R(product(j) / product(3)) : R(product(3) / product(j));
    return Sized(R(2 * gaps * rd / 3)) + Sized(R(2 * width_ * sqrt(ratio / squares_[j])));
  }

  struct Moment {
    std::size_t line;
    int power;
    Sized value;
  };

  const std::array<std::array<R, 2>, 3>& lines_;
  std::span<const R> cofactor_;
  std::array<R, 3> gaps_;                   // r_j - r_(j+1)
  std::array<std::array<R, 4>, 2> values_;  // The lines at the two ends, and 1 or at infinity 0.
  std::array<R, 3> squares_;
  R width_;
  Sized first_kind_;
  SmallVector<Moment, 8> moments_;
};

}  // namespace antideriv::detail
