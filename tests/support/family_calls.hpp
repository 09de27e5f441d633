// An integral of the random families, asked as a user would: the integrand is built anew in each call.
#pragma once

#include <antideriv/integrand.hpp>
#include <antideriv/sweep.hpp>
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

/// Rows of one shape, as a sweep with a column for each number that differs among them.
template <class T>
class Rows {
 public:
  explicit Rows(const std::vector<Integral>& rows) : first_(rows[0]) {
    std::vector<std::vector<T>> all(numbers_of(rows[0]).size() + 2);
    for (const Integral& row : rows) {
      std::vector<const double*> own = numbers_of(row);
      own.insert(own.end(), {&row.from, &row.to});
      for (std::size_t j = 0; j < own.size(); ++j)
        all[j].push_back(own[j] == nullptr ? 0 : static_cast<T>(*own[j]));
    }
    for (std::size_t j = 0; j < all.size(); ++j) {
      const bool is_limit = j + 2 >= all.size();
      if (!is_limit && std::equal(all[j].begin() + 1, all[j].end(), all[j].begin())) continue;
      if (!is_limit) numbers.push_back(j);
      columns.push_back(all[j]);
    }
  }

  /// Returns use(sweep, columns).
  template <class Use>
  auto with_sweep(Use use) {
    return first_.with_integrand([&](const auto& f) {
      return use(antideriv::Sweep(f, numbers),
                 std::vector<antideriv::detail::Column<T>>(columns.begin(), columns.end()));
    });
  }

  std::vector<std::size_t> numbers;
  std::vector<std::vector<T>> columns;

 private:
  Call<T> first_;
};

}  // namespace families
