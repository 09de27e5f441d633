#include "enclose/weight.hpp"

#include "exact/coprime.hpp"

namespace antideriv::detail {
namespace {

constexpr slong min_ring_bits = 3000;  // Below this the exact equation costs more than it saves.
constexpr double max_power_bits = 50;  // Small multiples of the bound still fit a word.

}  // namespace

std::vector<ComplexBall> roots_with_multiplicity(ExactPolynomial polynomial, slong bits) {
  std::vector<ComplexBall> all;
  if (polynomial.degree() < 1) return all;
  for (const ExactPolynomial& base : coprime_bases({polynomial})) {
    const std::vector<ComplexBall> roots = roots_of(base, bits);
    for (int k = remove_factor(polynomial, base); k > 0; --k)
      all.insert(all.end(), roots.begin(), roots.end());
  }
  return all;
}

bool BallWeight::is_singular(std::size_t factor) const {
  return !factors[factor].exponent.is_zero() ||
         std::any_of(logarithms.begin(), logarithms.end(),
                     [&](const ExactLogarithm& logarithm) { return !logarithm.counts[factor].is_zero(); });
}

Ball BallWeight::count_size(std::size_t factor) const {
  Ball sum;
  for (const ExactLogarithm& logarithm : logarithms)
    sum += abs(logarithm.counts[factor].accurate_ball(plan_bits));
  return sum;
}

slong BallWeight::power_bound() const {
  Ball sum = numerator.degree();
  for (std::size_t j = 0; j < factors.size(); ++j)
    sum += (abs(factors[j].exponent.accurate_ball(plan_bits)) + count_size(j)) * factors[j].base.degree();
  if (!(sum.log2_size() < max_power_bits))
    throw Error(Status::limit, "the exponents are too large beside exp, cos or sin");
  return arf_get_si(&upper_bound(sum).get()->mid, ARF_RND_FLOOR) + 1;
}

std::optional<Ball> BallWeight::clearance(const Ball& from, const Ball& to,
                                          const std::optional<Place::OnRoot>& own) const {
  std::optional<Ball> nearest;
  const auto note = [&](const ComplexBall& root) {
    const Ball distance = abs(roughly({max(max(from - root.re, root.re - to), 0), root.im}));
    nearest = nearest ? min(*nearest, distance) : distance;
  };
  for (std::size_t j = 0; j < factors.size(); ++j) {
    for (std::size_t i = 0; i < roots[j].size() && is_singular(j); ++i) {
      if (!(own && own->base == j && own->root == i)) note(roots[j][i]);
    }
  }
  std::for_each(wave_poles.begin(), wave_poles.end(), note);
  if (nearest && nearest->accurate_bits() < min_plan_bits) throw NeedsPrecision();
  return nearest;
}

bool BallWeight::has_rational_equation() const {
  for (std::size_t j = 0; j < factors.size(); ++j) {
    const auto has_rational_count = [&](const ExactLogarithm& logarithm) {
      return logarithm.counts[j].is_rational();
    };
    if (is_singular(j) && !(factors[j].exponent.is_rational() && detail::is_rational(factors[j].base) &&
                            std::all_of(logarithms.begin(), logarithms.end(), has_rational_count)))
      return false;
  }
  for (const RationalFunction* own : {&wave.exponent, &wave.angle}) {
    if (!own->is_zero() && !(is_rational(own->top()) && is_rational(own->bottom()))) return false;
  }
  return wave.rate.is_rational() && wave.frequency.is_rational() &&
         std::all_of(phase_factors.begin(), phase_factors.end(),
                     [](const auto& phase) { return phase.x.im.is_rational(); });
}

std::optional<AtomRing> BallWeight::ring_at(const Exact& centre, slong bits) const {
  if (!logarithms.empty() || !phase_factors.empty() || wave.oscillates() || !wave.is_linear() ||
      bits < min_ring_bits)
    return std::nullopt;
  std::vector<Exact> numbers{centre, wave.rate};
  for (const Factor<Exact>& factor : factors) {
    if (factor.exponent.is_zero()) continue;
    numbers.push_back(factor.exponent);
    numbers.insert(numbers.end(), factor.base.coefficients().begin(), factor.base.coefficients().end());
  }
  return AtomRing::of(numbers);
}

BallWeight BallWeight::mirrored() const {
  BallWeight image = *this;
  image.numerator = numerator.shifted(0, -1);
  for (Factor<Exact>& factor : image.factors) factor.base = factor.base.shifted(0, -1);
  for (auto& group : image.roots) {
    for (ComplexBall& root : group) root = -root;
  }
  for (ComplexBall& pole : image.wave_poles) pole = -pole;
  if (!wave.is_linear()) {
    image.wave.exponent = wave.exponent.of({0, -1});
    image.wave.angle = wave.angle.of({0, -1});
  }
  if (wave_degree % 2 == 1) {
    image.wave.rate = -wave.rate;
    image.wave.frequency = -wave.frequency;
  }
  return image;
}

BallWeight BallWeight::inverted() const {
  BallWeight image{numerator.reversed(), {}, {}, {}};
  Exact order = -2 - numerator.degree();
  for (std::size_t j = 0; j < factors.size(); ++j) {
    order += -factors[j].exponent * factors[j].base.degree();
    // The base y itself becomes 1.
    const ExactPolynomial base = factors[j].base.reversed();
    image.factors.push_back({base, base.degree() == 0 ? 0 : factors[j].exponent});
    image.roots.emplace_back();
    for (const ComplexBall& root : roots[j]) {
      if (!(root == 0))
        image.roots.back().push_back(is_real(root) ? ComplexBall(Ball(1) / root.re)
                                                   : conj(root) / norm(root));
    }
  }
  image.factors.push_back({{0, 1}, order});
  image.roots.push_back({0});
  if (!wave.is_linear()) {
    image.wave = {
        0, 0, 0, wave.phase, wave.is_sine, wave.exponent.of({1}, {0, 1}), wave.angle.of({1}, {0, 1})};
    const slong bits =
        wave_poles.empty() ? plan_bits : std::max(wave_poles[0].re.bits(), wave_poles[0].im.bits());
    image.wave_poles = roots_with_multiplicity(WaveSlope(image.wave).bottom, bits);
  }
  for (ExactLogarithm logarithm : logarithms) {
    Exact growth;
    for (std::size_t j = 0; j < factors.size(); ++j) {
      growth += logarithm.counts[j] * factors[j].base.degree();
      if (image.factors[j].base.degree() == 0) logarithm.counts[j] = 0;
    }
    logarithm.counts.push_back(-growth);
    image.logarithms.push_back(std::move(logarithm));
  }
  return image;
}

}  // namespace antideriv::detail
