#pragma once

#include <antideriv/antiderivative.hpp>
#include <antideriv/evaluate/models/trilinear_model.hpp>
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
  using Model = detail::TrilinearModel<R>;
  using Power = LinearPower<T>;

 public:
  [[ANTIDERIV_ALWAYS_INLINE]] explicit Trilinear(const Power& first, const Power& second = {},
                                                 const Power& third = {})
      : detail::Integrable<T, Model>(
            [&]() ANTIDERIV_INLINE_LAMBDA { return model(first, second, third, {}); }) {}

  /// With the cofactor P, given by its coefficients in rising order.
  Trilinear(const Power& first, const Power& second, const Power& third, const std::vector<T>& cofactor)
      : detail::Integrable<T, Model>([&] {
          return model(
              first, second, third,
              cofactor.empty() ? std::vector<R>(1) : std::vector<R>(cofactor.begin(), cofactor.end()));
        }) {}

 private:
  [[ANTIDERIV_ALWAYS_INLINE]] static std::array<R, 2> base_of(const Power& power) {
    return {detail::on_its_own(static_cast<R>(power.offset)),
            detail::on_its_own(static_cast<R>(power.slope))};
  }

  [[ANTIDERIV_ALWAYS_INLINE]] static Model model(const Power& first, const Power& second, const Power& third,
                                                 std::vector<R> cofactor) {
    return {{{base_of(first), base_of(second), base_of(third)},
             {held(first.exponent), held(second.exponent), held(third.exponent)}},
            std::move(cofactor)};
  }
};

}  // namespace antideriv
