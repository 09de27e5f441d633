#include "enclose/tails.hpp"
#include "special/functions.hpp"

namespace antideriv::detail {

namespace {

// The exact sum takes time like the square of the degree.
constexpr int max_polynomial_degree = 5000;

// sum (a)_k / (c)_k times the coefficient of t^k in prod (1 - x t)^-b, exactly.
ExactComplex polynomial_value(const ExactLauricella& function, int degree) {
  if (degree > max_polynomial_degree)
    throw Error(Status::limit, "the function is a polynomial of a degree above 5000");
  std::vector<ExactComplex> quotients(function.arguments.size());
  ExactComplex term = 1;
  ExactComplex sum = 1;
  for (int k = 0; k < degree; ++k) {
    const Exact ratio = (function.a + k) / (function.c + k);
    ExactComplex next;
    for (std::size_t j = 0; j < quotients.size(); ++j) {
      quotients[j] = (term + quotients[j]) * function.arguments[j].x * ratio;
      next += quotients[j] * function.arguments[j].b;
    }
    term = next / Exact(k + 1);
    sum += term;
  }
  return sum;
}

ComplexBall principal_power(const ExactComplex& base, const Exact& exponent, slong bits) {
  if (base.im.is_zero())
    return half_turns(base.re < 0 ? exponent : 0, bits) * power(abs(base.re).accurate_ball(bits), exponent);
  Acb result;
  acb_pow_arb(result, to_acb(ball_of(base, bits)), exponent.ball(bits).get(), bits);
  return from_acb(result, bits);
}

// Arb cannot see in balls which differences of the parameters are whole.
ComplexBall gauss(const Exact& a, const Exact& b, const Exact& c, const ExactComplex& z, slong bits) {
  const int flags =
      ((a - b).is_whole() ? ACB_HYPGEOM_2F1_AB : 0) | ((a - c).is_whole() ? ACB_HYPGEOM_2F1_AC : 0) |
      ((b - c).is_whole() ? ACB_HYPGEOM_2F1_BC : 0) | ((a + b - c).is_whole() ? ACB_HYPGEOM_2F1_ABC : 0);
  Acb value;
  acb_hypgeom_2f1(value, to_acb(a.ball(bits)), to_acb(b.ball(bits)), to_acb(c.ball(bits)),
                  to_acb(ball_of(z, bits)), flags, bits);
  ComplexBall result = from_acb(value, bits);
  if (z.im.is_zero() && z.re <= 1) result.im = 0;
  return result;
}

// t^(a-1) (1 - t)^(c-a-1) prod |1 - x t|^-b, with the argument of each complex factor as a phase.
BallWeight euler_weight(const ExactLauricella& function, slong bits) {
  BallWeight weight{{1}, {{{0, 1}, function.a - 1}, {{1, -1}, function.c - function.a - 1}}, {}, {}};
  for (const auto& [b, x] : function.arguments) {
    if (x == 1) {
      weight.factors[1].exponent += -b;
    } else if (x.im.is_zero()) {
      weight.factors.push_back({{1, -x.re}, -b});
    } else {
      weight.phase_factors.push_back({weight.factors.size(), x, -b});
      weight.factors.push_back({{1, -2 * x.re, norm(x)}, -b / 2});
    }
  }
  for (const Factor<Exact>& factor : weight.factors) weight.roots.push_back(roots_of(factor.base, bits));
  return weight;
}

// A path that passes below a singular point gives the finite parts on both sides of it, and at a pole
// i pi times the residue as well.
ComplexBall euler_integral(const ExactLauricella& function, const BallRequest& request) {
  const slong fine = request.fine_bits();
  BallWeight weight = euler_weight(function, fine);
  std::vector<Place> places;
  for (std::size_t j = 0; j < weight.factors.size(); ++j) {
    const ExactPolynomial& base = weight.factors[j].base;
    if (base.degree() == 1 && (j < 2 || base[1] < -1)) {
      places.push_back({0, -base[0] / base[1], weight.roots[j][0].re, Place::OnRoot{j, 0}});
    }
  }
  std::sort(places.begin(), places.end(), [](const Place& a, const Place& b) { return a.exact < b.exact; });
  const auto integrate = [&](std::size_t i, int log_shift) {
    ComplexBall value;
    weight.shifted_logarithm = log_shift == 1 ? places[i].on : std::nullopt;
    for (const bool is_imaginary : {false, true}) {
      weight.wave.is_sine = is_imaginary;
      if (is_imaginary && weight.phase_factors.empty()) break;
      const Ball part = integrate_by_series(weight, places[i], places[i + 1], request.bits, request.on_step);
      value += is_imaginary ? ComplexBall{0, part} : part;
    }
    return value;
  };
  ComplexBall sum;
  Exact turns;
  for (std::size_t i = 0; i + 1 < places.size(); ++i) {
    const std::optional<Place::OnRoot>& root = places[i].on;
    const Exact exponent = i > 0 && root ? weight.factors[root->base].exponent : 0;
    turns += exponent;
    ComplexBall piece = integrate(i, 0);
    if (exponent.is_whole() && exponent < 0)
      piece += (integrate(i, 1) - piece) * ComplexBall{0, Ball::pi(fine)};
    sum += piece * half_turns(turns, fine);
  }
  return sum;
}

}  // namespace

ComplexBall lauricella_fd(const ExactLauricella& given, const BallRequest& request) {
  ExactLauricella function = given;
  auto& [a, c, arguments] = function;
  function.merge_arguments();
  Exact exact_factor = 1;
  const auto [fault, kind, degree] = function.classify([&](const Exact& x) { exact_factor *= x; });
  if (fault) throw Error(fault.status, fault.reason);
  if (kind == LauricellaKind::zero) return 0;
  const slong bits = request.fine_bits();
  if (exact_factor != 1) return lauricella_fd(function, request) * exact_factor.accurate_ball(bits);
  if (kind == LauricellaKind::polynomial) return ball_of(polynomial_value(function, degree.to_int()), bits);
  if (kind == LauricellaKind::transformed_polynomial) {
    ComplexBall factor = 1;
    for (auto& [b, x] : arguments) {
      factor *= principal_power(1 - x, -b, bits);
      x = x / (x - 1);
    }
    a = c - a;
    return factor * ball_of(polynomial_value(function, degree.to_int()), bits);
  }
  if (arguments.size() == 1) return gauss(a, arguments[0].b, c, arguments[0].x, bits);
  const auto reciprocal_gamma = [&](const Exact& x) { return x.accurate_ball(bits).apply(arb_rgamma); };
  return euler_integral(function, request) *
         (reciprocal_gamma(a) * reciprocal_gamma(c - a) / reciprocal_gamma(c));
}

}  // namespace antideriv::detail
