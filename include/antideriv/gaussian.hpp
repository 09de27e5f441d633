#pragma once

#include <antideriv/evaluate/models/gaussian_moment.hpp>
#include <antideriv/evaluate/models/substituted.hpp>

namespace antideriv {

/// An Integrand without exp, cos and sin, times exp(-rate x^2). It is taken in x^2, on each side of 0:
///
///     const auto f = Integrand<double>::x(0.3) * Integrand<double>::gaussian(2);
template <Scalar T>
class Gaussian : public detail::SubstitutedIntegrable<T, Gaussian<T>> {
  using R = detail::Working<T>;
  using Model = detail::SumModel<R>;
  using Factor = detail::Integrable<T, Model>;
  using Wide = detail::Twofold<R>;

 public:
  explicit Gaussian(const T& rate) : rate_(static_cast<R>(rate)) { factor_.terms.terms.emplace_back(); }

  friend Gaussian operator*(Gaussian g, const Factor& f) {
    g.factor_.multiply(model_of(f));
    g.factor_.finish();
    return g;
  }
  friend Gaussian operator*(const Factor& f, const Gaussian& g) { return g * f; }

 private:
  friend detail::SubstitutedIntegrable<T, Gaussian>;

  [[nodiscard]] ComplexResult<R> between(const R& low, const R& high) const {
    ComplexResult<R> sum = this->zero();
    if (low < 0) this->add(sum, on_side(-1, detail::larger<R>(-high, 0), -low));
    if (high > 0) this->add(sum, on_side(1, detail::larger<R>(low, 0), high));
    return sum;
  }

  // From |x| = near to |x| = far.
  [[nodiscard]] ComplexResult<R> on_side(int side, const R& near, const R& far) const {
    using std::pow;
    if constexpr (std::same_as<R, double>) {
      const auto& sum = factor_.terms;
      if (near == 0 && side > 0 && sum.terms.size() == 1 && factor_.waves.empty() && !sum.defect) {
        const auto [value, estimate] = detail::gaussian_moment(sum.terms[0], rate_, far);
        if (!detail::isnan(estimate)) return {value, estimate, Status::ok, Method::gamma, {}};
      }
    }
    const Model model = in_square(side);
    const R &power = model.terms.variable.power.hi, low = near * near, high = far * far;
    if ((near > 0 && !(low > 0 && detail::isfinite(1 / low))) || (far > 0 && !detail::isfinite(1 / high)))
      return detail::failure<R, std::complex<R>>({Status::limit, "the square of a limit underflows"});
    const auto in_y = [&](const R& s) { return power == 1 ? s : R(pow(s, power)); };
    const R sensitive =
        detail::sensitivity(model.terms, in_y(low), in_y(high)) * detail::larger<R>(power, 1) +
        detail::abs(rate_) * (rate_ > 0 ? low : high) / 2;
    if (near == far) return this->zero();
    ComplexResult<R> result = detail::over_rounded_range(
        model, low, high, 16 * (far - near) < near ? R((far - near) * (far + near)) : R(0), sensitive);
    result.fault.place = side * std::sqrt(result.fault.place);
    return result;
  }

  // x = side sqrt(s)
  [[nodiscard]] Model in_square(int side) const {
    Model model{factor_.sum()};
    auto& variable = model.terms.variable;
    const bool has_bases = factor_.stride.numerator != 0,
               is_mirrored = side < 0 && has_bases && variable.sign_below_zero < 0;
    if (side < 0 && has_bases && variable.sign_below_zero == 0)
      model.refuse({Status::unsupported, "a base has a fractional power of a negative x"});
    variable.power = has_bases ? ldexp(variable.power, -1) : Wide(1);
    variable.sign_below_zero = variable.power == 1 ? -1 : 0;
    for (detail::FloatTerm<R>& term : model.terms.terms) {
      if (term.wave.varies())
        model.refuse({Status::unsupported, "a Gaussian takes no other exp, cos or sin"});
      term.wave.rate = -Wide(rate_);
      bool has_jacobian = false;
      for (std::size_t n = 0, count = term.nodes.size(); n < count; ++n) {
        for (std::size_t k = 1; is_mirrored && k < term.nodes[n].coefficients.size(); k += 2)
          term.nodes[n].coefficients[k] = -term.nodes[n].coefficients[k];
        if (term.nodes[n].kind != detail::BaseKind::variable) continue;
        if (side < 0)
          term.nodes.push_back(
              detail::polynomial_node<R>({R(-1)}, term.nodes[n].exponent, term.nodes[n].parent));
        const bool takes_jacobian =
            term.nodes[n].parent == detail::no_parent && !std::exchange(has_jacobian, true);
        term.nodes[n].exponent = ldexp(term.nodes[n].exponent - Wide(takes_jacobian ? 1 : 0), -1);
      }
      if (!has_jacobian) term.nodes.push_back({detail::BaseKind::variable, {}, Wide(R(-0.5))});
      term.nodes.push_back(detail::polynomial_node<R>({R(0.5)}, 1));
    }
    return model;
  }

  Model factor_;
  R rate_;
};

}  // namespace antideriv
