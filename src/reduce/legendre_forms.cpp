// With s = sin^2 phi, ds / sqrt(s (1 - s) (1 - m s)) is 2 dF; times s it is 2 (dF - dE) / m, and over
// 1 - n s it is 2 dPi.
#include "exact/real_factors.hpp"
#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {
namespace {

// atan2(sine, cosine), without the denominators that they share.
Formula wide_angle(const Formula& sine, const Formula& cosine) {
  Formula common = 1;
  for (const Formula& side : {sine, cosine}) {
    for (const auto& [base, exponent] : (side * common).powers().factors) {
      if (exponent < 0) common = common * raised(base, -exponent);
    }
  }
  return Formula::call("atan2", {sine * common, cosine * common});
}

class LegendreTerms {
 public:
  LegendreTerms(const Exact& m, const Substitution& substitution, const Style& style)
      : m_(m),
        substitution_(substitution),
        has_mirror_poles_(style.has_mirror_poles),
        sine_(substitution.power({0, 1}, Exact(1, 2))),
        cosine_(substitution.power({1, -1}, Exact(1, 2))),
        angle_(style.wide_angles ? wide_angle(sine_, cosine_) : Formula::call("asin", {sine_})) {}

  [[nodiscard]] Formula first() const { return Formula::call("elliptic_f", {angle_, m_}); }
  [[nodiscard]] Formula second() const { return Formula::call("elliptic_e", {angle_, m_}); }

  // Past its pole Pi(n) would be complex. Pi(n) + Pi(m / n) is F plus an atanh: DLMF 19.7.8.
  [[nodiscard]] Formula third(const Complex<Exact>& n) const {
    if (!n.im.is_zero() || (has_mirror_poles_ ? n.re < 1 : substitution_.sign({1, -n.re}) > 0))
      return Formula::call("elliptic_pi", {Formula::of(n), angle_, m_});
    const Formula p = raised((n.re - 1) * (1 - m_ / n.re), Exact(1, 2));
    return first() - third(m_ / n.re) +
           Formula::call("atanh", {substitution_.power({1, -m_}, Exact(1, 2)) * cosine_ / (p * sine_)}) / p;
  }

 private:
  Exact m_;
  const Substitution& substitution_;
  bool has_mirror_poles_;
  Formula sine_, cosine_, angle_;
};

}  // namespace

std::vector<std::pair<ExactPolynomial, ExactPolynomial>> legendre_maps(const Product<Exact>& rest,
                                                                       const Substitution& substitution,
                                                                       const Style& style) {
  // The branch points in their order round the projective line, upwards from the sample.
  std::vector<std::pair<Ball, ExactPolynomial>> ring;
  for (const Factor<Exact>& factor : rest.factors) {
    if (factor.exponent.is_whole()) continue;
    ring.emplace_back(
        Ball(1) / (substitution.sample() - root_of_line(factor.base).ball(substitution.sample().bits())),
        factor.base);
  }
  if (ring.size() == 3) ring.emplace_back(0, ExactPolynomial{1});
  std::sort(ring.begin(), ring.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
  // The neighbour below is the anchor, unless it is at infinity.
  if ((ring[3].second.degree() == 0) != style.other_anchor) std::reverse(ring.begin(), ring.end());
  std::vector<std::pair<ExactPolynomial, ExactPolynomial>> maps;
  const auto add = [&](std::size_t anchor, std::size_t opposite, std::size_t bottom) {
    const auto at_opposite = [&, &other = ring[opposite].second](std::size_t i) {
      return ring[i].second[0] * other[1] - ring[i].second[1] * other[0];
    };
    maps.emplace_back(ring[anchor].second * (at_opposite(bottom) / at_opposite(anchor)), ring[bottom].second);
  };
  add(3, 0, 2);
  // The other choices give m < 0, or start at the other end. With infinity left in place, s is a line.
  for (const std::size_t bottom : {std::size_t{1}, std::size_t{2}}) {
    if (!style.is_short || ring[bottom].second.degree() > 0) continue;
    if (bottom == 1) add(3, 0, bottom);
    add(0, 3, bottom);
  }
  return maps;
}

std::optional<Formula> legendre_form(const Product<Exact>& rest, const Substitution& substitution,
                                     const Style& style) {
  Exact m;
  Exact scale = 1;
  for (const Factor<Exact>& factor : rest.factors) {
    if (factor.exponent.is_whole()) continue;
    const ExactPolynomial& line = factor.base;
    scale *= line[0].is_zero() ? line[1] : line[0];
    if (!line[0].is_zero() && !line(Exact(1)).is_zero()) m = -line[1] / line[0];
  }
  const LegendreTerms terms(m, substitution, style);
  const Terminals<Exact> terminals = split_poles(rest);
  Formula sum = (terminals.polynomial[0] + terminals.polynomial[1] / m) * terms.first() -
                terminals.polynomial[1] / m * terms.second();
  for (const auto& pole : terminals.poles) {
    const ExactPolynomial& base = rest.factors[pole.factor].base;
    if (base.degree() > 2) return std::nullopt;
    for (const Complex<Exact>& root : small_roots(base)) {
      sum = sum + Formula::of(-pole.numerator(root) / (base.derivative()(root) * root)) *
                      terms.third(Complex<Exact>(1) / root);
    }
  }
  return sum * 2 * raised(scale, Exact(-1, 2));
}

}  // namespace antideriv::detail
