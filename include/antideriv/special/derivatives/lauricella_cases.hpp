// The cases of FD's derivatives, for floating and for exact parameters. An index counts a, b_1 ... b_n, c,
// x_1 ... x_n.
#pragma once

#include <antideriv/special/derivatives/lauricella_system.hpp>
#include <antideriv/special/lauricella_cases.hpp>

namespace antideriv::detail {

/// Makes the function FD(a + 1; b_j + 1; c + 1; x). Its derivative in x_j was that times what this returns.
template <class Number>
Number shift_for_argument(LauricellaParameters<Number>& function, std::size_t j) {
  const Number top = function.a * function.arguments[j].b;
  Number factor = top == 0 ? top : top / function.c;
  function.a += 1;
  function.c += 1;
  function.arguments[j].b += 1;
  return factor;
}

constexpr Fault derivative_too_long{Status::limit, "the derivative in a parameter needs too many steps"};

/// The derivative in a, a b or c, where the function has a value.
template <class Number>
class LauricellaParameterDerivative {
  using Parameter = Dual<Number>;
  struct Argument {
    Parameter b;
    Complex<Number> x;
  };

 public:
  LauricellaParameterDerivative(const LauricellaParameters<Number>& function, std::size_t index)
      : a_{function.a, index == 0 ? 1 : 0}, c_{function.c, index == function.arguments.size() + 1 ? 1 : 0} {
    for (std::size_t j = 0; j < function.arguments.size(); ++j) {
      const auto& [b, x] = function.arguments[j];
      const auto same = std::find_if(arguments_.begin(), arguments_.end(),
                                     [&x = x](const Argument& other) { return other.x == x; });
      (same == arguments_.end() ? arguments_.emplace_back(Argument{{}, x}) : *same).b +=
          {b, index == j + 1 ? 1 : 0};
    }
    std::erase_if(arguments_,
                  [](const Argument& argument) { return argument.x == 0 || degree_of(argument.b) == 0; });
    for (const Argument& argument : arguments_)
      degree_ = degree_ < 0 || degree_of(argument.b) < 0 ? -1 : degree_ + degree_of(argument.b);
    if (degree_of(a_) >= 0 && (degree_ < 0 || degree_of(a_) < degree_)) degree_ = degree_of(a_);
    if (is_nonpositive_integer(c_.value) && (degree_ < 0 || -c_.value < degree_)) fault = no_derivative;
    const auto one = std::find_if(arguments_.begin(), arguments_.end(),
                                  [](const Argument& argument) { return argument.x == 1; });
    if (fault || degree_ >= 0 || one == arguments_.end()) return;
    // An argument 1 leaves 2F1(a, b; c; 1) times the function of the others, with c - b for c.
    b_at_one_ = one->b;
    arguments_.erase(one);
    if (degree_of(*b_at_one_) < 0 && (c_ - a_ - *b_at_one_).value <= 0) {
      fault = no_derivative;
    } else if (!arguments_.empty() && is_nonpositive_integer((c_ - *b_at_one_).value)) {
      fault = {Status::unsupported,
               "at an argument of 1, the derivative needs a c - b that is not 0, -1, -2, ..."};
    }
  }

  template <class Real>
  struct Outcome {
    Dual<Complex<Real>> dual;
    double series_error;  ///< In roundings; infinite where it is not known.
  };

  /// The arithmetic also has convert(Number).
  template <class Arithmetic, class Real = typename Arithmetic::Real>
  [[nodiscard]] std::optional<Outcome<Real>> evaluate(const Arithmetic& arithmetic) const {
    const auto is_real = [&](const Argument& argument) {
      return argument.x.im == 0 && (degree_ >= 0 || argument.x.re < 1);
    };
    auto outcome = std::all_of(arguments_.begin(), arguments_.end(), is_real)
                       ? of_others<Real>(arithmetic)
                       : of_others<Complex<Real>>(arithmetic);
    if (!outcome || !b_at_one_) return outcome;
    using System = LauricellaSystem<Arithmetic, Real>;
    const Dual<Real> a = converted(arithmetic, a_);
    const Dual<Real> b = converted(arithmetic, *b_at_one_);
    const Dual<Real> c = converted(arithmetic, c_);
    const int degree = degree_of(*b_at_one_);
    const auto factor = degree < 0 ? System::gauss_sum(arithmetic, a, b, c)
                                   : System(arithmetic, a, c, {{b, Real(1)}}).evaluate(degree);
    if (!factor) return std::nullopt;
    return Outcome<Real>{outcome->dual * *factor, HUGE_VAL};
  }

  Fault fault;

 private:
  static constexpr Fault no_derivative{Status::divergent,
                                       "the function is infinite next to these parameters"};

  // The n of a parameter that stays at -n, which ends a series; -1 for any other.
  static int degree_of(const Parameter& x) {
    if (!(x.slope == 0 && is_nonpositive_integer(x.value))) return -1;
    int degree = 0;
    while (!(x.value == -degree)) ++degree;
    return degree;
  }

  template <class Arithmetic>
  static Dual<typename Arithmetic::Real> converted(const Arithmetic& arithmetic, const Parameter& x) {
    return {arithmetic.convert(x.value), arithmetic.convert(x.slope)};
  }

  template <class Z, class Arithmetic, class Real = typename Arithmetic::Real>
  [[nodiscard]] std::optional<Outcome<Real>> of_others(const Arithmetic& arithmetic) const {
    using System = LauricellaSystem<Arithmetic, Z>;
    std::vector<typename System::Argument> arguments;
    for (const auto& [b, x] : arguments_) {
      arguments.push_back({converted(arithmetic, b), Z(arithmetic.convert(x.re)), 0 < x.im});
      if constexpr (!std::same_as<Z, Real>) arguments.back().x.im = arithmetic.convert(x.im);
    }
    System system(arithmetic, converted(arithmetic, a_),
                  converted(arithmetic, b_at_one_ ? c_ - *b_at_one_ : c_), std::move(arguments));
    const auto dual = system.evaluate(arguments_.empty() ? 0 : degree_);
    if (!dual) return std::nullopt;
    return Outcome<Real>{{dual->value, dual->slope}, system.series_error};
  }

  Parameter a_, c_;
  std::vector<Argument> arguments_;
  std::optional<Parameter> b_at_one_;
  int degree_ = 0;  // Negative unless the series ends.
};

}  // namespace antideriv::detail
