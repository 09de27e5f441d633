#include "reduce/trials.hpp"

#include <numeric>

#include "exact/real_factors.hpp"
#include "formula/adaptive_gauss.hpp"
#include "formula/expression_of.hpp"

namespace antideriv::detail {
namespace {

// The trials reach this far, and twice as far as the farthest root. Parameters of size 0.3 to 3 put most
// roots inside.
constexpr double window = 12;
// Roots beyond this size or its inverse count as infinity or zero.
constexpr double max_root = 1e40;
// Roots closer than this share of their size count as one, as the integrand may cancel in double between
// them.
constexpr double min_root_gap = 2e-3;
// The distances of a stretch's points from a root grow by this factor at most, which the quadrature can
// follow.
constexpr double max_distance_ratio = 300;
// A wrong branch or a jump is of the size of the formula's terms, far above these shares of the integral's
// scale.
constexpr double agreement = 1e-8;
constexpr double agreement_across_root = 5e-3;
// With a larger radius than this share of the scale, agreement shows nothing.
constexpr double max_radius = 1e-4;
// The quadrature's tolerance, and that of a second try before a trial fails.
constexpr double first_tolerance = 1e-6;
constexpr double final_tolerance = 1e-11;
// Beyond this and its inverse, the quadrature may overflow or underflow.
constexpr double max_scale = 1e250;
// Up to this many parameters, every pattern of signs comes once before any comes again.
constexpr std::size_t max_enumerated_signs = 10;

}  // namespace

Trials::Trials(const Resolved& names, const ExactSum& sum)
    : variable_(names.variable),
      parameters_(names.parameters),
      integrand_(program_.add(names.tree, variable_name)),
      offset_(add(expression_of(sum.variable.offset, {}))),
      slope_(add(expression_of(sum.variable.slope, {}))),
      power_(add(expression_of(sum.variable.power, {}))),
      random_(1) {  // NOLINT(cert-msc51-cpp): the same question must get the same answer.
  const ExactForm form(sum, 1, true);
  for (const ExactPolynomial& base : form.bases()) {
    std::vector<Program::Slot> coefficients;
    const int stride = base[0].is_zero() ? 1 : stride_of(base);
    const ExactPolynomial inner = every_nth(base, stride);
    for (const Exact& c : inner.coefficients()) coefficients.push_back(add(expression_of(c, {})));
    for (const Program::Slot root : program_.add_roots(coefficients)) roots_.emplace_back(root, stride);
  }
  sign_patterns_.resize(std::size_t{1} << std::min(parameters_.size(), max_enumerated_signs));
  std::iota(sign_patterns_.begin(), sign_patterns_.end(), 0);
  for (std::size_t i = sign_patterns_.size() - 1; i > 1; --i)
    std::swap(sign_patterns_[i], sign_patterns_[1 + random_() % i]);
}

// The standard's distributions differ between libraries.
double Trials::uniform(double low, double high) {
  return low + (high - low) * std::ldexp(static_cast<double>(random_() >> 40U), -24);
}

const std::vector<Trials::Trial>& Trials::of_draw(std::size_t draw) {
  while (draws_.size() <= draw) add_draw();
  if (draws_[draw].points.empty()) add_trials(draws_[draw], draw);
  return draws_[draw].trials;
}

bool Trials::holds_at(std::size_t draw, Program::Slot condition) {
  while (draws_.size() <= draw) add_draw();
  const std::complex<double> value = draws_[draw].evaluation.in_double(condition, 0);
  return value.imag() == 0 && value.real() > 0;
}

std::vector<double> Trials::real_roots(Draw& draw) const {
  const auto value = [&](Program::Slot slot) { return draw.evaluation.in_double(slot, 0); };
  std::vector<double> roots;
  for (const auto& [slot, stride] : roots_) {
    const std::complex<double> y = value(slot);
    if (y.imag() != 0) continue;
    const double power = value(power_).real() * stride;
    const double size = y == 0.0 ? 0 : std::pow(std::abs(y), 1 / power);
    for (const double u : {size, -size}) {
      const bool is_root =
          u < 0 ? std::floor(power) == power && (std::fmod(power, 2) == 0) == (y.real() > 0) : y.real() >= 0;
      const double x = (u - value(offset_).real()) / value(slope_).real();
      if (is_root && std::abs(x) < max_root) roots.push_back(std::abs(x) * max_root < 1 ? 0 : x);
    }
  }
  std::sort(roots.begin(), roots.end());
  const auto are_close = [](double low, double high) { return high - low <= min_root_gap * std::abs(high); };
  roots.erase(std::unique(roots.begin(), roots.end(), are_close), roots.end());
  return roots;
}

// The integrand grows no faster than the power -0.06 of the distance.
bool Trials::is_bounded(Draw& draw, double root, double margin) const {
  const auto size = [&](double offset) {
    return abs(draw.evaluation.at(integrand_, Ball::of_double(root + offset)));
  };
  const auto is_bounded_on = [&](double side) { return size(side * 1e-8) * 3 < size(side * 1e-6) * 4; };
  return is_bounded_on(margin) && is_bounded_on(-margin);
}

void Trials::add_draw() {
  const std::size_t number = draws_.size();
  const std::uint64_t signs =
      sign_patterns_[number % sign_patterns_.size()] | (number == 0 ? 0 : random_() << max_enumerated_signs);
  std::map<std::string, double> parameters;
  double positive = 0;
  for (std::size_t i = 0; i < parameters_.size(); ++i) {
    const bool is_negative = (signs >> (i % 64) & 1U) != 0;
    parameters[parameters_[i]] = (is_negative ? -0.3 : 0.3) * std::pow(10, uniform(0, 1));
    positive += is_negative ? 0 : 1.0 / static_cast<double>(parameters_.size());
  }
  draws_.push_back({{program_, parameters, {.functions = Accuracy::in_double}}, parameters, positive});
}

void Trials::add_trials(Draw& draw, std::size_t number) {
  std::vector<double> ends = real_roots(draw);
  const double reach = ends.empty() ? window : std::max({window, -2 * ends.front(), 2 * ends.back()});
  ends.insert(ends.begin(), -reach);
  ends.push_back(reach);
  // How near the points come to each end: well inside its distance from the next one.
  std::vector<double> margins;
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const double below = i == 0 ? HUGE_VAL : ends[i] - ends[i - 1];
    const double above = i + 1 == ends.size() ? HUGE_VAL : ends[i + 1] - ends[i];
    margins.push_back(std::min({below, above, std::max(1.0, std::abs(ends[i]))}) * uniform(0.01, 0.03));
  }
  const auto add_point = [&](double x) {
    draw.trials.push_back({number, draw.points.size() - 1, std::nullopt});
    draw.points.push_back(x);
  };
  for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
    const double low = ends[i];
    const double high = ends[i + 1];
    if (i > 0) draw.trials.push_back({number, draw.points.size() - 1, low});
    draw.points.push_back(low + margins[i]);
    // The middle point stays near the roots, where the formula's terms change most.
    const double near = std::min(high - low, std::max(4.0, reach / window)) * uniform(0.3, 0.7);
    const double middle = i == 0 ? high - near : low + near;
    for (double distance = margins[i] * max_distance_ratio; distance < (middle - low) / 2;
         distance *= max_distance_ratio)
      add_point(low + distance);
    add_point(middle);
    const double steps =
        std::floor(std::log((high - middle) / 2 / margins[i + 1]) / std::log(max_distance_ratio));
    for (double k = std::max(steps, 0.0); k >= 0; --k)
      add_point(high - margins[i + 1] * std::pow(max_distance_ratio, k));
  }
}

Trials::Reference Trials::quadrature(const Trial& trial, double tolerance) {
  Draw& draw = draws_[trial.draw];
  const auto integrand = [&](double x) { return draw.evaluation.in_double(integrand_, x); };
  const double from = draw.points[trial.point];
  const double to = draw.points[trial.point + 1];
  Reference sum;
  const auto add_integral = [&](const auto& function, double low, double high, int depth) {
    const GaussIntegral part = adaptive_gauss(function, low, high, tolerance, depth);
    sum = {sum.integral + part.value, sum.scale + part.scale};
  };
  if (!trial.root) {
    add_integral(integrand, from, to, 12);
    return sum;
  }
  // x = root + t^3 (end - root) smooths the power at the root. The last 1/2000 is left out, as it may cancel.
  constexpr double first_t = 0.08;
  for (const double end : {from, to}) {
    const double length = end - *trial.root;
    const auto smoothed = [&](double t) {
      return integrand(*trial.root + t * t * t * length) * (3 * t * t * std::abs(length));
    };
    add_integral(smoothed, first_t, 1, 0);
  }
  return sum;
}

// Where the integrand leaves the range of double, a central difference in balls stands in for the quadrature.
Outcome Trials::compare_derivative(const Trial& trial, Program::Slot formula) {
  if (trial.root) return Outcome::unknown;
  const Draw& draw = draws_[trial.draw];
  Evaluation evaluation(program_, draw.parameters, {.bits = 512});
  const Ball x = Ball::of_double(draw.points[trial.point]).with_bits(512);
  const Ball step = ldexp(Ball(1), -80);
  const ComplexBall wanted = evaluation.at(integrand_, x) * ComplexBall(step * 2);
  const Ball gap = abs(evaluation.at(formula, x + step) - evaluation.at(formula, x - step) - wanted);
  const Ball tolerance = abs(wanted) * Ball::of_double(agreement);
  return gap < tolerance ? Outcome::passes : tolerance < gap ? Outcome::fails : Outcome::unknown;
}

Outcome Trials::compare(const Trial& trial, Program::Slot formula) {
  Draw& draw = draws_[trial.draw];
  Reference reference = quadrature(trial, first_tolerance);
  if (!(reference.scale > 1 / max_scale && reference.scale < max_scale))
    return compare_derivative(trial, formula);
  const auto value = [&](std::size_t point) -> const ComplexBall& {
    const auto [known, is_new] = draw.values.try_emplace({formula, point});
    if (is_new) known->second = draw.evaluation.at(formula, Ball::of_double(draw.points[point]));
    return known->second;
  };
  const ComplexBall difference = value(trial.point + 1) - value(trial.point);
  if (!is_finite(difference)) return Outcome::fails;
  const double radius = mag_get_d(&difference.re.get()->rad) + mag_get_d(&difference.im.get()->rad);
  if (!(radius < reference.scale) && !trial.root) return Outcome::unknown;
  const auto agrees = [&] {
    return std::abs(to_double(difference) - reference.integral) <=
           (trial.root ? agreement_across_root : agreement) * reference.scale + 10 * radius;
  };
  if (!agrees()) reference = quadrature(trial, final_tolerance);
  if (!agrees()) return Outcome::fails;
  return radius <= max_radius * reference.scale ? Outcome::passes : Outcome::unknown;
}

Outcome Trials::outcome(const Trial& trial, Program::Slot formula) {
  const auto [known, is_new] = draws_[trial.draw].outcomes.try_emplace({formula, trial.point});
  if (is_new) {
    Draw& draw = draws_[trial.draw];
    const bool has_integral =
        !trial.root || is_bounded(draw, *trial.root, draw.points[trial.point + 1] - *trial.root);
    known->second = has_integral ? compare(trial, formula) : Outcome::unknown;
  }
  return known->second;
}

int Trials::sign(const Trial& trial, Program::Slot condition) {
  Draw& draw = draws_[trial.draw];
  const auto sign_at = [&](std::size_t point) {
    const auto [known, is_new] = draw.signs.try_emplace({condition, has_variable(condition) ? point : 0});
    if (is_new) {
      const std::complex<double> value = draw.evaluation.in_double(condition, draw.points[point]);
      known->second = value.imag() != 0 ? 0 : value.real() > 0 ? 1 : value.real() < 0 ? -1 : 0;
    }
    return known->second;
  };
  return sign_at(trial.point) == sign_at(trial.point + 1) ? sign_at(trial.point) : 0;
}

bool Trials::is_real(const Trial& trial) {
  Draw& draw = draws_[trial.draw];
  const std::complex<double> value = draw.evaluation.in_double(integrand_, draw.points[trial.point]);
  return !trial.root && std::abs(value.imag()) <= 1e-12 * std::abs(value.real());
}

}  // namespace antideriv::detail
