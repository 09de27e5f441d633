#include "formula/function_values.hpp"

#include <acb_elliptic.h>
#include <acb_hypgeom.h>
#include <acb_poly.h>

#include <map>

#include "exact/places.hpp"
#include "formula/euler_quadrature.hpp"
#include "special/functions.hpp"

namespace antideriv::detail {
namespace {

using Balls = std::vector<ComplexBall>;
using BallFunction = void (*)(acb_ptr, acb_srcptr, slong);

// Phi1's series has about e |y| terms.
constexpr double max_humbert_argument = 5000;

ComplexBall no_value() {
  return Ball(1) / Ball(0);
}

bool has_unknown_sign(const Ball& x) {
  return !(x == 0) && arb_contains_zero(x.get()) != 0;
}

bool may_cross_negative_axis(const ComplexBall& z) {
  return has_unknown_sign(z.im) && !z.re.is_positive();
}

bool may_cross_cut(const std::string& name, const Balls& in) {
  const ComplexBall& last = in.back();
  if (name == "atanh" || name == "asin" || name == "acos")
    return has_unknown_sign(last.im) && !(abs(last.re) < 1);
  if (name == "atan" || name == "asinh") return has_unknown_sign(last.re) && !(abs(last.im) < 1);
  if (name.starts_with("ellipr")) return std::any_of(in.begin(), in.end(), may_cross_negative_axis);
  if (name == "humbert_phi1") return may_cross_negative_axis(1 - in[3]);
  if (name == "hyper" || name == "appellf1" || name == "lauricella_fd") {
    return std::any_of(in.begin() + static_cast<std::ptrdiff_t>(in.size() / 2 + 1), in.end(),
                       [](const ComplexBall& z) { return may_cross_negative_axis(1 - z); });
  }
  return (name == "log" || name == "Ei" || name == "Ci" || name == "expint" || name == "lowergamma") &&
         may_cross_negative_axis(last);
}

// Past a zero of 1 - m sin^2 or of 1 - n sin^2, SymPy and Mathematica continue Legendre's integrals
// analytically, and the headers take Cauchy's principal value.
bool is_past_legendre_singularity(const Balls& in) {
  const ComplexBall& angle = in[in.size() - 2];
  if (!(angle.im == 0)) return true;
  const Ball sine = abs(angle.re) < Ball::pi(angle.re.bits()) / 2 ? sin(angle.re) : 1;
  const auto is_past = [&](const ComplexBall& n) { return n.im == 0 && 1 < n.re * sine * sine; };
  return is_past(in.back()) || (in.size() == 3 && is_past(in[0]));
}

template <class Function>
ComplexBall applied(Function function, const ComplexBall& z, slong bits) {
  Acb out;
  function(out, to_acb(z), bits);
  return from_acb(out, bits);
}

// A short midpoint, so that an argument which is 1 or real up to rounding is exactly that. A parameter that
// is a simple fraction stays one.
ExactComplex shortened(const ComplexBall& z, slong bits) {
  const auto part = [&](const Ball& x) {
    Arb near;
    arf_set_round(&near->mid, &x.get()->mid, bits / 2, ARF_RND_NEAR);
    return Exact::of_midpoint(Ball(near, bits));
  };
  return {part(z.re), part(z.im)};
}

Exact simplest_within(const Ball& x) {
  Arb radius;
  arb_get_rad_arb(radius, x.get());
  const Exact middle = Exact::of_midpoint(x);
  const Exact width = Exact::of_midpoint(Ball(radius, x.bits()));
  Ratio simplest;
  fmpq_simplest_between(simplest, (middle - width).ratio(), (middle + width).ratio());
  return Exact(simplest);
}

ComplexBall special_in_balls(const std::string& name, const Balls& in, slong bits) {
  const BallRequest request{bits / 2};
  std::vector<ExactComplex> exact;
  for (const ComplexBall& z : in) exact.push_back(shortened(z, bits));
  constexpr std::array<std::string_view, 6> elliptic{"elliprf",    "elliprd",    "elliprj",
                                                     "elliptic_f", "elliptic_e", "elliptic_pi"};
  if (const auto* found = std::find(elliptic.begin(), elliptic.end(), name); found != elliptic.end())
    return elliptic_integral(static_cast<EllipticFunction>(found - elliptic.begin()), exact, request);
  const std::size_t half = in.size() / 2;
  ExactLauricella function{simplest_within(in[0].re), simplest_within(in[half].re), {}};
  if (arb_contains_zero((in[half].re - in[0].re - 1).get()) != 0) function.c = function.a + 1;
  for (std::size_t j = 1; j < half; ++j) {
    function.arguments.push_back({simplest_within(in[j].re), exact[half + j]});
    if (exact[half + j].im.is_zero() && exact[half + j].re > 1) return no_value();
  }
  return lauricella_fd(function, request);
}

ComplexBall complete_elliptic_value(const std::string& name, const Balls& in, slong bits) {
  const auto is_on_cut = [](const ComplexBall& z) {
    return arb_contains_zero(z.im.get()) != 0 && !(z.re < 1);
  };
  if (std::any_of(in.begin(), in.end(), is_on_cut)) return no_value();
  if (in.size() == 1) return applied(name == "elliptic_k" ? acb_elliptic_k : acb_elliptic_e, in[0], bits);
  Acb out;
  acb_elliptic_pi(out, to_acb(in[0]), to_acb(in[1]), bits);
  return from_acb(out, bits);
}

// RF(x, y, 1) is FD with a = 1/2, both b = 1/2 and z = 1 - x, 1 - y. RD has a = 3/2, and RJ a third b of 1.
ComplexBall special_by_quadrature(const std::string& name, const Balls& in, slong bits) {
  // Outside the right half-plane the headers take a principal value, and mpmath's RJ has few digits.
  if (name == "elliprj" &&
      (!in[3].re.is_positive() || std::any_of(in.begin(), in.end(), [](const ComplexBall& z) {
        return z.im == 0 && z.re.is_negative();
      })))
    return no_value();
  const bool is_carlson = name.starts_with("ellipr");
  if (name.starts_with("elliptic_") || (is_carlson && !(in[2] == 1))) return special_in_balls(name, in, bits);
  std::vector<EulerFactor> factors;
  const std::size_t half = in.size() / 2;
  for (std::size_t j = 0; j < in.size(); ++j) {
    if (is_carlson && j != 2) factors.push_back({j < 2 ? 0.5 : 1, to_double(1 - in[j])});
    if (!is_carlson && j > half) factors.push_back({in[j - half].re.rough(), to_double(in[j])});
  }
  double a = !is_carlson ? in[0].re.rough() : name == "elliprf" ? 0.5 : 1.5;
  if (!is_carlson) {
    const auto precedes_c = [&](const ComplexBall& x) {
      return arb_contains_zero((in[half].re - x.re - 1).get()) != 0;
    };
    if (name == "hyper" && precedes_c(in[1]))
      std::swap(a, factors[0].b);
    else if (!precedes_c(in[0]))
      return special_in_balls(name, in, bits);
  }
  const EulerValue result = euler_quadrature(a, factors);
  if (!std::isfinite(std::abs(result.value) + result.error)) {
    // Beyond the range of double. If balls fail too, the value is unknown rather than wrong.
    if (ComplexBall value = special_in_balls(name, in, bits); is_finite(value)) return value;
    Ball unknown;
    unknown.widen(ldexp(Ball(1), 2000));
    return {unknown, unknown};
  }
  const Ball error = Ball::of_double(result.error);
  const auto part = [&](double value) {
    Ball ball = Ball::of_double(value).with_bits(bits);
    if (value != 0) ball.widen(error);
    return ball;
  };
  return {part(result.value.real()), part(result.value.imag())};
}

// Phi1(a, b; a + 1; x, y) = a sum y^n / n! I_n, where I_n is the integral of t^(a+n-1) (1 - x t)^-b over (0,
// 1), and (a + n) I_n - x (a + n + 1 - b) I_(n+1) = (1 - x)^(1-b). The added bits pay for the recurrence and
// the sum.
ComplexBall humbert_phi1(const Balls& in, slong bits) {
  const double size = std::abs(to_double(in[4]));
  const double argument = std::abs(to_double(in[3]));
  if (argument == 0 && size == 0) return Ball(1);
  if (!(size < max_humbert_argument) || argument == 0) return no_value();
  const auto count = static_cast<slong>(3 * size) + bits;
  const slong wide =
      bits + static_cast<slong>(3 * size + static_cast<double>(count) * std::max(0.0, -std::log2(argument)));
  const ComplexBall a = ball_of(shortened(in[0], 2 * bits), wide);
  const ComplexBall b = ball_of(shortened(in[1], 2 * bits), wide);
  const ComplexBall x = ball_of(shortened(in[3], bits), wide);
  const ComplexBall y = ball_of(shortened(in[4], bits), wide);
  Acb gauss;
  acb_hypgeom_2f1(gauss, to_acb(b), to_acb(a), to_acb(a + 1), to_acb(x), ACB_HYPGEOM_2F1_BC, wide);
  const ComplexBall end = principal_power(1 - x, 1 - b, wide);
  ComplexBall moment = from_acb(gauss, wide) / a;
  ComplexBall weight = a;
  ComplexBall sum;
  for (slong n = 0; n < count; ++n) {
    sum += weight * moment;
    moment = ((a + Ball(n)) * moment - end) / (x * (a + Ball(n + 1) - b));
    weight = weight * y / ComplexBall(Ball(n + 1));
  }
  return sum;
}

// Arb's series for these cancel, which would magnify the radius of an argument. So they take midpoints, and
// more bits until half of those asked for are right.
std::optional<ComplexBall> exponential_family(const std::string& name, const Balls& in, slong bits) {
  static const std::map<std::string, BallFunction> unary{{"Ei", acb_hypgeom_ei},
                                                         {"Si", acb_hypgeom_si},
                                                         {"Ci", acb_hypgeom_ci},
                                                         {"erf", acb_hypgeom_erf},
                                                         {"erfi", acb_hypgeom_erfi}};
  if (name == "humbert_phi1") return humbert_phi1(in, bits);
  if (!unary.contains(name) && name != "expint" && name != "lowergamma" && !name.starts_with("fresnel"))
    return std::nullopt;
  Acb first;
  Acb last;
  Acb out;
  Acb other;
  acb_get_mid(first, to_acb(in.front()));
  acb_get_mid(last, to_acb(in.back()));
  for (slong wide = bits; wide <= 16 * bits && (wide == bits || acb_rel_accuracy_bits(out) < bits / 2);
       wide *= 2) {
    if (name == "expint") {
      acb_hypgeom_expint(out, first, last, wide);
    } else if (name == "lowergamma") {
      acb_hypgeom_gamma_lower(out, first, last, 0, wide);
    } else if (name.starts_with("fresnel")) {
      acb_hypgeom_fresnel(name == "fresnels" ? out : other, name == "fresnels" ? other : out, last, 1, wide);
    } else {
      unary.at(name)(out, last, wide);
    }
  }
  return from_acb(out, bits);
}

}  // namespace

ComplexBall principal_power(const ComplexBall& base, const ComplexBall& exponent, slong bits) {
  const bool is_whole = exponent.im == 0 && arb_is_int(exponent.re.get()) != 0;
  if (!is_whole && may_cross_negative_axis(base)) return no_value();
  if (base == 0 && exponent.re.is_positive()) return base;
  if (base.im == 0 && exponent.im == 0 && (is_whole || base.re.is_positive()))
    return base.re.apply(arb_pow, exponent.re);
  Acb out;
  acb_pow(out, to_acb(base), to_acb(exponent), bits);
  return from_acb(out, bits);
}

ComplexBall function_value(const std::string& name, const Balls& arguments, slong bits, Accuracy accuracy) {
  static const std::map<std::string, BallFunction> simple{
      {"log", acb_log},   {"atan", acb_atan}, {"atanh", acb_atanh}, {"asinh", acb_asinh},
      {"exp", acb_exp},   {"cos", acb_cos},   {"sin", acb_sin},     {"tan", acb_tan},
      {"cosh", acb_cosh}, {"sinh", acb_sinh}, {"sqrt", acb_sqrt},   {"gamma", acb_gamma},
      {"acos", acb_acos}};
  if (name == "pi") return Ball::pi(bits);
  if (name == "E") return Ball::from(bits, arb_const_e);
  if (name == "I") return {Ball().with_bits(bits), Ball(1).with_bits(bits)};
  if (!std::all_of(arguments.begin(), arguments.end(), [](const ComplexBall& z) { return is_finite(z); }) ||
      may_cross_cut(name, arguments))
    return no_value();
  const ComplexBall& z = arguments[0];
  if (const auto function = simple.find(name); function != simple.end())
    return applied(function->second, z, bits);
  if (name == "Abs" || name == "abs") return abs(z);
  if (name == "beta") {
    return applied(acb_gamma, z, bits) * applied(acb_gamma, arguments[1], bits) *
           applied(acb_rgamma, z + arguments[1], bits);
  }
  if (name.starts_with("elliptic_") && arguments.size() == (name == "elliptic_pi" ? 2U : 1U))
    return complete_elliptic_value(name, arguments, bits);
  if (name == "sign") return z == 0 ? 0 : z.re.is_negative() ? -1 : 1;
  if (name == "cbrt" || name == "surd") {
    const ComplexBall index = name == "cbrt" ? Ball(3).with_bits(bits) : arguments[1];
    const bool is_odd = z.re.is_negative() && std::fmod(index.re.rough(), 2) != 0;
    return is_odd ? -principal_power(-z, 1 / index, bits) : principal_power(z, 1 / index, bits);
  }
  if (name == "asin") {
    return z.im == 0 && !(1 < abs(z.re)) ? ComplexBall(atan2(z.re, sqrt(1 - z.re * z.re)))
                                         : applied(acb_asin, z, bits);
  }
  if (name == "atan2") return z.im == 0 && arguments[1].im == 0 ? atan2(z.re, arguments[1].re) : no_value();
  if (const auto value = exponential_family(name, arguments, bits)) return *value;
  if (name.starts_with("elliptic_") && is_past_legendre_singularity(arguments)) return no_value();
  try {
    return accuracy == Accuracy::working ? special_in_balls(name, arguments, bits)
                                         : special_by_quadrature(name, arguments, bits);
  } catch (const Error&) {
    return no_value();
  } catch (const NeedsPrecision&) {
    return no_value();
  }
}

std::complex<double> function_value(const std::string& name, std::vector<std::complex<double>> arguments) {
  using Z = std::complex<double>;
  static const std::map<std::string, Z (*)(const Z&)> simple{
      {"log", std::log},   {"atan", std::atan}, {"atanh", std::atanh}, {"asinh", std::asinh},
      {"asin", std::asin}, {"exp", std::exp},   {"cos", std::cos},     {"sin", std::sin},
      {"tan", std::tan},   {"cosh", std::cosh}, {"sinh", std::sinh},   {"sqrt", std::sqrt}};
  // On a cut, the value is the limit when turning counter-clockwise about 0.
  for (Z& z : arguments)
    z = {z.real() == 0 ? std::copysign(0.0, z.imag()) : z.real(),
         z.imag() == 0 ? std::copysign(0.0, -z.real()) : z.imag()};
  const Z z = arguments[0];
  if (const auto function = simple.find(name); function != simple.end()) return function->second(z);
  if (name == "Abs" || name == "abs") return std::abs(z);
  if (name == "sign") return std::copysign(1.0, z.real());
  if (name == "atan2") return std::atan2(z.real(), arguments[1].real());
  Balls balls;
  for (const Z& argument : arguments)
    balls.push_back(
        {Ball::of_double(argument.real()).with_bits(160), Ball::of_double(argument.imag()).with_bits(160)});
  return to_double(function_value(name, balls, 160, Accuracy::working));
}

std::vector<ComplexBall> numeric_roots(const Balls& coefficients, slong bits) {
  const auto degree = static_cast<slong>(coefficients.size()) - 1;
  Balls roots;
  if (degree == 1) return {-coefficients[0] / coefficients[1]};
  if (degree == 2) {
    const ComplexBall centre = -coefficients[1] / (coefficients[2] * Ball(2));
    const ComplexBall width = applied(acb_sqrt, centre * centre - coefficients[0] / coefficients[2], bits);
    roots = {centre - width, centre + width};
  } else {
    acb_poly_t polynomial;
    acb_poly_init(polynomial);
    for (slong k = 0; k <= degree; ++k)
      acb_poly_set_coeff_acb(polynomial, k, to_acb(coefficients[static_cast<std::size_t>(k)]));
    acb_ptr found = _acb_vec_init(degree);
    const bool are_isolated =
        acb_poly_degree(polynomial) == degree &&
        acb_poly_find_roots(found, polynomial, nullptr, bits + 10 * degree, bits) == degree;
    for (slong k = 0; k < degree; ++k) roots.push_back(are_isolated ? from_acb(found + k, bits) : no_value());
    _acb_vec_clear(found, degree);
    acb_poly_clear(polynomial);
  }
  for (ComplexBall& root : roots) {
    if (is_finite(root) && has_unknown_sign(root.im)) root.im = Ball().with_bits(bits);
  }
  std::stable_sort(roots.begin(), roots.end(), [](const ComplexBall& a, const ComplexBall& b) {
    return a.im == 0 && (!(b.im == 0) || a.re < b.re);
  });
  return roots;
}

}  // namespace antideriv::detail
