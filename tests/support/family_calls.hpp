// An integral of the random families, asked as a user would: the integrand is built anew in each call.
#pragma once

#include <antideriv/integrand.hpp>
#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>

#include "families.hpp"

namespace families {

template <class T>
class Call {
  using Integrand = antideriv::Integrand<T>;

 public:
  explicit Call(const Integral& integral) : f_(integral) {
    for (const Term& term : f_.terms) {
      powers_.emplace_back();
      for (const Factor& factor : term.factors)
        powers_.back().push_back({{factor.base.begin(), factor.base.end()}});
    }
    if (f_.stride != 1) powers_[0][1].stride = {std::llround(f_.stride * 1e7), 10'000'000};
  }

  /// Returns use(integrand).
  template <class Use>
  auto with_integrand(Use use) {
    const std::vector<Factor>& factors = f_.terms[0].factors;
    if (f_.kind == Integral::Class::trilinear) {
      const auto line = [&](std::size_t j) {
        return antideriv::LinearPower<T>{factors[j].base[0], factors[j].base[1], factors[j].exponent};
      };
      return use(antideriv::Trilinear<T>(line(0), line(1), line(2)));
    }
    if (f_.kind == Integral::Class::trinomial) {
      const std::vector<double>& c = factors[1].base;
      return use(antideriv::Trinomial<T>(
          {factors[0].exponent, c[0], 0, c[1], f_.stride, c[2], factors[1].exponent}));
    }
    const Term& first = f_.terms[0];
    if (f_.terms.size() == 2) return use(product(0) + product(1));
    if (f_.stride != 1)
      return use(product(0) * Integrand::x(first.factors[0].exponent) * Integrand::exp(first.rate));
    if (first.rate != 0) return use(product(0) * Integrand::exp(first.rate));
    if (first.frequency != 0) return use(product(0) * Integrand::cos(first.frequency));
    return use(product(0));
  }

  antideriv::ComplexResult<T> result() {
    return with_integrand([&](const auto& f) { return f.try_integrate_complex(f_.from, f_.to, options()); });
  }

  /// The real part, by the plainest call that gives it.
  T value() {
    return with_integrand([&](const auto& f) {
      return f_.is_complex           ? f.integrate_complex(f_.from, f_.to).real()
             : f_.is_principal_value ? f.integrate(f_.from, f_.to, options())
                                     : f.integrate(f_.from, f_.to);
    });
  }

  [[nodiscard]] antideriv::Options options() const { return {.principal_value = f_.is_principal_value}; }

 private:
  Integrand product(std::size_t t) {
    for (std::size_t j = 0; j < powers_[t].size(); ++j)
      powers_[t][j].exponent = f_.terms[t].factors[j].exponent;
    // Beside a real stride, the power of x is no base.
    return Integrand(std::span(powers_[t]).subspan(f_.stride == 1 ? 0 : 1));
  }

  Integral f_;
  std::vector<std::vector<antideriv::Power<T>>> powers_;
};

}  // namespace families
