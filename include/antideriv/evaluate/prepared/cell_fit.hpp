// Prepares an antiderivative: cuts the range into cells and interpolates the integral on each.
#pragma once

#include <antideriv/evaluate/prepared/cell.hpp>
#include <antideriv/evaluate/singularities.hpp>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/normal/limit_on_root.hpp>
#include <memory>
#include <numbers>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/evaluate/prepared/cell_nodes.hpp>
#include <antideriv/kernel/power.hpp>
#endif

namespace antideriv::detail {

/// An integrand of any class, as a function of the limits. <functional> would add a third of a second to
/// every compilation.
template <class R>
class RangeIntegral {
 public:
  template <class Integral>
  explicit RangeIntegral(const std::shared_ptr<Integral>& integral)
      : integral_(integral), call_([](const void* held, const R& from, const R& to) -> Result<R> {
          return (*static_cast<const Integral*>(held))(from, to);
        }) {}

  Result<R> operator()(const R& from, const R& to) const { return call_(integral_.get(), from, to); }

 private:
  std::shared_ptr<const void> integral_;
  Result<R> (*call_)(const void*, const R&, const R&);
};

template <class R>
class CellFitter {
  using Wide = Twofold<R>;

 public:
  static CellTable<R> prepare(const RangeIntegral<R>& integral, const FloatSum<R>& sum,
                              const Singularities<R>& singularities, const R& from, const R& to,
                              const Resolution<R>& resolution) {
    CellFitter fitter(integral, sum, singularities, resolution);
    std::vector<CellEnd> ends{fitter.end_at(from)};
    const CellEnd last = fitter.end_at(to);
    for (std::size_t i = 0; i < singularities.points.size(); ++i) {
      const auto& point = singularities.points[from < to ? i : singularities.points.size() - 1 - i];
      const bool is_inside = smaller(ends[0].x, last.x) < point.x && point.x < larger(ends[0].x, last.x);
      if (is_inside) ends.push_back({point.x, point.order, true});
    }
    ends.push_back(last);
    fitter.table_.cuts.push_back(ends[0].x.hi);
    fitter.table_.values.push_back(R(0));
    for (std::size_t i = 1; i < ends.size() && !(ends[0].x == last.x); ++i)
      fitter.subdivide(ends[i - 1], ends[i], 0);
    if (to < from) {
      fitter.table_.is_ascending = false;
      std::reverse(fitter.table_.cuts.begin(), fitter.table_.cuts.end());
      std::reverse(fitter.table_.values.begin(), fitter.table_.values.end());
      std::reverse(fitter.table_.cells.begin(), fitter.table_.cells.end());
    }
    return std::move(fitter.table_);
  }

 private:
  // docs/methods.md derives these, or says that they limit the cost.
  static constexpr double max_radius_share = 0.29, max_tail_share = 0.4, max_variation = 12, max_order = 1000;
  static constexpr double max_truncation = 0x1p-51, max_noise = 0x1p-47, same_point = 1e-13;
  static constexpr double min_length = 0x1p-40, min_share = 0x1p-30, sum_ulps = 8;
  static constexpr int max_depth = 200, unfitted_depth = 3, max_cuts = 4000, max_failed_fits = 40;

  struct CellEnd {
    Wide x;
    Wide order = 1;
    bool is_singular = false;  // A root, or infinity.
  };

  CellFitter(const RangeIntegral<R>& integral, const FloatSum<R>& sum, const Singularities<R>& singularities,
             const Resolution<R>& resolution)
      : integral_(integral), terms_(sum), singularities_(singularities), resolution_(resolution) {
    constexpr std::size_t usual_cuts = 16;
    table_.cuts.reserve(usual_cuts);
    table_.values.reserve(usual_cuts);
    table_.cells.reserve(std::same_as<R, double> ? usual_cuts : 0);
  }

  [[nodiscard]] CellEnd end_at(const R& x) const {
    if (!isfinite(x)) return {x, singularities_.tail_order, true};
    for (const auto& point : singularities_.points) {
      if (abs((point.x - x).hi) <= on_root_tolerance(x, resolution_.input_epsilon))
        return {point.x, point.order, true};
    }
    return {x};
  }

  // `near` is the end on the side of the range's start.
  void subdivide(const CellEnd& near, const CellEnd& far, int depth) {
    if (table_.fault) return;
    R middle = middle_of(near.x.hi, far.x.hi);
    bool is_too_long = false;
    if constexpr (std::same_as<R, double>) is_too_long = find_longest_cell(near, far, middle);
    bool may_cut = smaller(near.x.hi, far.x.hi) < middle && middle < larger(near.x.hi, far.x.hi);
    if constexpr (std::same_as<R, double>) {
      const double gap = min(abs(middle - near.x.hi), abs(middle - far.x.hi));
      may_cut = may_cut && gap > min_length * abs(middle) && depth < max_depth && ++attempts_ < max_cuts;
      const bool must_cut = is_too_long || (far.is_singular && (near.is_singular || table_.cells.empty()));
      if (!must_cut && try_fit(near, far)) return;
      // An end that is no plain power is approached by halving.
      const bool is_at_end = near.is_singular || far.is_singular || table_.cells.empty();
      if (!must_cut && is_at_end && ++failed_fits_ % max_failed_fits == 0) may_cut = false;
    } else {
      may_cut = may_cut && depth < unfitted_depth;
    }
    if (!may_cut) return append_unfitted(near, far);
    subdivide(near, {middle}, depth + 1);
    subdivide({middle}, far, depth + 1);
  }

  [[nodiscard]] R middle_of(const R& a, const R& b) const {
    if (isfinite(a) == isfinite(b)) return isfinite(a) ? R(a / 2 + b / 2) : R(0);
    const R sign = (isfinite(a) ? b : a) < 0 ? -1 : 1;
    const R end = (isfinite(a) ? a : b) * sign;
    return sign * (end > 0 ? R(2 * end) : larger<R>(-end, 1));
  }

  // True if a singular point is too near for the polynomial to converge. `cut` then ends the longest cell
  // that it allows, from the singular end or else from the near one.
  bool find_longest_cell(const CellEnd& near, const CellEnd& far, double& cut) const {
    constexpr double shortening = 0.999;  // So that the cell passes this test after rounding.
    const bool is_from_far = far.is_singular && isfinite(near.x.hi);
    const double start = (is_from_far ? far : near).x.hi;
    const double end = (is_from_far ? near : far).x.hi;
    if (!isfinite(start)) {
      double radius = 0;
      for (const Complex<double>& z : singularities_.in_plane) radius = max(radius, abs(z) / max_tail_share);
      const double sign = start < 0 ? -1 : 1;
      if (end * sign > 0 && end * sign >= radius) return false;
      if (isfinite(end) && radius > 0) cut = sign * radius / shortening;
      return true;
    }
    // |z - h| = h / max_radius_share for half the length h, where z is measured from the start in half
    // lengths.
    constexpr double excess = 1 / (max_radius_share * max_radius_share) - 1;
    double share = 1;
    for (const Complex<double>& point : singularities_.in_plane) {
      const auto is_on = [&](const CellEnd& own) {
        return own.is_singular && size_of(point - own.x.hi) <= same_point * size_of(point);
      };
      if (is_on(near) || is_on(far)) continue;
      const Complex<double> z = (point - start) / (end / 2 - start / 2);
      if (size_of(z) < 2 + 2 / max_radius_share)
        share = min(share, (sqrt(z.re * z.re + excess * norm(z)) - z.re) / excess);
    }
    if (share < 1 && share > min_share) cut = start + (end / 2 - start / 2) * (2 * share * shortening);
    return share < 1;
  }

  Result<R> sample(const R& from, const R& to) {
    Result<R> result = integral_(from, to);
    if (!result) table_.fault = result.fault;
    return result;
  }

  void append_unfitted(const CellEnd& near, const CellEnd& far) {
    if constexpr (std::same_as<R, double>)
      table_.cells.push_back({{}, {0, 0, 1, 0, 1, 0, not_a_number<R>(), 0}});
    const Result<R> step = sample(near.x.hi, far.x.hi);
    append(far, step.value, step.estimate);
    record_slope(step.value > step.estimate, step.value < -step.estimate, near.x < far.x);
  }

  void append(const CellEnd& far, const R& step, const R& error) {
    sum_ += step;
    size_ += abs(step);
    table_.error += error + abs(step) * sum_ulps * epsilon<R>();
    table_.cuts.push_back(far.x.hi);
    table_.values.push_back(sum_.hi);
  }

  void record_slope(bool rises, bool falls, bool is_upwards) {
    table_.rises = table_.rises || (is_upwards ? rises : falls);
    table_.falls = table_.falls || (is_upwards ? falls : rises);
  }

  bool try_fit(const CellEnd& near, const CellEnd& far) {
    const CellEnd& origin = far.is_singular ? far : near;
    const double other = (far.is_singular ? near : far).x.hi;
    const bool is_tail = !isfinite(origin.x.hi);
    if (origin.order.hi > max_order) return false;
    const auto [high, low] = is_tail ? Wide(0) : origin.x;
    const double stretch = is_tail ? other : 1 / (other - origin.x).hi;
    CellShape<double> shape{high, low, stretch, is_tail ? 1.0 : 0, origin.order.hi, origin.order.lo, 0, 0};
    const auto& variable = terms_.variable;
    CellFit fit{.noise = no_estimate};
    if (variable.offset == 0 && variable.slope == 1 && variable.power == 1)
      fit = fit_cell(terms_, resolution_, shape, origin.is_singular, other);
    if (isnan(fit.noise)) fit = fit_to_integrals(shape, origin.x.hi);

    double at_origin = 0;
    double step = 0;
    double greatest = 0;
    for (std::size_t k = cell_terms; k-- > 0;) {
      at_origin = fit.coefficients[k] - at_origin;
      step += fit.coefficients[k];
      greatest += abs(fit.coefficients[k]);
    }
    const double scale = min(fit.least, abs(at_origin)) + size_;
    const double allowed = max_truncation * scale + min(fit.noise / 8, max_noise * scale);
    if (!(greatest <= max_variation * scale && fit.truncation <= allowed && fit.noise >= 0)) return false;

    record_slope(fit.rises, fit.falls, other > origin.x.hi);
    if (origin.is_singular) shape.tolerance = on_root_tolerance(high, resolution_.input_epsilon);
    shape.base = sum_.hi;
    append(far, far.is_singular ? -step : step, fit.noise + fit.truncation);
    if (far.is_singular) shape.base = sum_.hi;
    table_.cells.push_back({fit.coefficients, shape});
    return true;
  }

  // Where the kernel has no nodes in x: the integrals up to Chebyshev points, each taken where its x rounds
  // to.
  CellFit fit_to_integrals(const CellShape<double>& shape, double origin) {
    CellFit fit;
    std::array<double, cell_terms> t{};
    Result<double> last;
    for (std::size_t i = 0; i < cell_terms; ++i) {
      const double node = std::cos(std::numbers::pi * (static_cast<double>(i) + 0.5) / cell_terms);
      const double x = shape.position((1 - node) / 2);
      const double d = shape.distance(x);
      const double power = shape.order == 1 ? d
                           : d < 0x1p-1000  ? 0
                                            : power_in_double(d, {shape.order, shape.order_low});
      const Result<double> next = sample(origin, x);
      if (!next || !(power > 0)) return {.noise = no_estimate};
      t[i] = 2 * d - 1;
      fit.coefficients[i] = next.value / power;
      fit.least = min(fit.least, abs(fit.coefficients[i]));
      fit.noise = max(fit.noise, next.estimate / power);
      fit.rises = fit.rises || next.value - last.value > next.estimate + last.estimate;
      fit.falls = fit.falls || last.value - next.value > next.estimate + last.estimate;
      last = next;
    }
    fit.truncation = interpolate(t, fit.coefficients);
    return fit;
  }

  // Turns values into monomial coefficients (Bjoerck and Pereyra); returns the size of the top two
  // Chebyshev coefficients.
  static double interpolate(const std::array<double, cell_terms>& t, std::array<double, cell_terms>& c) {
    constexpr std::size_t top = cell_terms - 1;
    for (std::size_t k = 1; k <= top; ++k) {
      for (std::size_t i = top; i >= k; --i) c[i] = (c[i] - c[i - 1]) / (t[i] - t[i - k]);
    }
    for (std::size_t k = top; k-- > 0;) {
      for (std::size_t i = k; i < top; ++i) c[i] -= t[k] * c[i + 1];
    }
    return ldexp(abs(c[top]) + abs(c[top - 1]) / 2, 1 - static_cast<int>(top));
  }

  const RangeIntegral<R>& integral_;
  const FloatSum<R>& terms_;
  const Singularities<R>& singularities_;
  Resolution<R> resolution_;
  CellTable<R> table_;
  Wide sum_;
  R size_ = 0;
  int attempts_ = 0, failed_fits_ = 0;
};

}  // namespace antideriv::detail
