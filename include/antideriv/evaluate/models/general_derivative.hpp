// One derivative of an integral by the general path. After the model's own numbers come `from` and `to`.
#pragma once

#include <antideriv/evaluate/derivatives/point_value.hpp>
#include <antideriv/evaluate/models/differentiated.hpp>
#include <antideriv/evaluate/models/moving_root.hpp>
#include <antideriv/evaluate/models/trilinear_model.hpp>
#include <antideriv/evaluate/models/trinomial_model.hpp>

namespace antideriv::detail {

/// For an integral that exists.
template <class R>
class GeneralDerivative {
  using Wide = Twofold<R>;
  using Trinomial = TrinomialModel<R>;

 public:
  GeneralDerivative(const R& from, const R& to, const Request<R>& request)
      : from_(from), to_(to), request_(request) {}

  [[nodiscard]] FloatIntegral<R> of(const SumModel<R>& model, std::size_t number) const;
  [[nodiscard]] FloatIntegral<R> of(const TrilinearModel<R>& model, std::size_t number) const;
  [[nodiscard]] FloatIntegral<R> of(const Trinomial& model, std::size_t number) const;

 private:
  static FloatIntegral<R> times(FloatIntegral<R> integral, const Wide& factor) {
    integral.re = integral.re.times(factor);
    integral.im = integral.im.times(factor);
    return integral;
  }

  [[nodiscard]] PointValue<R> at_limit(const FloatSum<R>& sum, bool is_to) const {
    return integrand_at(sum, is_to ? to_ : from_, (from_ <= to_) == is_to ? -1 : 1, request_);
  }

  // A limit on a singular point stays there.
  [[nodiscard]] FloatIntegral<R> in_limit(const FloatSum<R>& sum, bool is_to) const {
    if (at_limit(singular_reciprocals(sum), is_to).is_singular) return {};
    const PointValue<R> value = at_limit(sum, is_to);
    return value.is_singular ? FloatIntegral<R>() : times(value.regular, is_to ? 1 : -1);
  }

  // What the other terms add where a coefficient moves a singular point, and with it a limit.
  [[nodiscard]] FloatIntegral<R> beside_moving_root(const FloatSum<R>& sum, int number, bool is_to) const {
    const std::optional<MovingRoot<R>> root = MovingRoot<R>::of(sum, number);
    if (!root || root->others.terms.empty() || !at_limit(root->reciprocal, is_to).is_singular ||
        at_limit(root->velocity, is_to).is_singular)
      return {};
    PointValue<R> value = at_limit(root->others, is_to);
    if (value.is_unbounded)
      value.regular.fault =
          fault_at(Status::divergent, "the derivative does not exist: singular points move apart at",
                   is_to ? to_ : from_);
    return times(value.regular, is_to ? 1 : -1);
  }

  [[nodiscard]] FloatIntegral<R> integrate(SumModel<R>& model, FinitePart where) const {
    model.finish();
    Request<R> request = request_;
    request.options.route = Route::series;
    request.finite_part = where;
    return GeneralPath<SumModel<R>>::any_route(model, from_, to_, request);
  }

  [[nodiscard]] FloatIntegral<R> integrate(DifferentiatedSum<R>& sum) const {
    FloatIntegral<R> total = integrate(sum.terms, FinitePart::at_moving_roots);
    if (!sum.residues.terms.terms.empty()) total.add(integrate(sum.residues, FinitePart::residues_only));
    Fault& fault = total.fault;
    // The integrand itself is valid, so only a base that is zero can make its derivative invalid.
    if (fault.status == Status::domain)
      fault = {Status::divergent, "the derivative does not exist, since a base is zero everywhere"};
    if (fault.status == Status::divergent && fault.has_place)
      fault.reason = "the derivative does not exist: differentiated, the integral diverges at";
    if (total.if_real) total.if_real.reason = "the differentiated integrand is complex at";
    return total;
  }

  R from_, to_;
  Request<R> request_;
};

template <class R>
FloatIntegral<R> GeneralDerivative<R>::of(const SumModel<R>& model, std::size_t number) const {
  if (number >= model.number_count()) return in_limit(model.sum(), number > model.number_count());
  DifferentiatedSum<R> sum(model, request_.options.principal_value);
  sum.add_number(static_cast<int>(number));
  FloatIntegral<R> total = integrate(sum);
  for (const bool is_to : {false, true}) {
    if (!total.fault && from_ != to_)
      total.add(beside_moving_root(model.sum(), static_cast<int>(number), is_to));
  }
  return total;
}

template <class R>
FloatIntegral<R> GeneralDerivative<R>::of(const TrilinearModel<R>& model, std::size_t number) const {
  return of(SumModel<R>{.terms = model.sum(), .numbers = static_cast<int>(model.number_count())}, number);
}

template <class R>
FloatIntegral<R> GeneralDerivative<R>::of(const Trinomial& model, std::size_t number) const {
  SumModel<R> whole{model.sum()};
  if (number >= Trinomial::offset_number) {
    if (number >= model.number_count()) return in_limit(whole.terms, number > model.number_count());
    // The integral is one in u over the slope, and only its limits know the offset.
    FloatIntegral<R> total;
    const bool is_slope = number == Trinomial::slope_number;
    if (is_slope) total = times(integrate(whole, FinitePart::never), -1);
    for (const bool is_to : {false, true}) {
      if (const R& x = is_to ? to_ : from_; isfinite(x))
        total.add(times(in_limit(whole.terms, is_to), is_slope ? x : R(1)));
    }
    return times(total, 1 / Wide(model.slope));
  }
  DifferentiatedSum<R> sum(whole, request_.options.principal_value);
  if (number == Trinomial::m_number || number == Trinomial::p_number) {
    sum.add_number(static_cast<int>(number));
    return integrate(sum);
  }
  const auto& [a, b, c] = model.written;
  std::vector<R> change(3);
  if (Trinomial::is_coefficient(number)) {
    change[number / 2] = 1;
  } else {
    change = number == Trinomial::q_number ? std::vector<R>{a, 0, -c} : std::vector<R>{0, b, 2 * c};
  }
  if (model.falls) std::swap(change[0], change[2]);
  if (model.gap.hi == 0) change = {(Wide::sum(change[0], change[1]) + change[2]).hi};
  sum.add_base(0, whole.terms.terms[0].nodes.size() - 1, change, !Trinomial::is_coefficient(number));
  return integrate(sum);
}

#ifdef ANTIDERIV_COMPILED
extern template class GeneralDerivative<double>;
#endif

}  // namespace antideriv::detail
