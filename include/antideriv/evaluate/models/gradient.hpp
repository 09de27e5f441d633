// An integral and its derivatives: from the kernel's shared sums by the chain rule, and each one that they do
// not give by the general path.
#pragma once

#include <antideriv/evaluate/models/general_derivative.hpp>
#include <antideriv/evaluate/models/patterns.hpp>

namespace antideriv::detail {

/// The sum whose terms' gradients `for_each_link` takes.
template <class Model>
FloatSum<double> gradient_pattern(const Model& model) {
  return model.sum();
}

/// u^(m + p q) (a + b y + c y^2)^p, for u >= 0.
inline FloatSum<double> gradient_pattern(const TrinomialModel<double>& model) {
  FloatSum<double> sum;
  sum.variable = model.variable();
  auto& nodes = sum.terms.emplace_back().nodes;
  // Under a power that is not whole, the kernel takes only a positive u.
  nodes.push_back({BaseKind::group, {}, 0.5});
  nodes.push_back(
      {BaseKind::variable, {}, snap_to_whole(model.m + model.p * model.q) * 2, Branch::principal, 0});
  nodes.push_back(polynomial_node<double>(model.coefficients, model.p));
  if (model.gap.hi == 0) sum.defect = {Status::unsupported};
  return sum;
}

/// Calls link(number, sum, weight, error of the weight) for each share of a term's sums in a derivative. The
/// limits are the model's last two numbers.
template <class Model, class Link>
void for_each_link(const Model& model, const FloatSum<double>& pattern, std::size_t t, double /*from*/,
                   double /*to*/, Link link) {
  const FloatTerm<double>& term = pattern.terms[t];
  std::size_t j = first_base_sum;
  for (std::size_t n = 0; n < term.nodes.size(); ++n) {
    const auto& node = term.nodes[n];
    if (node.kind == BaseKind::group) continue;
    const std::size_t size = node.coefficients.size();
    for (int number = node.origin.first; const auto k = node.origin.index_of(number, size); ++number)
      link(static_cast<std::size_t>(number), j + *k, 1, 0);
    j += size + 1;
    for (std::size_t up = n; up != no_parent; up = term.nodes[up].parent) {
      const auto& outer = term.nodes[up];
      if (!outer.origin.has_exponent()) continue;
      const double above = outer.parent == no_parent ? 1 : total_exponent(term, outer.parent).hi;
      link(static_cast<std::size_t>(outer.origin.exponent_number()), j - 1,
           up == n ? above : above * exponent_within(term, n, up).hi, 0);
    }
  }
  if constexpr (requires { model.waves; }) {
    for (const WrittenWave<double>& wave : model.waves) {
      if (wave.term != t) continue;
      const bool is_exponential = wave.kind == WaveKind::exponential;
      link(static_cast<std::size_t>(wave.number), is_exponential ? rate_sum : frequency_sum, 1, 0);
      link(static_cast<std::size_t>(wave.number) + 1, is_exponential ? offset_sum : phase_sum, 1, 0);
    }
  }
  link(model.number_count(), from_sum, 1, 0);
  link(model.number_count() + 1, to_sum, 1, 0);
}

template <class Link>
void for_each_link(const TrinomialModel<double>& model, const FloatSum<double>& /*pattern*/,
                   std::size_t /*t*/, double from, double to, Link link) {
  using Model = TrinomialModel<double>;
  constexpr std::size_t log_u = first_base_sum, coefficients = log_u + 1, log_base = coefficients + 3;
  const double gap = model.gap.hi;
  link(Model::m_number, log_u, 1, 0);
  link(Model::p_number, log_base, 1, 0);
  link(Model::p_number, log_u, model.q.hi, 0);
  for (const std::size_t number : {Model::a_number, Model::b_number, Model::c_number})
    link(number, coefficients + model.index_of(number), 1, 0);
  // With y = u^gap as the variable, only the differential and the limits know the gap.
  const double in_gap = model.falls ? -1 / gap : 1 / gap;
  const double power = (model.m + model.p * model.q + 1).hi;
  link(Model::q_number, log_u, (model.falls ? -model.p.hi : model.p.hi) + in_gap * power,
       abs(in_gap * power) * 0x1p-51);
  link(Model::n_number, log_u, (model.falls ? 2 * model.p.hi : 0) - in_gap * power,
       abs(in_gap * power) * 0x1p-51);
  link(Model::q_number, value_sum, in_gap, 0);
  link(Model::n_number, value_sum, -in_gap, 0);
  link(Model::slope_number, value_sum, -1 / model.slope, 0);
  for (const std::size_t end : {from_sum, to_sum}) {
    const double x = end == from_sum ? from : to;
    const double u = std::fma(model.slope, x, model.offset);
    // A limit stays on u = 0 also where m cancels p q.
    if (model.m.hi != 0 && abs(u) <= abs(model.offset) * 0x1p-51) continue;
    link(model.number_count() + (end - from_sum), end, 1, 0);
    link(Model::offset_number, end, 1 / model.slope, 0);
    if (!isfinite(x)) continue;
    link(Model::slope_number, end, x / model.slope, 0);
    const double share = in_gap * u / model.slope;
    const double weight = u > 0 ? share * log(u) : 0;
    link(Model::q_number, end, -weight, (abs(share) + abs(weight)) * 0x1p-51);
    link(Model::n_number, end, weight, (abs(share) + abs(weight)) * 0x1p-51);
  }
}

/// Adds one row of a term's sums to `own`, which has a place for each number, for the limits and last for the
/// value.
template <class Model>
void add_term_gradient(const Model& model, const FloatSum<double>& pattern, std::size_t t,
                       const SharedSums& sums, std::size_t row, double from, double to, Combination* own) {
  const std::size_t count = model.number_count();
  own[count + 2].add(sums, value_sum, row, 1);
  if (isnan(sums.estimates[row])) return;
  // A limit stays on one term's singular point for all of them, and moves with that term's bases.
  const auto may_stay = [&](std::size_t j, double limit) {
    return pattern.terms.size() > 1 && sums.values[j * sums.stride + row] == 0 && isfinite(limit);
  };
  const bool from_stays = may_stay(from_sum, from);
  const bool to_stays = may_stay(to_sum, to);
  for_each_link(model, pattern, t, from, to,
                [&](std::size_t number, std::size_t j, double weight, double weight_error) {
                  const bool stays = number >= count ? (j == from_sum ? from_stays : to_stays)
                                                     : j >= first_base_sum && (from_stays || to_stays);
                  own[number].add(sums, j, row, weight, stays ? no_estimate : weight_error);
                });
}

constexpr Fault complex_derivative{Status::domain,
                                   "the derivative in this exponent is complex, since its base is negative"};

template <class T, class Value, class Model, class R>
[[ANTIDERIV_NOINLINE]] Result<T, Value> derivative_generally(const Model& model, std::size_t number,
                                                             const R& from, const R& to,
                                                             const Request<R>& request) {
  return rounded_result<T, Value>(GeneralDerivative<R>(from, to, request).of(model, number));
}

/// Puts the derivative that the kernel's sums give, or else what `generally` does.
template <class T, class Value, class Put, class Generally>
[[ANTIDERIV_ALWAYS_INLINE]] inline void put_derivative(const Combination& own, double least_scale, Put& put,
                                                       Generally generally) {
  if (own.is_answer<T>(least_scale)) [[likely]]
    return put(own.result<T, Value>());
  put(own.estimate < 0 && std::same_as<T, Value> ? failure<T, Value>(complex_derivative) : generally());
}

/// 0, 1, ..., count - 1
struct AllNumbers {
  std::size_t count;

  [[nodiscard]] std::size_t size() const { return count; }
  std::size_t operator[](std::size_t i) const { return i; }
};

/// Calls put(derivative) for each number that is wanted, and returns the integral.
template <class T, class Value, class Model, class R, class Numbers, class Put>
[[ANTIDERIV_ALWAYS_INLINE]] inline Result<T, Value> gradient_of_model(const Model& model, const R& from,
                                                                      const R& to, const Request<R>& request,
                                                                      const Numbers& wanted, Put put) {
  if constexpr (std::same_as<R, double>) {
    const std::size_t count = model.number_count();
    std::array<double, max_shared_sums> values, estimates;
    const SharedSums sums{values.data(), estimates.data(), 1};
    const auto finish = [&](const Combination& value, auto combination_of) ANTIDERIV_INLINE_LAMBDA {
      for (std::size_t i = 0; i < wanted.size(); ++i)
        put_derivative<T, Value>(combination_of(wanted[i]), abs(value.value), put, [&] {
          return derivative_generally<T, Value>(model, wanted[i], from, to, request);
        });
      return value.result<T, Value>();
    };
    if constexpr (requires { model.lines; }) {
      // Its sums are its derivatives, in their order.
      shared_sums_of_lines(model.lines, model.cofactor, nullptr, kernel_request(from, to, request), sums);
      const auto sum_at = [&](std::size_t j) ANTIDERIV_INLINE_LAMBDA {
        return Combination{values[j], estimates[j], 1};
      };
      if (!isnan(estimates[value_sum]) && sum_at(value_sum).template is_answer<T>(0))
        return finish(sum_at(value_sum), [&](std::size_t number) ANTIDERIV_INLINE_LAMBDA {
          return sum_at(number < count ? first_base_sum + number : from_sum + (number - count));
        });
    } else if (is_its_pattern(model)) {
      const FloatSum<double> pattern = gradient_pattern(model);
      SmallVector<Combination, 32> own;
      for (std::size_t number = 0; number < count + 3; ++number) own.emplace_back();
      for (std::size_t t = 0; t < pattern.terms.size(); ++t) {
        shared_sums_of_term(pattern, t, nullptr, one_row(from, to), request.limit_epsilon, sums);
        add_term_gradient(model, pattern, t, sums, 0, from, to, own.begin());
      }
      if (own.back().template is_answer<T>(0, own.back().shares))
        return finish(own.back(), [&](std::size_t number) { return own[number]; });
    }
  }
  Result<T, Value> integral = integrate_model<T, Value, true>(model, from, to, request);
  for (std::size_t i = 0; i < wanted.size(); ++i)
    put(integral ? derivative_generally<T, Value>(model, wanted[i], from, to, request) : integral);
  return integral;
}

}  // namespace antideriv::detail
