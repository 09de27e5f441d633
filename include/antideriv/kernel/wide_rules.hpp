// Gauss rules on (0, 1) in any type of a fixed precision. Each is computed when it is first needed, and kept.
#pragma once

#include <antideriv/number/scalar.hpp>
#include <array>
#include <atomic>
#include <vector>

namespace antideriv::detail {

template <class R>
class WideRules {
 public:
  /// v is 1 - u, and the weight is for the whole integrand.
  struct Node {
    R u, v, product, weight;
  };
  using Rule = std::vector<Node>;

  static constexpr int max_order = 512;

  /// One of this order or a little more, for the power -1/2 at `halves` of the ends. One such end is u = 0.
  static const Rule& of(int least_order, int halves) {
    static WideRules kept;
    std::size_t rank = 0;
    int order = 4;
    for (; order < least_order; order += 1 + order / 8) ++rank;
    std::atomic<const Rule*>& place = kept.rules_[rank][static_cast<std::size_t>(halves)];
    const Rule* rule = place.load();
    if (rule != nullptr) return *rule;
    const Rule* own = new Rule(halves == 2 ? chebyshev(order) : from_legendre(order, halves == 1));
    if (place.compare_exchange_strong(rule, own)) return *own;
    delete own;  // Another thread was first.
    return *rule;
  }

 private:
  static constexpr std::size_t ranks = 40;

  static Rule chebyshev(int order) {
    const R step = atan2(R(1), R(1)) / order;
    Rule rule;
    for (int i = 0; i < order; ++i) {
      const R sine = sin(step * (2 * i + 1));
      const R cosine = sin(step * (2 * (order - i) - 1));
      rule.push_back({sine * sine, cosine * cosine, sine * sine * cosine * cosine, 4 * step * sine * cosine});
    }
    return rule;
  }

  // With a half power, u is the square of the positive nodes of twice the order.
  static Rule from_legendre(int order, bool has_half) {
    const int n = has_half ? 2 * order : order;
    Rule rule;
    const auto add = [&](const R& u, const R& v, const R& weight) { rule.push_back({u, v, u * v, weight}); };
    for (int i = 0; 2 * i < n; ++i) {
      const double sine = std::sin(1.5707963267948966 * (i + 0.75) / (n + 0.5));
      double rough = 2 * sine * sine;
      for (int round = 0; round < 5; ++round) newton_step(n, rough);
      R y(rough);
      for (int bits = 40; bits < precision_bits<R>(); bits *= 2) newton_step(n, y);
      const R weight = newton_step(n, y);
      if (has_half) {
        add((1 - y) * (1 - y), y * (2 - y), 2 * weight * (1 - y));
        continue;
      }
      add(y / 2, 1 - y / 2, weight / 2);
      if (2 * i + 1 < n) add(1 - y / 2, y / 2, weight / 2);
    }
    return rule;
  }

  // Towards a zero of P_n(1 - y); returns the weight where it was. The differences of the P_k keep a small
  // y's digits.
  template <class Real>
  static Real newton_step(int n, Real& y) {
    Real value(1), difference(0), term(0);
    for (int k = 0; k < n; ++k) {
      ((term = value) *= y) *= 2 * k + 1;
      ((difference *= k) -= term) /= k + 1;
      value += difference;
    }
    const Real sine_squared = y * (2 - y);
    const Real slope = n * (y * value - difference) / sine_squared;
    y += value / slope;
    return 2 / (sine_squared * slope * slope);
  }

  // Never freed, since another static object's destructor may still integrate.
  std::array<std::array<std::atomic<const Rule*>, 3>, ranks> rules_{};
};

}  // namespace antideriv::detail
