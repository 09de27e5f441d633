#pragma once

#include <antideriv/evaluate/trilinear_model.hpp>
#include <antideriv/exponent.hpp>

namespace antideriv {

/// (offset + slope x)^exponent
template <Scalar T>
struct LinearPower {
  T offset = 1;
  T slope = 0;
  Exponent<T> exponent;
};

/// P(x) (a + b x)^m (c + d x)^n (e + f x)^p
template <Scalar T>
class Trilinear : public detail::Integrable<T, detail::TrilinearModel<detail::Working<T>>> {
  using R = detail::Working<T>;
  using Base = detail::Integrable<T, detail::TrilinearModel<R>>;

 public:
  explicit Trilinear(const LinearPower<T>& first, const LinearPower<T>& second = {},
                     const LinearPower<T>& third = {})
      : Base({{static_cast<R>(first.offset), static_cast<R>(second.offset), static_cast<R>(third.offset)},
              {static_cast<R>(first.slope), static_cast<R>(second.slope), static_cast<R>(third.slope)},
              {held(first.exponent), held(second.exponent), held(third.exponent)},
              {}}) {}

  /// With the cofactor P, given by its coefficients in rising order.
  Trilinear(const LinearPower<T>& first, const LinearPower<T>& second, const LinearPower<T>& third,
            const std::vector<T>& cofactor)
      : Trilinear(first, second, third) {
    for (const T& coefficient : cofactor) this->model_.cofactor.push_back(static_cast<R>(coefficient));
    if (cofactor.empty()) this->model_.cofactor.push_back(0);
  }
};

}  // namespace antideriv
