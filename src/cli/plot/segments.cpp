#include "cli/plot/segments.hpp"

#include "cli/as_written.hpp"
#include "formula/adaptive_gauss.hpp"
#include "rounded/in_double.hpp"

namespace antideriv::cli {
namespace {

using namespace detail;

PlotSegment from_engines(const Segment& segment) {
  const auto rounded = std::make_shared<const RoundedSegment>(segment);
  PlotSegment own{
      rounded->from, rounded->to, {}, {}, [rounded](double a, double b) { return rounded->integrate(a, b); }};
  for (const auto& point : rounded->singularities.points)
    own.points.push_back({point.x.hi, !is_whole(point.order)});
  for (const Complex<double>& z : rounded->singularities.in_plane) own.in_plane.emplace_back(z.re, z.im);
  return own;
}

// Accurate enough to draw: next to a cut the integrand is taken as a power, whose exponent two values give.
class CellIntegrals {
 public:
  explicit CellIntegrals(const Question& question) : written_(std::make_shared<AsWritten>(question)) {
    const std::vector<Extended>& cuts = written_->cuts();
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      const double x = cuts[i].infinite != 0 ? cuts[i].infinite * HUGE_VAL : cuts[i].value.ball(64).rough();
      exponents_[x] = {i > 0 ? exponent_at(cuts[i], -1) : 0,
                       i + 1 < cuts.size() ? exponent_at(cuts[i], 1) : 0};
    }
  }

  [[nodiscard]] PlotSegment segment() const {
    PlotSegment own{exponents_.begin()->first, exponents_.rbegin()->first, {}, {}, *this};
    for (const auto& [x, sides] : exponents_) {
      if (!std::isfinite(x)) continue;
      const auto is_fractional = [](double e) {
        return std::abs(e) < 100 && std::abs(e - std::round(e)) > 1e-6;
      };
      own.points.push_back({x, is_fractional(sides[0]) || is_fractional(sides[1])});
      own.in_plane.emplace_back(x);
    }
    return own;
  }

  ComplexResult<double> operator()(double a, double b) const {
    if (b < a) return (*this)(b, a);
    for (const bool is_upper : {false, true}) {
      const double end = is_upper ? b : a, other = is_upper ? a : b;
      const auto known = exponents_.find(end);
      if (known == exponents_.end()) continue;
      const double order = (known->second[is_upper ? 0 : 1] + 1) * (std::isfinite(end) ? 1 : -1);
      if (!(order > 1e-6))
        return {.status = Status::divergent,
                .fault = {Status::divergent, "the integral diverges at", true, end}};
      return {.value = at(other) * (std::isfinite(end) ? b - a : std::abs(other)) / order};
    }
    return {.value = adaptive_gauss([&](double x) { return at(x); }, a, b, 1e-6, 4).value};
  }

 private:
  [[nodiscard]] std::complex<double> at(double x) const {
    const std::complex<double> value = written_->in_double(x);
    return std::isfinite(std::abs(value)) ? value : to_double(written_->at(Ball::of_double(x)));
  }

  [[nodiscard]] double exponent_at(const Extended& x, int side) const {
    const auto size = [&](slong bits) {
      const Ball point = x.infinite != 0 ? ldexp(Ball(x.infinite), bits)
                                         : x.value.ball(AsWritten::working_bits) + ldexp(Ball(side), -bits);
      return log(abs(written_->at(point))).rough();
    };
    const double rise = (size(120) - size(60)) / (60 * std::numbers::ln2);
    return !std::isfinite(rise) ? (x.infinite != 0 ? -HUGE_VAL : HUGE_VAL) : x.infinite != 0 ? rise : -rise;
  }

  std::shared_ptr<AsWritten> written_;
  std::map<double, std::array<double, 2>> exponents_;  // Below and above each cut.
};

}  // namespace

std::vector<PlotSegment> plot_segments(const Question& question) {
  const std::optional<Integral> integral = in_own_variable(question);
  if (!integral) return {CellIntegrals(question).segment()};
  std::vector<PlotSegment> segments;
  std::transform(integral->segments.begin(), integral->segments.end(), std::back_inserter(segments),
                 from_engines);
  return segments;
}

}  // namespace antideriv::cli
