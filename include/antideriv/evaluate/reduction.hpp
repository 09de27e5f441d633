// Runs the recurrences on one interval and rounds what they give into a Reduction.
#pragma once

#include <antideriv/evaluate/integrate.hpp>
#include <antideriv/evaluate/singularities.hpp>
#include <antideriv/reduction.hpp>

namespace antideriv::detail {

template <class T, class R, Features Has>
typename Reduction<T>::Part rounded_part(const Part<R, Has>& part, int orientation) {
  const auto reduced = reduce<ReductionField<R, Has>>(part);
  const auto rounded = [](const auto& polynomial, bool is_sine) {
    return polynomial
        .mapped([&](const auto& c) {
          return static_cast<T>(is_sine ? R(-as_complex(c).im.hi) : as_complex(c).re.hi);
        })
        .coefficients();
  };
  const Complex<Twofold<R>> constant = half_turns(part.half_turns, false) * (part.scale.value * orientation);
  const Complex<R> rate = narrow(as_complex(part.rate));
  typename Reduction<T>::Part out{{static_cast<T>(shifted(constant.re.hi, part.scale.exponent)),
                                   static_cast<T>(shifted(constant.im.hi, part.scale.exponent))},
                                  {},
                                  rounded(reduced.algebraic, false),
                                  rounded(reduced.algebraic, true),
                                  rounded(reduced.rest.numerator, false),
                                  rounded(reduced.rest.numerator, true),
                                  static_cast<T>(rate.re),
                                  static_cast<T>(rate.im),
                                  kind_of(branch_weight(part, reduced.rest), split_poles(reduced.rest))};
  for (std::size_t j = 0; j < part.roots.size(); ++j) {
    const auto& factor = part.factors[j];
    out.factors.push_back({rounded(factor.base, false),
                           static_cast<T>((as_complex(factor.exponent).re + 1).hi),
                           static_cast<T>(as_complex(reduced.rest.factors[j].exponent).re.hi)});
  }
  return out;
}

template <class T>
bool is_finite(const typename Reduction<T>::Part& part) {
  T size = abs(part.constant.real()) + abs(part.constant.imag());
  if (size == 0) return false;
  for (const auto* list :
       {&part.algebraic, &part.algebraic_sine, &part.coefficients, &part.coefficients_sine}) {
    for (const T& c : *list) size = larger<T>(abs(c), size);
  }
  return isfinite(size);
}

/// The reduction in the variable that `sum` has, on the interval that holds `at` or starts there.
template <class T, Features Has, class R>
Reduction<T> reduce_in_own_variable(const FloatSum<R>& sum, const R& at, const Resolution<R>& resolution) {
  using Wide = Twofold<R>;
  const auto& variable = sum.variable;
  Limit<R> limit = limit_in_u(at, variable, resolution.input_epsilon);
  const bool is_whole_line = variable.power == 1;
  const int side = !is_whole_line && (limit.at.hi == 0 ? variable.slope : limit.at.hi) < 0 ? -1 : 1;
  const int orientation = variable.slope * side < 0 ? -1 : 1;  // The sign of dy/dx.
  limit.at *= side;
  if (!is_whole_line && !raise_limit(limit, variable.power))
    raise({Status::limit, "the point is too far out"});
  const NormalForm<R, Has> form(sum, side, resolution);
  if (form.fault()) raise(form.fault());

  const Wide y = snapped(limit, form.roots());
  Wide from = R(-infinity<R>());
  Wide to = infinity<R>();
  for (const Root<R>& root : form.roots()) {
    if (!root.is_real()) continue;
    const bool is_below = root.re < y || (root.re == y && orientation > 0);
    if (is_below) from = larger(from, root.re);
    if (!is_below) to = smaller(to, root.re);
  }
  const auto parts = parts_between<R, Has>(form, from, nullptr, true);
  if (!parts) {
    raise({Status::limit,
           "the recurrences take exponents that sum to 400 at most, and exp of no fractional power"});
  }
  const std::array<T, 2> ends{static_cast<T>(form.x_at(from).hi), static_cast<T>(form.x_at(to).hi)};
  Reduction<T> reduction{smaller(ends[0], ends[1]),
                         larger(ends[0], ends[1]),
                         static_cast<T>(R(variable.offset * side)),
                         static_cast<T>(R(variable.slope * side)),
                         static_cast<T>(variable.power.hi),
                         {}};
  for (const Part<R, Has>& part : *parts) {
    reduction.parts.push_back(rounded_part<T>(part, orientation));
    if (!is_finite<T>(reduction.parts.back()))
      raise({Status::limit, "a reduced coefficient is outside the type's range"});
  }
  return reduction;
}

template <class T, Features Has, class R>
Reduction<T> reduce_at(const FloatSum<R>& sum, const R& at, const Resolution<R>& resolution) {
  if (const Fault fault = validate(sum)) raise(fault);
  if (std::any_of(sum.terms.begin(), sum.terms.end(), has_logarithms<R, Twofold<R>>))
    raise({Status::unsupported,
           "the recurrences take no logarithms; certified::reduce integrates those by parts"});
  if (!isfinite(at)) raise({Status::domain, "the point that picks the interval is not finite"});
  const std::size_t stride = common_stride(sum);
  auto reduction = reduce_in_own_variable<T, Has>(stride > 1 ? compressed(sum, stride) : sum, at, resolution);
  const auto is_higher = [](const auto& part) { return part.terminal > Method::elliptic; };
  if (std::none_of(reduction.parts.begin(), reduction.parts.end(), is_higher)) return reduction;
  return is_elliptic_as_written(sum) ? reduce_in_own_variable<T, Has>(spread_out(sum), at, resolution)
                                     : reduction;
}

/// The first interval on which the integrand is real: upwards from x = 0, then downwards.
template <class T, Features Has, class R>
Reduction<T> reduce_where_real(const FloatSum<R>& sum, const Resolution<R>& resolution) {
  if (const Fault fault = validate(sum)) raise(fault);
  std::vector<R> starts{R(0)};
  const auto points = singularities_of<Has>(sum, resolution).points;
  for (const auto& point : points) {
    if (point.x.hi > 0) starts.push_back(point.x.hi);
  }
  for (std::size_t i = points.size(); i-- > 0;) {
    if (points[i].x.hi < 0) starts.push_back(points[i].x.hi);
  }
  if (!points.empty()) starts.push_back(points[0].x.hi - abs(points[0].x.hi) - 1);
  for (const R& at : starts) {
    const bool is_complex_side =
        sum.variable.sign_below_zero == 0 && sum.variable.offset + sum.variable.slope * at < 0;
    if (is_complex_side) continue;
    auto reduction = reduce_at<T, Has>(sum, at, resolution);
    const auto is_real = [](const auto& part) { return part.constant.imag() == 0; };
    if (std::all_of(reduction.parts.begin(), reduction.parts.end(), is_real)) return reduction;
  }
  return reduce_at<T, Has>(sum, R(0), resolution);
}

}  // namespace antideriv::detail
