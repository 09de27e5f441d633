// One term between two real roots, in the variable y and without its phase.
#pragma once

#include <antideriv/integrand/term.hpp>
#include <antideriv/normal/roots.hpp>
#include <antideriv/number/polynomial.hpp>
#include <antideriv/number/scaled.hpp>
#include <vector>

namespace antideriv::detail {

template <class R>
using FloatTerm = Term<R, Twofold<R>>;
template <class R>
using FloatSum = Sum<R, Twofold<R>>;

/// What an integrand's class can contain; code for the rest is not compiled.
struct Features {
  bool high_degree =
      true;           ///< Bases above degree one, apart from cofactors, and powers of x as the variable.
  bool waves = true;  ///< exp, cos and sin.
  /// Each point stands for (y - root)^exponent, continued along the range, and not for a pair. It excludes
  /// the other two.
  bool complex_field = false;
  bool logarithms = waves;
};

/// |y - root|^exponent, or for a pair ((y - re)^2 + im^2)^exponent.
template <class R>
struct SingularPoint {
  Root<R> root;
  Twofold<R> exponent;

  [[nodiscard]] int degree() const { return root.is_real() ? 1 : 2; }
  [[nodiscard]] R distance_to(const Twofold<R>& y) const {
    return modulus<R>((root.re.hi - y.hi) + (root.re.lo - y.lo), root.im.hi);
  }
};

/// A polynomial to a whole positive power. Its roots are not needed.
template <class R>
struct Cofactor {
  Polynomial<Twofold<R>> base;
  int power = 1;
};

/// (log |B|)^power. B is its leading coefficient times the weight's points to the `counts`.
template <class R>
struct Logarithm {
  std::vector<Twofold<R>> counts;
  Twofold<R> of_lead;    ///< log |B's highest coefficient|
  Twofold<R> of_lowest;  ///< The same for its lowest.
  int power;
  std::size_t node;
};

/// constant * prod cofactors * prod points * prod logarithms * wave(y^wave_power). The wave's offset is in
/// the constant.
template <class R>
struct Weight {
  LogProduct<R> constant;
  SmallVector<SingularPoint<R>, 6> points;
  SmallVector<Cofactor<R>, 1> cofactors;
  Wave<Twofold<R>> wave;
  Twofold<R> wave_power = 1;  ///< Unless it is whole, y >= 0 and the origin is among the points.

  std::vector<Logarithm<R>> logarithms;
  bool is_abel_summed = false;  ///< An oscillating tail that grows gets the limit of its damped integrals.

  [[nodiscard]] bool has_logarithm_at(std::size_t point) const {
    return std::any_of(logarithms.begin(), logarithms.end(),
                       [&](const Logarithm<R>& logarithm) { return logarithm.counts[point].hi != 0; });
  }

  [[nodiscard]] int cofactor_degree() const {
    int degree = 0;
    for (const Cofactor<R>& cofactor : cofactors) degree += cofactor.base.degree() * cofactor.power;
    return degree;
  }

  /// The e with which the algebraic factors grow like |y|^e.
  [[nodiscard]] Twofold<R> growth_at_infinity() const {
    Twofold<R> sum = cofactor_degree();
    for (const SingularPoint<R>& point : points) sum += point.exponent * point.degree();
    return snap_to_whole(sum);
  }

  /// sum |exponent| * degree
  [[nodiscard]] R total_power() const {
    R sum = static_cast<R>(cofactor_degree());
    for (const SingularPoint<R>& point : points) sum += abs(point.exponent.hi) * point.degree();
    return sum;
  }

  /// Null if no point lies at y.
  [[nodiscard]] const SingularPoint<R>* point_at(const Twofold<R>& y) const {
    for (const SingularPoint<R>& point : points) {
      if (point.root.is_real() && point.root.re == y) return &point;
    }
    return nullptr;
  }

  [[nodiscard]] Twofold<R> exponent_at(const Twofold<R>& y) const {
    const SingularPoint<R>* point = point_at(y);
    return point == nullptr ? 0 : point->exponent;
  }

  /// The distance from [from, to] to the nearest singular point; infinite if there is none.
  [[nodiscard]] R clearance(const Twofold<R>& from, const Twofold<R>& to) const {
    R nearest = infinity<R>();
    for (const SingularPoint<R>& point : points) {
      nearest = smaller(nearest, point.distance_to(std::clamp(point.root.re, from, to)));
    }
    return nearest;
  }

  /// The weight at -y.
  [[nodiscard, ANTIDERIV_COLD]] Weight mirrored() const {
    Weight image = *this;
    for (SingularPoint<R>& point : image.points) point.root.re = -point.root.re;
    for (Cofactor<R>& cofactor : image.cofactors) cofactor.base = cofactor.base.shifted(0, -1);
    if (is_odd(wave_power)) {
      image.wave.rate = -wave.rate;
      image.wave.frequency = -wave.frequency;
    }
    return image;
  }
};

}  // namespace antideriv::detail
