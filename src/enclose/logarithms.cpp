#include "enclose/logarithms.hpp"

namespace antideriv::detail {
namespace {

template <class Function>
ComplexBall applied(Function function, const ComplexBall& z) {
  const slong bits = std::max(z.re.bits(), z.im.bits());
  Acb value;
  function(value, to_acb(z), bits);
  return from_acb(value, bits);
}

/// The integral of Re(polynomial + sum residue / (y - pole)) prod |y - branch point|^exponent. The formulas
/// are in docs/methods.md.
class BallLogarithms {
  struct BranchPoint {
    ComplexBall position;
    Exact exponent;
    std::array<bool, 2> is_end;
  };
  struct Pole {
    ComplexBall position;
    ComplexBall residue;  ///< Doubled for a pair, of which one pole is listed.
  };

 public:
  BallLogarithms(const BallWeight& weight, const Terminals<Exact>& terminals, const Place& from,
                 const Place& to, slong bits)
      : bits_(bits),
        ends_{from.ball.with_bits(bits), to.ball.with_bits(bits)},
        polynomial_(balls_of(terminals.polynomial, bits)) {
    for (std::size_t j = 0; j < weight.factors.size(); ++j) {
      const Factor<Exact>& factor = weight.factors[j];
      if (factor.exponent.is_whole()) continue;
      lead_ *= power(abs(factor.base.lead()).accurate_ball(bits), factor.exponent);
      for (std::size_t i = 0; i < weight.roots[j].size(); ++i) {
        const auto is_on = [&](const Place& end) { return end.on && end.on->base == j && end.on->root == i; };
        points_.push_back({rounded(weight.roots[j][i]), factor.exponent, {is_on(from), is_on(to)}});
      }
    }
    for (const auto& pole : terminals.poles) {
      const Polynomial<Ball> top = balls_of(pole.numerator, bits);
      const Polynomial<Ball> slope = balls_of(weight.factors[pole.factor].base.derivative(), bits);
      for (const ComplexBall& root : weight.roots[pole.factor]) {
        if (root.im.is_negative()) continue;
        if (!is_real(root) && !root.im.is_positive()) throw NeedsPrecision();
        const ComplexBall at = rounded(root);
        poles_.push_back({at, top(at) / slope(at) * Ball(is_real(root) ? 1 : 2)});
      }
    }
  }

  [[nodiscard]] std::optional<Ball> integral() const {
    if (polynomial_.degree() > (points_.size() == 2 ? 0 : -1)) return std::nullopt;
    return (points_.empty()                ? rational()
            : is_real(points_[0].position) ? real_branch_points()
                                           : pair_of_branch_points()) *
           lead_;
  }

 private:
  [[nodiscard]] ComplexBall rounded(const ComplexBall& z) const {
    return {z.re.with_bits(bits_), z.im.with_bits(bits_)};
  }

  [[nodiscard]] ComplexBall offset(std::size_t end, const BranchPoint& point) const {
    return point.is_end[end] ? ComplexBall(Ball().with_bits(bits_)) : ends_[end] - point.position;
  }

  // The sign of y - position on the range, for a real point.
  [[nodiscard]] int side_of(const BranchPoint& point) const {
    const Ball sum = offset(0, point).re + offset(1, point).re;
    if (!sum.is_positive() && !sum.is_negative()) throw NeedsPrecision();
    return sum.is_positive() ? 1 : -1;
  }

  // Re(factor * integral of dt / (t - root)). The range subtends less than a half turn, so the branch is the
  // principal one. An infinite end is left out, since the sum of its logarithms vanishes.
  static Ball logarithm(const ComplexBall& factor, const std::array<std::optional<Ball>, 2>& t,
                        const ComplexBall& root) {
    const auto gap = [&](std::size_t end) { return t[end] ? *t[end] - root : ComplexBall(1); };
    return (factor * applied(acb_log, gap(1) / gap(0))).re;
  }

  [[nodiscard]] Ball rational() const {
    Ball sum;
    for (const Pole& pole : poles_) sum += logarithm(pole.residue, {ends_[0], ends_[1]}, pole.position);
    return sum;
  }

  // With s = |(y - r1) / (y - r2)| = t^q, or s = |y - r1| if r2 is at infinity, each terminal is a multiple
  // of the integral of s^e ds / (s - c), which is sum tau^(q e) log(t - tau) over tau^q = c.
  [[nodiscard]] Ball real_branch_points() const {
    const BranchPoint& first = points_[0];
    const BranchPoint* second = points_.size() == 2 ? &points_[1] : nullptr;
    const int second_sign = second != nullptr ? side_of(*second) : 1;
    const Ball sign = Ball(side_of(first)) * second_sign;
    const int q = denominator_of(first.exponent);
    const int whole_power = (first.exponent * q).to_int();
    std::array<std::optional<Ball>, 2> t;
    for (std::size_t end = 0; end < 2; ++end) {
      if (second != nullptr && second->is_end[end]) continue;
      const Ball s = abs(offset(end, first).re / (second != nullptr ? offset(end, *second).re : 1));
      t[end] = first.is_end[end] ? s : power(s, Exact(1, static_cast<ulong>(q)));
    }
    const ComplexBall turn = half_turns(Exact(2, static_cast<ulong>(q)), bits_);
    const auto integral = [&](const ComplexBall& factor, const ComplexBall& c) {
      ComplexBall tau = applied(
          [&](auto&& root, auto&& z, slong bits) { acb_root_ui(root, z, static_cast<ulong>(q), bits); }, c);
      Ball sum;
      for (int k = 0; k < q; ++k, tau *= turn) {
        const auto raised = [&](auto&& result, auto&& z, slong bits) {
          acb_pow_si(result, z, whole_power, bits);
        };
        sum += logarithm(factor * applied(raised, tau), t, tau);
      }
      return sum;
    };
    Ball sum;
    if (!polynomial_.is_zero()) sum = integral(polynomial_[0] * -second_sign, sign.with_bits(bits_));
    for (const Pole& pole : poles_) {
      const ComplexBall gap = second != nullptr ? pole.position - second->position : ComplexBall(1);
      sum += integral(pole.residue * Ball(second_sign) / gap, (pole.position - first.position) / gap * sign);
    }
    return sum;
  }

  // Q = (y - m)^2 + n^2 and Euler's t = y - m + sqrt Q give dy / sqrt Q = dt / t, and
  // dy / ((y - c) sqrt Q) = 2 dt / ((t - t1) (t - t2)) with t1, t2 = c - m +- sqrt Q(c).
  [[nodiscard]] Ball pair_of_branch_points() const {
    const auto& [m, n] = points_[0].position;
    std::array<std::optional<Ball>, 2> t;
    for (std::size_t end = 0; end < 2; ++end) {
      const Ball along = ends_[end] - m;
      t[end] = along.is_negative() ? n * n / (hypot(along, n) - along) : along + hypot(along, n);
    }
    Ball sum = polynomial_.is_zero() ? 0 : logarithm(polynomial_[0], t, 0);
    for (const Pole& pole : poles_) {
      const ComplexBall along = pole.position - m;
      const ComplexBall square = along * along + n * n;
      // Either root serves, so take one whose cut is far away.
      const ComplexBall radical = square.re.is_negative() ? applied(acb_sqrt, -square) * ComplexBall(0, 1)
                                                          : applied(acb_sqrt, square);
      const ComplexBall factor = pole.residue / radical;
      sum += logarithm(factor, t, along + radical) - logarithm(factor, t, along - radical);
    }
    return sum;
  }

  slong bits_;
  std::array<Ball, 2> ends_;
  Polynomial<Ball> polynomial_;
  std::vector<BranchPoint> points_;
  std::vector<Pole> poles_;
  Ball lead_ = 1;
};

}  // namespace

std::optional<Ball> logarithmic_terminals(const BallWeight& weight, const Terminals<Exact>& terminals,
                                          const Place& from, const Place& to, slong bits) {
  const std::optional<Ball> value = BallLogarithms(weight, terminals, from, to, bits).integral();
  return value && value->is_finite() ? value : std::nullopt;
}

}  // namespace antideriv::detail
