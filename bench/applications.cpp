// Integrands of the general class, construction and root finding included.
#include <antideriv/integrand.hpp>

#include "single.hpp"

namespace bench {
namespace {

using antideriv::Rational;
using Integrand = antideriv::Integrand<double>;

// The comoving distance to recombination, in x = 1 + z, with radiation and curvature.
struct Cosmology {
  static constexpr const char* text = "(0.68 + 0.0049 x^2 + 0.315 x^3 + 0.0001 x^4)^(-1/2)";
  static constexpr EndPowers ends{};
  double vacuum = 0.68, curvature = 0.0049, matter = 0.315, radiation = 0.0001, from = 1, to = 1091;

  [[nodiscard]] Integrand integrand() const { return {{{vacuum, 0, curvature, matter, radiation}, -0.5}}; }
  double operator()(double x) const {
    return 1 / std::sqrt(vacuum + x * x * (curvature + x * (matter + x * radiation)));
  }
  [[nodiscard]] double smooth(double x) const { return (*this)(x); }
};

// A ray with angular momentum 4 and Carter constant 21.25 about an extremal hole, from its turning point out
// to r = 50; the pole is the horizon.
struct KerrRay {
  static constexpr const char* text = "(x^4 - 36.25 x^2 + 60.5 x - 21.25)^(-1/2) / (x - 1)";
  static constexpr EndPowers ends{-0.5, 0};
  double c0 = -21.25, c1 = 60.5, c2 = -36.25, horizon = 1, from = 5, to = 50;

  [[nodiscard]] Integrand integrand() const { return {{{c0, c1, c2, 0, 1}, -0.5}, {{-horizon, 1}, -1}}; }
  double operator()(double x) const {
    return 1 / ((x - horizon) * std::sqrt(c0 + x * (c1 + x * (c2 + x * x))));
  }
  [[nodiscard]] double smooth(double x) const {
    return 1 / ((x - horizon) * std::sqrt(-c0 / from + x * (c2 + from * from + x * (from + x))));
  }
};

// The side between the third and the fourth of five prevertices.
struct SchwarzChristoffel {
  static constexpr const char* text = "(x+2)^(-1/2) (x+1)^(-1/3) x^(-1/4) (1.5-x)^(-5/12) (4-x)^(-1/2)";
  static constexpr EndPowers ends{-0.25, -5.0 / 12};
  double first = -2, second = -1, last = 4, from = 0, to = 1.5;

  [[nodiscard]] Integrand integrand() const {
    return {{{-first, 1}, -0.5},
            {{-second, 1}, Rational{-1, 3}},
            {{-from, 1}, -0.25},
            {{to, -1}, Rational{-5, 12}},
            {{last, -1}, -0.5}};
  }
  double operator()(double x) const {
    const double square = (x - from) * (x - from);
    const double outer = (to - x) * (x - second) * (to - x) * (x - second);
    return std::pow(square * (x - from) * outer * outer * (to - x), -1.0 / 12) /
           std::sqrt((x - first) * (last - x));
  }
  [[nodiscard]] double smooth(double x) const {
    return std::pow(x - second, -1.0 / 3) / std::sqrt((x - first) * (last - x));
  }
};

}  // namespace

void enter_applications() {
  enter_single("applications", "cosmological distance", Cosmology());
  enter_single("applications", "Kerr ray", KerrRay());
  enter_single("applications", "Schwarz-Christoffel side", SchwarzChristoffel());
}

}  // namespace bench
