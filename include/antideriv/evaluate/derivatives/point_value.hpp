// The integrand at a limit, which is the integral's derivative in that limit.
#pragma once

#include <antideriv/evaluate/path.hpp>

namespace antideriv::detail {

/// One term of the piece that starts or ends at y, times |dx/dy|, and without its factor |y - root|^exponent
/// there.
template <class R>
ComplexEstimate<Twofold<R>> term_at(const NormalForm<R, Features{}>& form, std::size_t t,
                                    const Weight<R>& weight, const Twofold<R>& y) {
  using Wide = Twofold<R>;
  using Value = ComplexEstimate<Wide>;
  const auto rounded = [](const Complex<Wide>& z, const R& error) { return Value{z, error}.balanced(); };
  Weight<R> powers = weight;
  powers.wave = {};

  const Frame<R> frame{y, 1};
  const Panel<R, Features{}> panel(powers, frame, true);
  const RealEstimate<R> size = panel.prefactor();
  Value value{half_turns(form.half_turns_above(t, y), true) * size.value, size.error, size.size,
              size.exponent};
  for (const SingularPoint<R>& point : weight.points) {
    if (const R distance = point.distance_to(y); distance > 0)
      value.error += size.size * abs(point.exponent.hi) * 2 * point.root.doubt / distance;
  }
  for (const auto& [base, power] : weight.cofactors) {
    const R terms = base.mapped([](const Wide& c) { return abs(c); })(abs(y)).hi;
    for (int k = 0; k < power; ++k)
      value = value * rounded(base(y), terms * rounding<Wide>() * base.degree());
  }
  for (const Logarithm<R>& logarithm : weight.logarithms) {
    const LocalLogarithm<R> local = local_logarithm(weight, logarithm, frame, R(0));
    for (int k = 0; k < logarithm.power; ++k)
      value =
          value * rounded({local.value, form.half_turns_above(t, y, logarithm.node) * pi<R>()}, local.error);
  }
  if (!weight.wave.varies()) return value;
  const Wave<Wide>& wave = weight.wave;
  const Wide argument = weight.wave_power == 1 ? y : power(y, weight.wave_power);
  LogProduct<R> growth(true);
  growth.multiply_exp(wave.rate * argument);
  const RealEstimate<R> factor = growth.value();
  const Wide angle = wave.frequency * argument + wave.phase;
  const Complex<Wide> unit = wave.oscillates() ? unit_circle(angle, true) : 1;
  return value * Value{factor.value, factor.error, factor.size, factor.exponent} *
         rounded(wave.is_sine ? unit.im : unit.re, 4 * abs(angle.hi) * rounding<Wide>());
}

template <class R>
struct PointValue {
  FloatIntegral<R> regular;  ///< The sum of the terms that are not singular there.
  bool is_singular = false;
  bool is_unbounded = false;
};

/// Zero at infinity. `inwards` is 1 if the range lies above x.
template <class R>
PointValue<R> integrand_at(const FloatSum<R>& sum, const R& x, int inwards, const Request<R>& request) {
  using Wide = Twofold<R>;
  PointValue<R> found;
  FloatIntegral<R>& total = found.regular;
  if (!isfinite(x)) return found;
  const auto& variable = sum.variable;
  Limit<R> limit = limit_in_u(x, variable, request.limit_epsilon);
  const bool is_whole_line = variable.power == 1;
  const int side =
      !is_whole_line && (limit.at.hi == 0 ? R(variable.slope * inwards) : limit.at.hi) < 0 ? -1 : 1;
  limit.at *= side;
  if (!is_whole_line && !raise_limit(limit, variable.power)) total.overflow();
  const NormalForm<R, Features{}> form(sum, side, request.resolution);
  if (!total.fault) total.fault = form.fault();
  const Wide y = snapped(limit, form.roots());
  const bool is_origin = !is_whole_line && y.hi == 0;
  for (std::size_t t = 0; t < sum.terms.size() && !total.fault; ++t) {
    if (form.vanishes(t)) continue;
    Weight<R> weight = form.weight(t, true);
    const Wide order =
        snap_to_whole(is_origin ? (weight.exponent_at(y) + 1) * variable.power - 1 : weight.exponent_at(y));
    const SingularPoint<R>* point = weight.point_at(y);
    if (order.hi < 0 || !is_whole(order) ||
        (point != nullptr &&
         weight.has_logarithm_at(static_cast<std::size_t>(point - weight.points.begin())))) {
      found.is_singular = true;
      found.is_unbounded = found.is_unbounded || order.hi <= 0;
      continue;
    }
    if (order.hi > 0) continue;
    weight.constant.multiply(variable.power * R(abs(variable.slope)), 1);
    if (!is_whole_line && !is_origin) weight.constant.multiply(y, 1 - 1 / variable.power);
    const ComplexEstimate<Wide> value = term_at(form, t, weight, y);
    total.re.add({value.value.re, value.error, size_of(value.value.re), value.exponent});
    if (value.value.im.hi != 0)
      total.im.add({value.value.im, value.error, size_of(value.value.im), value.exponent});
  }
  if (abs(total.im.value.hi) > total.im.error)
    total.if_real = fault_at(Status::domain, "the integrand is complex at", x);
  return found;
}

}  // namespace antideriv::detail
