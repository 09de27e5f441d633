#include "enclose/cancellation.hpp"

namespace antideriv::detail {
namespace {

// exp(-10^9) is short to write, but no precision is that high.
constexpr double max_magnitude_bits = 20'000;

// The s with f(-u) = s f(u): 1, -1, or 0 if there is none.
int polynomial_parity(const ExactSum& sum, const SmallVector<Exact, 5>& coefficients) {
  if (sum.variable.sign_below_zero >= 0) return sum.variable.sign_below_zero;
  std::array<bool, 2> has_power{};
  for (std::size_t k = 0; k < coefficients.size(); ++k)
    has_power[k % 2] = has_power[k % 2] || !coefficients[k].is_zero();
  return !has_power[1] ? 1 : !has_power[0] ? -1 : 0;
}

// The same for the product of the nodes with this parent.
int product_parity(const ExactSum& sum, const ExactTerm& term, std::size_t parent) {
  int product = 1;
  for (std::size_t n = 0; n < term.nodes.size() && product != 0; ++n) {
    const auto& node = term.nodes[n];
    if (node.parent != parent) continue;
    const int base = node.kind == BaseKind::variable ? -1
                     : node.kind == BaseKind::group  ? product_parity(sum, term, n)
                                                     : polynomial_parity(sum, node.coefficients);
    if (node.logarithms > 0 && base < 0 && node.branch == Branch::principal) return 0;
    if (base >= 0 || node.branch == Branch::odd) {
      product *= base;
    } else if (node.branch == Branch::principal) {
      product *= !node.exponent.is_whole() ? 0 : (node.exponent / 2).is_whole() ? 1 : -1;
    }
  }
  return product;
}

}  // namespace

slong input_bits(const Exact& number) {
  if (number.is_rational()) return 2 * static_cast<slong>(fmpq_height_bits(number.ratio()));
  const double magnitude = std::min(std::abs(number.ball(64).log2_size()), max_magnitude_bits);
  return 2 * static_cast<slong>(std::max(
                 magnitude,
                 std::min(bits_per_digit * static_cast<double>(number.text().size()), max_magnitude_bits)));
}

slong input_bits(const ExactSum& sum, const Extended& from, const Extended& to) {
  slong largest = std::max({input_bits(from.value), input_bits(to.value), input_bits(sum.variable.offset)});
  for (const ExactTerm& term : sum.terms) {
    largest = std::max(
        {largest, input_bits(term.wave.rate), input_bits(term.wave.frequency), input_bits(term.wave.phase)});
    for (const auto& node : term.nodes) {
      largest = std::max(largest, input_bits(node.exponent));
      for (const Exact& coefficient : node.coefficients) largest = std::max(largest, input_bits(coefficient));
    }
  }
  return largest;
}

// Each integration by parts that leaves no end term gains a factor frequency * length, and a power E allows E
// of them: x^E exp(-x) cos x gives 2^(-E/2) of its scale. Without an end the path moves off the axis up to a
// root z, which gains exp(frequency Im z).
double oscillation_bits(const ExactPart& part, const std::vector<std::vector<ComplexBall>>& roots,
                        const Place& from, const Place& to) {
  if (!part.wave.oscillates()) return 0;
  const Ball frequency = abs(part.wave.frequency.accurate_ball(64));
  const bool is_finite = from.infinite == 0 && to.infinite == 0;
  Ball height;
  for (std::size_t j = 0; j < part.factors.size(); ++j) {
    if (part.factors[j].exponent.is_whole() && part.factors[j].exponent >= 0) continue;
    for (const ComplexBall& root : roots[j]) height = max(height, upper_bound(root.im));
  }
  const Ball length = is_finite                  ? to.ball - from.ball
                      : part.wave.rate.is_zero() ? height
                                                 : Ball(1) / abs(part.wave.rate.accurate_ball(64));
  const double power = total_power({part.numerator, part.factors, 0}) + 1;
  const double off_axis = is_finite ? 0 : bits_per_nat * upper_bound(frequency * height).rough();
  return power * log(upper_bound(frequency * length) + 1).rough() * bits_per_nat + off_axis;
}

bool vanishes_by_symmetry(const ExactSum& sum, const Extended& from, const Extended& to) {
  if (!sum.variable.offset.is_zero() || !(from == Extended{-to.value, -to.infinite})) return false;
  return std::all_of(sum.terms.begin(), sum.terms.end(), [&](const ExactTerm& term) {
    const int wave_parity = term.wave.is_sine ? -1 : 1;
    const Wave<Exact>& wave = term.wave;
    return wave.exponent.of({0, -1}) == wave.exponent && wave.angle.of({0, -1}) == wave.angle * -1 &&
           wave.rate.is_zero() && wave.phase.is_zero() &&
           wave_parity * product_parity(sum, term, no_parent) == -1;
  });
}

}  // namespace antideriv::detail
