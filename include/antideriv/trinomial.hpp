#pragma once

#include <antideriv/antiderivative.hpp>
#include <antideriv/evaluate/models/trinomial_model.hpp>
#include <antideriv/exponent.hpp>

namespace antideriv {

/// u^m (a u^q + b u^n + c u^(2n-q))^p, where u = offset + slope x is x unless they are given.
template <Scalar T>
class Trinomial : public detail::Integrable<T, detail::TrinomialModel<detail::Working<T>>> {
  using R = detail::Working<T>;
  using Model = detail::TrinomialModel<R>;

 public:
  struct Parameters {
    Exponent<T> m = 0;
    T a = 0;
    Exponent<T> q = 0;
    T b = 0;
    Exponent<T> n = 1;
    T c = 0;
    Exponent<T> p = 1;
    T offset = 0;
    T slope = 1;
  };

  [[ANTIDERIV_ALWAYS_INLINE]] explicit Trinomial(const Parameters& parameters)
      : detail::Integrable<T, Model>([&]() ANTIDERIV_INLINE_LAMBDA { return normalised(parameters); }) {}

 private:
  [[ANTIDERIV_ALWAYS_INLINE]] static Model normalised(const Parameters& given) {
    Model model;  // Braces would clear all of it first.
    model.m = held(given.m);
    model.written_q = held(given.q);
    model.n = held(given.n);
    model.p = held(given.p);
    model.written = {static_cast<R>(given.a), static_cast<R>(given.b), static_cast<R>(given.c)};
    model.offset = static_cast<R>(given.offset);
    model.slope = static_cast<R>(given.slope);
    model.finish();
    return model;
  }
};

}  // namespace antideriv
