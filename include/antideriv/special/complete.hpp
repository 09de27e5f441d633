// The complete elliptic integrals by the arithmetic-geometric mean, for floats, lanes and balls alike.
#pragma once

#include <antideriv/number/attributes.hpp>

namespace antideriv::detail {

/// The integral of (a t^2 + b p) / ((t^2 + p^2) sqrt((t^2 + mu^2) (t^2 + nu^2))) over t > 0. With t = cot
/// theta, mu = 1 and nu^2 = 1 - m it is K for a = b = p = 1, E for a = p = 1 and b = nu^2, and Pi for a = 1,
/// b = 1 / p and p^2 = 1 - n. No step subtracts.
template <class V>
struct GaussTransformation {
  V mu, nu, a, b, p;

  /// Substitutes u = (t - mu nu / t) / 2. K's numerator needs no update.
  template <class Root>
  [[ANTIDERIV_ALWAYS_INLINE]] void step(bool is_first_kind, const V& half, Root root) {
    const V product = mu * nu;
    mu = (mu + nu) * half;
    nu = root(product);
    if (is_first_kind) return;
    const V inverse = V(1) / p;
    const V image = product * inverse;
    const V next_a = (a + b * inverse) * half;
    b = (b + a * image) * half;
    a = next_a;
    p = (p + image) * half;
  }

  /// The integral over pi / 2, if mu and nu were both this mean. It falls as either of them grows.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V over_half_pi(bool is_first_kind, const V& mean) const {
    return is_first_kind ? V(V(1) / mean) : V((a * mean + b) / (mean * (mean + p)));
  }
};

}  // namespace antideriv::detail
