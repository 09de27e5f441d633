#pragma once

#include <antideriv/antiderivative.hpp>
#include <antideriv/gaussian.hpp>
#include <antideriv/trigonometric.hpp>

namespace antideriv {

/// (base[0] + base[1] x^stride + base[2] x^(2 stride) + ...)^exponent, for a stride above zero.
template <Scalar T>
struct Power {
  std::vector<T> base;
  Exponent<T> exponent = 1;
  Rational stride = {1, 1};
};

/// A sum of products of powers of polynomials, each product with optional logarithms, exp, cos and sin:
///
///     const Integrand<double> f{{{1, 0, 0, 0, 1}, -0.5}, {{2, 1}, -1}};   // 1 / (sqrt(1 + x^4) (2 + x))
///     const auto g = f * Integrand<double>::cos(3) + 2 * Integrand<double>::x(0.25);
///
/// Building one never fails. What is wrong with it is reported by the call that uses it.
template <Scalar T>
class Integrand : public detail::Integrable<T, detail::SumModel<detail::Working<T>>> {
  using R = detail::Working<T>;
  using Model = detail::SumModel<R>;
  using Wide = detail::Twofold<R>;

 public:
  /// A Power written in braces. It only views its base, so that nothing is allocated.
  struct PowerInBraces {
    std::initializer_list<T> base;
    Exponent<T> exponent = 1;
    Rational stride = {1, 1};
  };

  /// The product of the powers.
  Integrand(std::initializer_list<PowerInBraces> powers)
      : detail::Integrable<T, Model>([&] { return product_of(std::span(powers.begin(), powers.size())); }) {}
  template <class = void>
  Integrand(std::initializer_list<Power<T>> powers)
      : Integrand(std::span<const Power<T>>(powers.begin(), powers.end())) {}
  explicit Integrand(std::span<const Power<T>> powers)
      : detail::Integrable<T, Model>([&] { return product_of(powers); }) {}

  static Integrand constant(const T& value) {
    return single(detail::BaseKind::polynomial, std::span(&value, 1), 1, false);
  }
  /// x^exponent
  static Integrand x(const Exponent<T>& exponent = 1) {
    return single(detail::BaseKind::variable, {}, held(exponent), true);
  }
  /// exp(rate x + offset)
  static Integrand exp(const T& rate, const T& offset = 0) {
    return of_wave(detail::WaveKind::exponential, rate, offset);
  }
  /// cos(frequency x + phase)
  static Integrand cos(const T& frequency, const T& phase = 0) {
    return of_wave(detail::WaveKind::cosine, frequency, phase);
  }
  static Integrand sin(const T& frequency, const T& phase = 0) {
    return of_wave(detail::WaveKind::sine, frequency, phase);
  }

  /// exp(-rate x^2), as a factor of an integrand without exp, cos and sin.
  static Gaussian<T> gaussian(const T& rate = 1) { return Gaussian<T>(rate); }
  /// (base[0] + base[1] sin x + base[2] sin^2 x + ...)^exponent, as a factor of others of its kind.
  static Trigonometric<T> of_sine(std::initializer_list<T> base, const Exponent<T>& exponent = 1) {
    return of_angle(base, exponent, true);
  }
  static Trigonometric<T> of_cosine(std::initializer_list<T> base, const Exponent<T>& exponent = 1) {
    return of_angle(base, exponent, false);
  }

  friend Integrand operator+(const Integrand& f, const Integrand& g) {
    return f.changed([&](Model& model) { model.add(model_of(g)); });
  }
  friend Integrand operator*(const Integrand& f, const Integrand& g) {
    return f.changed([&](Model& model) { model.multiply(model_of(g)); });
  }
  /// The principal power of a product without cos or sin, taken as a whole: pow(f / g, 0.5).
  friend Integrand pow(const Integrand& f, const Exponent<T>& exponent) {
    return f.changed([&](Model& model) { model.raise_to(held(exponent), true); });
  }
  /// The principal logarithm of a product of powers. pow takes it to whole positive powers.
  friend Integrand log(const Integrand& f) {
    return f.changed([](Model& model) { model.take_logarithm(); });
  }

  friend Integrand operator/(const Integrand& f, const Integrand& g) {
    return f * g.changed([](Model& model) { model.raise_to(-1, false); });
  }
  friend Integrand operator*(const T& factor, const Integrand& f) { return constant(factor) * f; }
  friend Integrand operator*(const Integrand& f, const T& factor) { return f * constant(factor); }
  friend Integrand operator-(const Integrand& f) {
    return f.changed([](Model& model) {
      for (auto& term : model.terms.terms) term.nodes.push_back(detail::polynomial_node<R>({R(-1)}, 1));
    });
  }
  friend Integrand operator-(const Integrand& f, const Integrand& g) { return f + -g; }

 private:
  struct Built {};
  template <class Build>
  Integrand(Built /*tag*/, Build build) : detail::Integrable<T, Model>(build) {}

  template <class Change>
  [[nodiscard, ANTIDERIV_FLATTEN]] Integrand changed(Change change) const {
    return Integrand(Built(), [&] {
      Model model = model_of(*this);
      change(model);
      model.finish();
      return model;
    });
  }

  static Integrand single(detail::BaseKind kind, std::span<const T> base, const Wide& exponent,
                          bool lists_exponent) {
    return Integrand(Built(), [&] {
      Model model;
      model.terms.terms.emplace_back();
      model.append(kind, base, exponent, lists_exponent);
      return model;
    });
  }

  static Trigonometric<T> of_angle(std::initializer_list<T> base, const Exponent<T>& exponent, bool is_sine) {
    detail::SmallVector<typename Trigonometric<T>::Monomial, 5> monomials;
    for (const T& coefficient : base) {
      const auto power = static_cast<int>(monomials.size());
      monomials.push_back({coefficient, is_sine ? power : 0, is_sine ? 0 : power});
    }
    return {std::span(monomials.begin(), monomials.size()), exponent};
  }

  [[ANTIDERIV_FLATTEN]] static Integrand of_wave(detail::WaveKind kind, const T& slope, const T& offset) {
    return Integrand(Built(), [&] {
      Model model;
      model.terms.terms.emplace_back();
      model.waves.push_back({kind, static_cast<R>(slope), static_cast<R>(offset)});
      model.numbers = 2;
      model.finish();
      return model;
    });
  }

  template <class Given>
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static Model product_of(std::span<Given> powers) {
    Model model;
    auto& nodes = model.terms.terms.emplace_back().nodes;
    auto next = powers.begin();
    int numbers = 0;
    int count = 0;
    // The first loop needs no heap, and so has no call.
    const auto take_powers = [&](auto is_inline) {
      for (; next != powers.end() && next->stride.numerator == 1 && next->stride.denominator == 1; ++next) {
        const std::span base(next->base);
        const auto index = static_cast<std::size_t>(count);
        if (is_inline && (index == nodes.inline_capacity ||
                          base.size() > decltype(nodes[0].coefficients)::inline_capacity))
          return true;
        const Wide exponent = held(next->exponent);
        auto& node = is_inline ? nodes.emplace_inline(index) : nodes.emplace_back();
        node.exponent = exponent;
        node.origin = {numbers, static_cast<int>(base.size()), count++};
        node.coefficients.assign(base);
        numbers += static_cast<int>(base.size()) + 1;
      }
      return false;
    };
    if (take_powers(std::true_type())) [[unlikely]]
      take_powers(std::false_type());
    model.numbers = numbers;
    model.exponent_count = count;
    model.stride.numerator = std::min(count, 1);
    if (next != powers.end() || numbers > detail::max_cofactor_degree)
      multiply_rest(model, std::span(next, powers.end()));
    return model;
  }

  template <class Given>
  [[ANTIDERIV_NOINLINE]] static void multiply_rest(Model& model, std::span<Given> powers) {
    for (const auto& power : powers) {
      const auto [top, bottom] = power.stride;
      if (!(top > 0 && bottom > 0 && std::max(top, bottom) < Model::max_stride_part)) {
        model.refuse({Status::domain, "a stride is not between 10^-9 and 10^9"});
        continue;
      }
      const std::int64_t common = std::gcd(top, bottom);
      const Rational stride{top / common, bottom / common};
      model.admit_stride(stride);
      if (model.stride.numerator == stride.numerator && model.stride.denominator == stride.denominator) {
        model.append(detail::BaseKind::polynomial, std::span(power.base), held(power.exponent), true);
        continue;
      }
      Model factor = model_of(single(detail::BaseKind::polynomial, power.base, held(power.exponent), true));
      factor.admit_stride(stride);
      model.multiply(factor);
    }
    model.finish();
  }
};

}  // namespace antideriv
