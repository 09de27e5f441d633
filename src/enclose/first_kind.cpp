#include "enclose/first_kind.hpp"

namespace antideriv::detail {
namespace {

/// A quadratic, as near v^2 + 2 mixed v u + far u^2 in the ends' weights v and u.
struct EndValues {
  Ball near, mixed, far;

  [[nodiscard]] Ball span() const { return sqrt(near * far) + mixed; }
};

Ball pairing(const EndValues& p, const EndValues& q) {
  return ldexp(p.near * q.far + p.far * q.near - ldexp(p.mixed * q.mixed, 1), 1);
}

// The radicand's two real quadratic factors, without their leads. Neighbouring real roots go together, and a
// cubic's last one with infinity. An infinite limit is the point (1 : 0).
std::vector<EndValues> quadratic_factors(const BallWeight& weight, const Place& from, const Place& to,
                                         slong bits) {
  struct Line {
    Ball root, near, far;
  };
  const Ball far_weight = to.infinite == 0 ? 1 : 0;
  std::vector<Line> lines;
  std::vector<EndValues> factors;
  for (std::size_t j = 0; j < weight.factors.size(); ++j) {
    for (std::size_t i = 0; i < weight.roots[j].size() && !weight.factors[j].exponent.is_zero(); ++i) {
      const ComplexBall& root = weight.roots[j][i];
      const auto offset = [&](const Place& end) {
        const bool is_on = end.on && end.on->base == j && end.on->root == i;
        return (end.infinite != 0 ? 1 : is_on ? 0 : end.ball - root.re).with_bits(bits);
      };
      const Ball near = offset(from);
      const Ball far = offset(to);
      if (is_real(root)) {
        lines.push_back({root.re, abs(near), abs(far)});
      } else if (root.im.is_positive()) {
        const Ball height = root.im.with_bits(bits) * root.im.with_bits(bits);
        factors.push_back(
            {near * near + height, near * far + height * far_weight, far * far + height * far_weight});
      }
    }
  }
  std::sort(lines.begin(), lines.end(),
            [](const Line& a, const Line& b) { return arf_cmp(&a.root.get()->mid, &b.root.get()->mid) < 0; });
  if (lines.size() % 2 == 1) lines.push_back({0, 1, far_weight});
  for (std::size_t k = 0; k < lines.size(); k += 2) {
    const Line& a = lines[k];
    const Line& b = lines[k + 1];
    factors.push_back({a.near * b.near, ldexp(a.near * b.far + a.far * b.near, -1), a.far * b.far});
  }
  return factors;
}

// RF(t^2, t^2 + c^2, t^2 + a^2) keeps its value under a step of the AGM of a and b = sqrt(a^2 - c^2), with
// the mean of t and sqrt(t^2 + c^2) for t (DLMF 19.36(ii)). With c = 0 it is asinh(a / t) / a; and RF falls
// with each argument and has degree -1/2, so c changes that by less than the factor c^2 / t^2.
std::optional<Ball> landen_rf(std::array<Ball, 3> x) {
  std::sort(x.begin(), x.end(),
            [](const Ball& a, const Ball& b) { return arf_cmp(&a.get()->mid, &b.get()->mid) < 0; });
  if (!(x[0] < x[1] && x[1] < x[2])) return std::nullopt;
  Ball t = sqrt(x[0]);
  Ball a = sqrt(x[2] - x[0]);
  Ball b = sqrt(x[2] - x[1]);
  Ball c_squared = x[1] - x[0];
  constexpr int max_steps = 200;  // The logarithms of the precision and of a / b's exponent.
  for (int step = 0; step < max_steps; ++step) {
    t = ldexp(t + sqrt(t * t + c_squared), -1);
    const Ball product = a * b;
    a = ldexp(a + b, -1);
    const Ball c = ldexp(c_squared / a, -2);
    c_squared = c * c;
    if (const Ball share = c_squared.with_bits(32) / (t.with_bits(32) * t.with_bits(32));
        share.log2_size() < -static_cast<double>(a.bits())) {
      Ball value = (a / t).apply(arb_asinh) / a;
      value.widen(value.with_bits(32) * share);
      return value;
    }
    b = sqrt(product);
  }
  return std::nullopt;
}

}  // namespace

bool is_first_kind(const BallWeight& weight) {
  int degree = 0;
  for (const Factor<Exact>& factor : weight.factors) {
    if (factor.exponent.is_zero()) continue;
    if (!(factor.exponent == Exact(-1, 2))) return false;
    degree += factor.degree();
  }
  return (degree == 3 || degree == 4) && weight.numerator.degree() == 0 && !weight.wave.varies() &&
         !weight.wave.oscillates();
}

// 4 RF(U, U + D12 - V, U + D12 + V) with V^2 = D12^2 - D11 D22, DLMF 19.29.24.
std::optional<Ball> first_kind_integral(const BallWeight& weight, const Place& from, const Place& to,
                                        slong bits) {
  const std::vector<EndValues> factors = quadratic_factors(weight, from, to, bits);
  if (factors.size() != 2) return std::nullopt;
  const EndValues& p = factors[0];
  const EndValues& q = factors[1];
  const Ball u = ldexp(p.span() * q.span(), 2);
  const Ball mixed = pairing(p, q);
  const Ball square = mixed * mixed - pairing(p, p) * pairing(q, q);
  if (!square.is_positive()) return std::nullopt;
  const Ball v = sqrt(square);
  const bool is_complete = (p.near == 0 && p.far == 0) || (q.near == 0 && q.far == 0);
  const Ball least = is_complete ? Ball().with_bits(bits) : u + mixed - v;
  if (!is_complete && !least.is_positive()) return std::nullopt;
  const std::optional<Ball> rf = landen_rf({u, least, u + mixed + v});
  if (!rf) return std::nullopt;
  Exact lead = 1;
  for (const Factor<Exact>& factor : weight.factors)
    lead *= factor.exponent.is_zero() ? 1 : abs(factor.base.lead());
  const Ball width = to.infinite == 0 ? (to.ball - from.ball).with_bits(bits) : 1;
  return ldexp(*rf, 2) * width * weight.numerator[0].accurate_ball(bits) / sqrt(lead.accurate_ball(bits));
}

}  // namespace antideriv::detail
