// Boost.Math's double-exponential rules, from each cut to the middle of its piece.
#pragma once

#include <antideriv/check/pointwise.hpp>
#include <antideriv/normal/limit_on_root.hpp>
#include <boost/math/quadrature/exp_sinh.hpp>
#include <boost/math/quadrature/ooura_fourier_integrals.hpp>
#include <boost/math/quadrature/tanh_sinh.hpp>

namespace antideriv::detail::checking {

struct Quadrature {
  std::complex<long double> value;
  long double error = 0;
  long double scale = 0;  ///< The integral of the absolute value, summed over the terms.
};

class Integrator {
  using Real = long double;
  using Policy = boost::math::policies::policy<
      boost::math::policies::evaluation_error<boost::math::policies::ignore_error>>;

 public:
  /// A limit within `eps` * on_root_ulps of a cut, relatively, is on it.
  static Quadrature integrate(const LongSum& sum, const Long& from, const Long& to, const Long& eps) {
    Integrator integrator(sum);
    std::vector<Long> points = singular_points(sum);
    std::sort(points.begin(), points.end());
    std::vector<Long> cuts{from < to ? from : to, from < to ? to : from};
    for (Long& limit : cuts) {
      const auto near = std::find_if(points.begin(), points.end(), [&](const Long& x) {
        return abs(x - limit) <= on_root_ulps * eps * abs(x);
      });
      if (near != points.end()) limit = *near;
    }
    for (const Long& x : points) {
      const Long slack = abs(x) * same_cut;
      if (cuts[cuts.size() - 2] < x - slack && x + slack < cuts.back()) cuts.insert(cuts.end() - 1, x);
    }
    for (std::size_t i = 1; i < cuts.size() && from != to; ++i) integrator.add_piece(cuts[i - 1], cuts[i]);
    if (to < from) integrator.total_.value = -integrator.total_.value;
    return integrator.total_;
  }

 private:
  static constexpr Real tolerance = 1e-15L, nearest = 1e-4000L, farthest = 1e2000L, end_factor = 1e3L;

  explicit Integrator(const LongSum& sum) : sum_(sum) {}

  void add_piece(const Long& low, const Long& high) {
    for (std::size_t t = 0; t < sum_.terms.size(); ++t) {
      if (isfinite(low) && isfinite(high)) {
        add_near(TermNearCut(sum_, t, low, 1), static_cast<Real>((high - low) / 2));
        add_near(TermNearCut(sum_, t, high, -1), static_cast<Real>((high - low) / 2));
        continue;
      }
      const Long& cut = isfinite(low) ? low : high;
      const int direction = isfinite(low) ? 1 : -1;
      add_near(TermNearCut(sum_, t, cut, direction), 1);
      add_tail(TermNearCut(sum_, t, cut + direction, direction));
    }
  }

  void add_near(const TermNearCut& term, Real length) {
    Real error = 0;
    Real scale = 0;
    const auto unit = [&](Real t, Real complement) {
      return term(length * (t < 0 ? -complement : 1 + t) / 2);
    };
    const std::complex<Real> value = finite_rule_.integrate(unit, tolerance, &error, &scale);
    add(value * (length / 2), error * length / 2, scale * length / 2);
    // What lies nearer to the cut than the rule can sample.
    total_.error += end_factor * std::abs(term(nearest)) * nearest;
  }

  void add_tail(const TermNearCut& term) {
    if (term.frequency == 0) {
      Real error = 0;
      Real scale = 0;
      const auto value =
          boost::math::quadrature::exp_sinh<Real, Policy>(12).integrate(term, tolerance, &error, &scale);
      return add(value, error + end_factor * std::abs(term(farthest)) * farthest, scale);
    }
#if defined(__cpp_exceptions)
    Real scale = 0;
    for (const std::complex<Real> unit : {std::complex<Real>(1), std::complex<Real>(0, 1)}) {
      const auto part = [&](Real distance) { return (term.amplitude(distance) * std::conj(unit)).real(); };
      const auto is_negligible = [&](Real distance) {
        return !(std::abs(part(distance)) > 1e-18L * std::abs(term.amplitude(distance)));
      };
      if (is_negligible(0) && is_negligible(1)) continue;
      const auto cosine =
          boost::math::quadrature::ooura_fourier_cos<Real>(tolerance, 4).integrate(part, term.frequency);
      const auto sine =
          boost::math::quadrature::ooura_fourier_sin<Real>(tolerance, 4).integrate(part, term.frequency);
      const Real own = std::abs(cosine.first) + std::abs(sine.first);
      add(unit * (term.cosine_share * cosine.first + term.sine_share * sine.first),
          std::isnan(cosine.second + sine.second) ? own : own * (cosine.second + sine.second), own);
      scale += own;
    }
    if (term.decays()) {
      // The arches cancel in those two, so the absolute value has a rough rule of its own.
      const auto absolute = [&](Real distance) { return std::abs(term(distance)); };
      total_.scale += std::max<Real>(
          boost::math::quadrature::exp_sinh<Real, Policy>(6).integrate(absolute, Real(1e-3L)) - scale, 0);
    }
#else
    add(0, std::numeric_limits<Real>::infinity(), 0);  // Boost's rule for oscillating tails throws.
#endif
  }

  void add(const std::complex<Real>& value, Real error, Real scale) {
    total_.value += value;
    total_.error += error + scale * tolerance;
    total_.scale += scale;
  }

  const LongSum& sum_;
  boost::math::quadrature::tanh_sinh<Real, Policy> finite_rule_{13};
  Quadrature total_;
};

}  // namespace antideriv::detail::checking
