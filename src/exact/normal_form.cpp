#include "exact/normal_form.hpp"

#include <antideriv/number/limits.hpp>

#include "exact/coprime.hpp"

namespace antideriv::detail {
namespace {

// Cost limits: terms stay apart if a merge adds more to a numerator's degree, or multiplies out a higher
// power.
constexpr int max_merged_degree = 256;
constexpr int max_compared_exponent = 1000;

void multiply(ExactPart& part, const Exact& base, const Exact& exponent) {
  if (base == 1 || exponent.is_zero()) return;
  if ((base.is_rational() || base.has_symbols()) && exponent.is_whole() &&
      abs(exponent) <= max_cofactor_degree) {
    return part.multiply(ExactPolynomial{power(base, exponent)});
  }
  for (ConstantPower& known : part.constants) {
    if (!(known.base == base)) continue;
    known.exponent += exponent;
    return;
  }
  part.constants.push_back({base, exponent});
}

Exact product_of(const std::vector<ConstantPower>& constants) {
  Exact product = 1;
  for (const ConstantPower& constant : constants) product *= power(constant.base, constant.exponent);
  return product;
}

// b's constant over a's, if the parts can share a numerator without making it irrational.
std::optional<Exact> mergeable_ratio(const ExactPart& a, const ExactPart& b) {
  if (!(a.wave.rate == b.wave.rate && a.wave.frequency == b.wave.frequency && a.wave.phase == b.wave.phase &&
        a.wave.exponent == b.wave.exponent && a.wave.angle == b.wave.angle &&
        (a.half_turns - b.half_turns).is_whole() && a.logarithms == b.logarithms)) {
    return std::nullopt;
  }
  bool is_irrational = !is_rational(a.numerator) || !is_rational(b.numerator);
  for (std::size_t j = 0; j < a.factors.size(); ++j) {
    const auto gap = (a.factors[j].exponent - b.factors[j].exponent).small_whole();
    if (!gap || std::abs(*gap) > max_merged_degree / a.factors[j].base.degree()) return std::nullopt;
    is_irrational = is_irrational || !is_rational(a.factors[j].base) || !a.factors[j].exponent.is_rational();
  }
  ExactPart quotient{b.constants, 0, {1}, {}, {}, {}};
  for (const ConstantPower& constant : a.constants) multiply(quotient, constant.base, -constant.exponent);
  for (const ConstantPower& constant : quotient.constants) {
    if (!constant.exponent.has_symbols() && abs(constant.exponent) > max_compared_exponent)
      return std::nullopt;
  }
  const Exact ratio =
      quotient.constant() * quotient.numerator[0] * power(Exact(-1), a.half_turns - b.half_turns);
  return ratio.is_rational() || is_irrational ? std::optional(ratio) : std::nullopt;
}

// A factor that was not written is turned so that it is positive near 0 for positive parameters.
ExactPolynomial in_written_scale(const ExactPolynomial& base, const std::vector<ExactPolynomial>& written) {
  for (const ExactPolynomial& given : written) {
    if (given.degree() == base.degree() && (given % base).is_zero()) return given;
  }
  return (base[0].is_zero() ? base.lead() : base[0]).text().starts_with('-') ? -base : base;
}

// Cancels what the numerator shares with a singular factor, and absorbs the factors that are polynomials.
void simplify(ExactPart& part) {
  for (Factor<Exact>& factor : part.factors) {
    if (const auto whole = factor.exponent.small_whole(); whole && *whole >= 0) {
      if (*whole == 0 || *whole > max_cofactor_degree / factor.base.degree()) continue;
      part.multiply(whole_power(factor.base, *whole));
      factor.exponent = 0;
      continue;
    }
    while (!factor.exponent.is_zero() && part.numerator_degree() >= factor.base.degree() &&
           (part.numerator % factor.base).is_zero() && (part.sine_numerator % factor.base).is_zero()) {
      part.numerator = part.numerator / factor.base;
      part.sine_numerator = part.sine_numerator / factor.base;
      factor.exponent += 1;
    }
  }
}

}  // namespace

Exact ExactPart::constant() const {
  return product_of(constants);
}

int ExactPart::trend(int infinite) const {
  if (wave.is_linear()) return wave.rate.sign() * (wave_degree % 2 == 1 ? infinite : 1);
  const int growth = wave.exponent.growth();
  return growth == 0 ? 0 : wave.exponent.top().lead().sign() * (growth % 2 == 1 ? infinite : 1);
}

Exact ExactLogarithm::constant() const {
  return product_of(constants);
}

std::vector<ExactPart> with_real_logarithms(std::vector<ExactPart> parts) {
  for (std::size_t n = 0; n < parts.size(); ++n) {
    for (std::size_t i = 0; i < parts[n].logarithms.size(); ++i) {
      const Exact turns = std::exchange(parts[n].logarithms[i].half_turns, 0);
      if (turns.is_zero()) continue;
      ExactPart next = parts[n];
      const int whole = next.logarithms[i].power;
      for (int& power = next.logarithms[i].power; power > 0;) {
        next.multiply({turns * power / (whole - power + 1)});
        multiply(next, Exact::pi(), 1);
        next.half_turns += Exact(1, 2);
        --power;
        parts.push_back(next);
      }
    }
    std::erase_if(parts[n].logarithms, [](const ExactLogarithm& logarithm) { return logarithm.power == 0; });
  }
  return parts;
}

ExactForm::ExactForm(ExactSum sum, int side, bool as_written) : sum_(std::move(sum)), side_(side) {
  std::vector<ExactPolynomial> singular;
  std::vector<ExactPolynomial> written;  // Those with fractional powers first.
  if (!is_whole_line()) singular.push_back({0, 1});
  for (const ExactTerm& term : sum_.terms) {
    nodes_.emplace_back();
    for (const auto& node : term.nodes) {
      ExactPolynomial base(std::vector<Exact>(node.coefficients.begin(), node.coefficients.end()));
      if (side < 0 && sum_.variable.sign_below_zero < 0) base = base.shifted(0, -1);
      if (node.kind == BaseKind::variable) base = {0, side};
      const auto whole = node.exponent.small_whole();
      const bool is_cofactor = node.kind == BaseKind::polynomial && node.parent == no_parent &&
                               base.degree() > 0 && node.logarithms == 0 &&
                               node.branch == Branch::principal && whole && *whole > 0 &&
                               (*whole == 1 || *whole <= max_cofactor_degree / base.degree());
      if (!is_cofactor) singular.push_back(base);
      if (as_written)
        written.insert(whole && node.parent == no_parent ? written.end() : written.begin(), base);
      nodes_.back().push_back({std::move(base), {}, is_cofactor});
    }
  }
  bases_ = coprime_bases(singular);
  for (std::size_t j = is_whole_line() ? 0 : 1; j < bases_.size() && as_written; ++j)
    bases_[j] = in_written_scale(bases_[j], written);
  for (auto& term : nodes_) {
    for (Decomposed& node : term) {
      for (const ExactPolynomial& base : bases_)
        node.counts.push_back(node.is_cofactor ? 0 : remove_factor(node.rest, base));
    }
  }
}

Extended ExactForm::y_at(const Extended& x) const {
  const auto& variable = sum_.variable;
  if (x.infinite != 0) {
    const int sign = x.infinite * variable.slope.sign() * side_;
    return {0, is_whole_line() || sign > 0 ? sign : 0};
  }
  const Exact u = (variable.offset + variable.slope * x.value) * side_;
  if (is_whole_line()) return {u};
  return {u.sign() > 0 ? power(u, variable.power) : 0};
}

Ball ExactForm::x_at(const Ball& y) const {
  const auto& variable = sum_.variable;
  const Ball u = is_whole_line() || y == 0 ? y : power(y, 1 / variable.power);
  return (u * side_ - variable.offset.ball(y.bits())) / variable.slope.ball(y.bits());
}

std::vector<ExactPart> ExactForm::parts_at(const Exact& y, std::size_t first, std::size_t end) const {
  std::vector<int> signs;
  for (const ExactPolynomial& base : bases_) signs.push_back(base(y).sign());
  return parts(
      signs, [](const Exact& constant) { return constant.sign(); }, first, end);
}

std::vector<ExactPart> ExactForm::parts(const std::vector<int>& signs, const SignOf& sign_of) const {
  return parts(signs, sign_of, 0, sum_.terms.size());
}

std::vector<ExactPart> ExactForm::parts(const std::vector<int>& signs, const SignOf& sign_of,
                                        std::size_t first, std::size_t end) const {
  std::vector<ExactPart> parts;
  for (std::size_t t = first; t < end; ++t) merge_into(parts, part_of(t, signs, sign_of), mergeable_ratio);
  std::erase_if(parts, [](const ExactPart& part) { return part.numerator_degree() < 0; });
  for (ExactPart& part : parts) simplify(part);
  return parts;
}

ExactPart ExactForm::part_of(std::size_t t, const std::vector<int>& signs, const SignOf& sign_of) const {
  const ExactTerm& term = sum_.terms[t];
  const auto& variable = sum_.variable;
  ExactPart part;
  part.numerator = {1 / (variable.power * variable.slope * sign_of(variable.slope))};
  if (term.wave.is_sine) std::swap(part.numerator, part.sine_numerator);
  for (std::size_t j = 0; j < bases_.size(); ++j) part.factors.push_back({bases_[j] * signs[j], 0});
  if (!is_whole_line()) part.factors[0].exponent = 1 / variable.power - 1;

  std::vector<char> is_negative(term.nodes.size(), 0);
  std::vector<Exact> units(term.nodes.size(), 1);
  for (std::size_t n = 0; n < term.nodes.size(); ++n) {
    const Decomposed& node = nodes_[t][n];
    if (term.nodes[n].kind == BaseKind::group) continue;
    const Exact exponent = total_exponent(term, n);
    if (node.is_cofactor) {
      part.multiply(whole_power(node.rest, exponent.to_int()));
      continue;
    }
    Exact unit = node.rest[0];
    for (std::size_t j = 0; j < bases_.size(); ++j) {
      if (node.counts[j] == 0) continue;
      part.factors[j].exponent +=
          exponent * node.counts[j] / (term.nodes[n].kind == BaseKind::variable ? variable.power : 1);
      if (signs[j] < 0 && node.counts[j] % 2 == 1) unit = -unit;
    }
    is_negative[n] = sign_of(unit) < 0 ? 1 : 0;
    units[n] = is_negative[n] != 0 ? -unit : unit;
    multiply(part, units[n], exponent);
  }
  const auto principal = [](const Exact& turns) { return turns + 2 * ((1 - turns) / 2).floor(); };
  const auto turns_of = [&](std::size_t top) {
    return principal(half_turns_of(
        term, [&](std::size_t n) { return is_negative[n] != 0; }, principal, top));
  };
  part.half_turns = turns_of(no_parent);
  for (std::size_t top = 0; top < term.nodes.size(); ++top) {
    if (term.nodes[top].logarithms == 0) continue;
    ExactLogarithm logarithm{
        {}, std::vector<Exact>(bases_.size()), turns_of(top), term.nodes[top].logarithms, {}};
    append_subtree(term, top, logarithm.written);
    for (std::size_t n = top; n < term.nodes.size(); ++n) {
      const Exact share = exponent_within(term, n, top);
      if (term.nodes[n].kind == BaseKind::group || share.is_zero()) continue;
      if (!(units[n] == 1)) logarithm.constants.push_back({units[n], share});
      const Exact in_y = term.nodes[n].kind == BaseKind::variable ? share / variable.power : share;
      for (std::size_t j = 0; j < bases_.size(); ++j) logarithm.counts[j] += in_y * nodes_[t][n].counts[j];
    }
    part.logarithms.push_back(std::move(logarithm));
  }

  // x = (side y^q - offset) / slope
  if (term.wave.varies() || !term.wave.offset.is_zero()) {
    const Exact origin = -variable.offset / variable.slope;
    const Exact stretch = side_ / variable.slope;
    part.wave = {term.wave.rate * stretch, 0, term.wave.frequency * stretch,
                 term.wave.phase + term.wave.frequency * origin};
    if (term.wave.varies()) part.wave_degree = (1 / variable.power).to_int();
    multiply(part, exp(Exact(1)), term.wave.offset + term.wave.rate * origin);
    if (!term.wave.is_linear()) {
      const ExactPolynomial rise = ExactPolynomial::monomial(1, std::exchange(part.wave_degree, 1));
      const ExactPolynomial x = ExactPolynomial{origin} + rise * stretch;
      part.wave.exponent =
          term.wave.exponent.of(x) + RationalFunction(rise * std::exchange(part.wave.rate, 0));
      part.wave.angle =
          term.wave.angle.of(x) + RationalFunction(rise * std::exchange(part.wave.frequency, 0));
    }
  }
  return part;
}

std::vector<int> sides_of(const ExactSum& sum, const Extended& from, const Extended& to) {
  if (sum.variable.power == 1) return {1};
  const Extended origin{-sum.variable.offset / sum.variable.slope};
  const int above = sum.variable.slope.sign();
  std::vector<int> sides;
  if (from < origin) sides.push_back(-above);
  if (origin < to) sides.push_back(above);
  return sides;
}

double total_power(const Product<Exact>& product) {
  double sum = product.numerator.degree();
  for (const Factor<Exact>& factor : product.factors) {
    sum += std::abs((factor.exponent.has_symbols() ? factor.exponent.floor() : factor.exponent).rough()) *
           factor.base.degree();
  }
  return sum;
}

}  // namespace antideriv::detail
