#include <antideriv/special/complete.hpp>
#include <antideriv/special/derivatives/elliptic_cases.hpp>

#include "special/functions.hpp"

namespace antideriv::detail {
namespace {

ComplexBall principal_root(const ComplexBall& z, slong bits) {
  Acb root;
  acb_sqrt(root, to_acb(z), bits);
  return from_acb(root, bits);
}

ComplexBall rf(const ComplexBall& x, const ComplexBall& y, const ComplexBall& z, slong bits) {
  Acb value;
  acb_elliptic_rf(value, to_acb(x), to_acb(y), to_acb(z), 0, bits);
  return from_acb(value, bits);
}

// Arb takes RD if it is given one ball twice, duplication where that is valid, and else a contour integral.
ComplexBall rj_from_above(const ComplexBall& x, const ComplexBall& y, const ComplexBall& z,
                          const ComplexBall* p, slong bits) {
  Acb value;
  const Acb third = to_acb(z);
  const Acb fourth = to_acb(p == nullptr ? z : *p);
  acb_elliptic_rj(value, to_acb(x), to_acb(y), third, p == nullptr ? third : fourth, 0, bits);
  return from_acb(value, bits);
}

ComplexBall half_residue(const std::array<ComplexBall, 3>& x, const ComplexBall& p, slong bits) {
  return rj_half_residue(x, p, Ball::pi(bits), [&](const ComplexBall& z) { return principal_root(z, bits); });
}

ComplexBall rj(const std::array<ComplexBall, 3>& x, const ComplexBall& p, slong bits) {
  const RjCase which = rj_case(x, p, false);
  if (which == RjCase::real_principal_value) {
    const auto real_rf = [&](const Ball& a, const Ball& b, const Ball& c) {
      if (!c.is_positive()) throw NeedsPrecision();
      return rf(a, b, c, bits).re;
    };
    const auto real_rj = [&](const Ball& a, const Ball& b, const Ball& c, const ComplexBall& shifted) {
      if (!shifted.re.is_positive()) throw NeedsPrecision();
      return rj_from_above(a, b, c, &shifted, bits).re;
    };
    const auto [first, second, third] = rj_principal_terms(x[0].re, x[1].re, x[2].re, p.re, real_rf, real_rj);
    return first + second + third;
  }
  const ComplexBall value = rj_from_above(x[0], x[1], x[2], &p, bits);
  return which == RjCase::complex_principal_value ? value + half_residue(x, p, bits) : value;
}

// RJ = FD(3/2; 1/2, 1/2, 1/2, 1; 5/2; 1 - x, 1 - y, 1 - z, 1 - p), the limit from above in every argument.
ComplexBall rj_by_lauricella(const std::array<ExactComplex, 3>& x, const ExactComplex& p,
                             const BallRequest& request) {
  ExactLauricella function{Exact(3, 2), Exact(5, 2), {{1, 1 - p}}};
  for (const ExactComplex& argument : x) function.arguments.push_back({Exact(1, 2), 1 - argument});
  return lauricella_fd(function, request);
}

// What the derivatives' formulas ask of a field.
struct BallField {
  using Keys = std::array<ExactComplex, 4>;

  std::function<ComplexBall(const Keys&)> rj;
  std::function<ComplexBall(const ExactComplex&)> number;
  ComplexBall slope;  // Of the number in its key.
  slong bits;

  [[nodiscard]] bool is_zero(const ExactComplex& key) const { return number(key) == 0; }
  [[nodiscard]] ComplexBall gap(const ExactComplex& p, const ExactComplex& x) const {
    return ball_of(p - x, bits) * slope;
  }
  static ComplexBall whole(int n) { return n; }
  static ComplexBall quotient(const ComplexBall& a, const ComplexBall& b) { return a / b; }
};

enum class Wanted { value, derivative_in_n, derivative_in_m };

struct BallLegendre {
  LegendreKind kind;
  ExactComplex n, m;
  const BallRequest& request;
  Wanted wanted = Wanted::value;

  // of_four(x, p) is RJ for a p that is no repeated third argument.
  template <class Number, class OfFour>
  [[nodiscard]] ComplexBall derivative(const ComplexBall& sine, const Number& number,
                                       const OfFour& of_four) const {
    const slong bits = request.fine_bits();
    const auto of_keys = [&](BallField::Keys k) {
      std::stable_partition(k.begin(), k.end() - 1, [&](const ExactComplex& x) { return !(x == k[3]); });
      const std::array x{number(k[0]), number(k[1]), number(k[2]), number(k[3])};
      if (x[3] == 0 || std::count(x.begin(), x.end(), 0) > 1) raise(amplitude_on_pole);
      return k[2] == k[3] ? rj_from_above(x[0], x[1], x[2], nullptr, bits) : of_four(k);
    };
    BallField field{of_keys, number, -(sine * sine), bits};
    return legendre_derivative(field, kind, wanted == Wanted::derivative_in_n, n, m, sine);
  }

  // At phi = pi/2 - i height, for height > 0. There sin phi = cosh height, and from inside the strip each
  // 1 - k sin^2 phi meets the negative axis from above, RJ's p too.
  [[nodiscard]] ComplexBall on_strip_edge(const Exact& height) const {
    const slong bits = request.fine_bits();
    const Exact sine = (exp(height) + exp(-height)) / 2;
    const Exact square = sine * sine;
    const ComplexBall x = ball_of(1 - square, bits);
    const ComplexBall one = Ball(1).with_bits(bits);
    const auto one_minus = [&](const ExactComplex& k) { return 1 - k * square; };
    if (wanted != Wanted::value) {
      return derivative(
          sine.accurate_ball(bits), [&](const ExactComplex& k) { return ball_of(one_minus(k), bits); },
          [&](const BallField::Keys& k) {
            return rj_by_lauricella({one_minus(k[0]), one_minus(k[1]), one_minus(k[2])}, one_minus(k[3]),
                                    request);
          });
    }
    const auto first = [&](const ExactComplex& y) { return rf(x, ball_of(y, bits), one, bits); };
    const auto third = [&](const ExactComplex& k, const ExactComplex& y, const ExactComplex& p) {
      if (p == 0) throw Error(Status::divergent, "the integrand has a pole at the amplitude");
      return ball_of(k * (square / 3), bits) * (p == 1
                                                    ? rj_from_above(x, ball_of(y, bits), one, nullptr, bits)
                                                    : rj_by_lauricella({1 - square, y, 1}, p, request));
    };
    return legendre_in_strip(kind, n, m, ComplexBall(sine.accurate_ball(bits)), one_minus, first, third);
  }

  // The exact square of the sine is given where there is one, so that a zero argument is exactly zero.
  [[nodiscard]] ComplexBall inside_strip(const ComplexBall& sine, const ComplexBall& cosine,
                                         const std::optional<Exact>& square) const {
    if (sine == 0) return sine;
    const slong bits = request.fine_bits();
    const auto one_minus = [&](const ExactComplex& k) {
      return square ? ball_of(1 - k * *square, bits) : cosine * cosine + ball_of(1 - k, bits) * sine * sine;
    };
    if (wanted != Wanted::value) {
      const auto number = [&](const ExactComplex& k) {
        return k == 0 ? Ball(1).with_bits(bits) : one_minus(k);
      };
      return derivative(sine, number, [&](const BallField::Keys& k) {
        return rj({number(k[0]), number(k[1]), number(k[2])}, number(k[3]), bits);
      });
    }
    const auto diverge = [] {
      throw Error(Status::divergent, "the integrand has a pole at the amplitude or at pi/2");
    };
    const ComplexBall x = one_minus(1);
    const ComplexBall one = Ball(1).with_bits(bits);
    const auto first = [&](const ComplexBall& y) {
      if (x == 0 && y == 0) diverge();
      return rf(x, y, one, bits);
    };
    const auto third = [&](const ExactComplex& k, const ComplexBall& y, const ComplexBall& p) {
      if (p == 0 || (x == 0 && y == 0)) diverge();
      return ball_of(k, bits) * sine * sine / Ball(3) *
             (p == 1 ? rj_from_above(x, y, one, nullptr, bits) : rj({x, y, one}, p, bits));
    };
    return legendre_in_strip(kind, n, m, sine, one_minus, first, third);
  }
};

// RF from three arguments, RJ from four.
ComplexBall carlson(const std::vector<ExactComplex>& arguments, const BallRequest& request) {
  const slong bits = request.fine_bits();
  raise_if(carlson_divergence(arguments));
  const ExactComplex& p = arguments.back();
  std::array exact{arguments[0], arguments[1], arguments[2]};
  std::stable_partition(exact.begin(), exact.end(), [&](const ExactComplex& x) { return !(x == p); });
  const std::array x{ball_of(exact[0], bits), ball_of(exact[1], bits), ball_of(exact[2], bits)};
  if (arguments.size() == 3) return rf(x[0], x[1], x[2], bits);
  if (exact[2] == p) return rj_from_above(x[0], x[1], x[2], nullptr, bits);
  const RjCase which = rj_case(exact, p, false);
  if (which == RjCase::real || which == RjCase::real_principal_value) return rj(x, ball_of(p, bits), bits);
  const ComplexBall value = rj_by_lauricella(exact, p, request);
  return which == RjCase::from_above ? value : value + half_residue(x, ball_of(p, bits), bits);
}

// Pi for real n and m < 1. The integral lies between its values for the two means.
Ball complete_by_means(const Exact& n, const Exact& m, slong bits) {
  const bool has_pole = n > 1;  // The principal value is then K - Pi(m / n), DLMF 19.6.5.
  const Ball one = Ball(1).with_bits(bits);
  const Ball p = sqrt((has_pole ? 1 - m / n : 1 - n).accurate_ball(bits));
  GaussTransformation<Ball> means{one, sqrt((1 - m).accurate_ball(bits)), has_pole ? 0 : 1, one / p, p};
  while (arb_overlaps(means.mu.get(), means.nu.get()) == 0)
    means.step(false, ldexp(one, -1), [](const Ball& square) { return sqrt(square); });
  return means.over_half_pi(false, means.mu.apply(arb_union, means.nu)) * Ball::pi(bits) *
         (has_pole ? -m / n / 2 : Exact(1, 2)).accurate_ball(bits);
}

ComplexBall complete(const BallLegendre& function) {
  const auto& [kind, n, m, request, wanted] = function;
  const slong bits = request.fine_bits();
  if (has_pole_at_quarter_turn(kind, n, m)) raise(pole_at_quarter_turn);
  if (wanted == Wanted::value && kind != LegendreKind::third) {
    Acb value;  // Arb takes these by the AGM.
    (kind == LegendreKind::first ? acb_elliptic_k : acb_elliptic_e)(value, to_acb(ball_of(m, bits)), bits);
    return from_acb(value, bits);
  }
  if (wanted == Wanted::value && n.im.is_zero() && m.im.is_zero() && m.re < 1)
    return complete_by_means(n.re, m.re, bits);
  return function.inside_strip(Ball(1).with_bits(bits), 0, 1);
}

// At +-pi/2 itself there is no whole period.
Exact whole_periods(const Exact& turns) {
  return turns.sign() * -(Exact(1, 2) - abs(turns)).floor();
}

ComplexBall legendre(const BallLegendre& function, const ExactComplex& phi) {
  const slong bits = function.request.fine_bits();
  if (abs(phi.im) >= max_amplitude_height) raise(amplitude_too_high);
  const Exact turns = phi.re / Exact::pi();
  const Exact periods = whole_periods(turns);
  const Exact reduced = turns - periods;

  ComplexBall value;
  if (abs(reduced) == Exact(1, 2) && !phi.im.is_zero()) {
    // The functions are odd in phi, and conjugate for conjugate arguments.
    value = reduced.sign() == phi.im.sign()
                ? conj(BallLegendre{function.kind, conj(function.n), conj(function.m), function.request,
                                    function.wanted}
                           .on_strip_edge(abs(phi.im)))
                : function.on_strip_edge(abs(phi.im));
    if (reduced < 0) value = -value;
  } else {
    const ComplexBall unit = half_turns(reduced, bits);
    const Ball height = phi.im.accurate_ball(bits);
    const Ball cosh = height.apply(arb_cosh);
    const Ball sinh = height.apply(arb_sinh);
    const Exact square = (1 - cos(2 * reduced * Exact::pi())) / 2;
    value = function.inside_strip(
        {unit.im * cosh, unit.re * sinh}, {unit.re * cosh, -unit.im * sinh},
        phi.im.is_zero() && square.is_rational() ? std::optional(square) : std::nullopt);
  }
  if (periods.is_zero()) return value;
  return value + complete(function) * (2 * periods).ball(bits);
}

ComplexBall legendre_integrand(const BallLegendre& function, const ExactComplex& phi) {
  const slong bits = function.request.fine_bits();
  const Exact rising = exp(2 * phi.im);
  const ExactComplex square{Exact(1, 2) - cos(2 * phi.re) * (rising + 1 / rising) / 4,
                            sin(2 * phi.re) * (rising - 1 / rising) / 4};
  const ExactComplex delta = 1 - function.m * square;
  const ExactComplex pole = 1 - function.n * square;
  const Exact turns = phi.re / Exact::pi();
  const Exact reduced = turns - whole_periods(turns);
  const bool is_from_below =
      abs(reduced) == Exact(1, 2) && reduced.sign() == phi.im.sign() && delta.im.is_zero();
  ComplexBall root = principal_root(ball_of(delta, bits), bits);
  if (is_from_below) root = conj(root);
  if (function.kind == LegendreKind::second) return root;
  if (delta == 0 || pole == 0) raise(amplitude_on_pole);
  return ComplexBall(1) / (root * ball_of(pole, bits));
}

BallLegendre legendre_of(EllipticFunction function, const std::vector<ExactComplex>& z,
                         const BallRequest& request) {
  const LegendreKind kind = kind_of(function);
  return {kind, kind == LegendreKind::third ? z[0] : 0, z.back(), request};
}

}  // namespace

ComplexBall elliptic_integral(EllipticFunction function, const std::vector<ExactComplex>& arguments,
                              const BallRequest& request) {
  const auto& z = arguments;
  if (function == EllipticFunction::rd) return carlson({z[0], z[1], z[2], z[2]}, request);
  if (function <= EllipticFunction::rj) return carlson(z, request);
  const BallLegendre own = legendre_of(function, z, request);
  return function <= EllipticFunction::pi ? legendre(own, z[z.size() - 2]) : complete(own);
}

ComplexBall elliptic_derivative(EllipticFunction function, const std::vector<ExactComplex>& arguments,
                                std::size_t index, const BallRequest& request) {
  const auto& z = arguments;
  const slong bits = request.fine_bits();
  if (function <= EllipticFunction::rj) {
    BallField field{[&](const BallField::Keys& x) {
                      return carlson({x.begin(), x.end()}, request);
                    },
                    [&](const ExactComplex& x) { return ball_of(x, bits); }, 1, bits};
    return carlson_derivative(field, function, z, index);
  }
  BallLegendre own = legendre_of(function, z, request);
  own.wanted = index + 1 == z.size() ? Wanted::derivative_in_m : Wanted::derivative_in_n;
  if (function > EllipticFunction::pi) return complete(own);
  return (index + 2 == z.size() ? legendre_integrand : legendre)(own, z[z.size() - 2]);
}

}  // namespace antideriv::detail
