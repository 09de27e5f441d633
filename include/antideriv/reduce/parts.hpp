// The floating field of the reduction, and the parts of a piece over it.
#pragma once

#include <antideriv/normal/normal_form.hpp>
#include <antideriv/reduce/merge.hpp>
#include <antideriv/reduce/terminals.hpp>

namespace antideriv::detail {

/// Twofold, and a sum that is all rounding error is zero.
template <class R>
struct ZeroTested {
  static constexpr int noise_ulps = 256;
  Twofold<R> value;

  ZeroTested() = default;
  ZeroTested(const Twofold<R>& number) : value(number) {}  // NOLINT(google-explicit-constructor)
  explicit ZeroTested(int whole) : value(whole) {}

  [[ANTIDERIV_NOINLINE]] friend ZeroTested operator+(const ZeroTested& a, const ZeroTested& b) {
    const Twofold<R> sum = a.value + b.value;
    return abs(sum.hi) < noise_ulps * rounding<Twofold<R>>() * abs(a.value.hi) ? Twofold<R>(0) : sum;
  }
  friend ZeroTested operator-(const ZeroTested& a) { return -a.value; }
  friend ZeroTested operator-(const ZeroTested& a, const ZeroTested& b) { return a + -b; }
  [[ANTIDERIV_NOINLINE]] friend ZeroTested operator*(const ZeroTested& a, const ZeroTested& b) {
    return a.value * b.value;
  }
  [[ANTIDERIV_NOINLINE]] friend ZeroTested operator/(const ZeroTested& a, const ZeroTested& b) {
    return a.value / b.value;
  }
  friend bool operator==(const ZeroTested& a, const ZeroTested& b) { return a.value == b.value; }
  friend bool operator==(const ZeroTested& a, int whole) { return a.value == whole; }
};

template <class R>
Complex<Twofold<R>> as_complex(const ZeroTested<R>& x) {
  return x.value;
}

template <class R>
Complex<Twofold<R>> as_complex(const Complex<ZeroTested<R>>& z) {
  return {z.re.value, z.im.value};
}

template <class F>
auto is_whole(const F& exponent) -> decltype(is_whole(as_complex(exponent).re)) {
  return is_whole(as_complex(exponent).re);
}

template <class F>
int floor_to_int(const F& exponent) {
  return static_cast<int>(floor(snap_to_whole(as_complex(exponent).re)).hi);
}

template <class R, Features Has>
using ReductionField = std::conditional_t<Has.waves, Complex<ZeroTested<R>>, ZeroTested<R>>;

/// scale * exp(i pi half_turns) * Re(product), with each base of the product positive on the piece.
template <class R, Features Has>
struct Part : Product<ReductionField<R, Has>> {
  using Field = ReductionField<R, Has>;
  RealEstimate<R> scale;
  Twofold<R> half_turns;
  std::vector<Root<R>> roots;  ///< One for each factor.

  void multiply(const Polynomial<Field>& factor) { this->numerator = this->numerator * factor; }
  void add_numerator(const Part& other) { this->numerator = this->numerator + other.numerator; }

  static Field field(const Complex<Twofold<R>>& z) {
    if constexpr (Has.waves) {
      return {z.re, z.im};
    } else {
      return z.re;
    }
  }

  /// b's constant over a's, if they can share a numerator.
  static std::optional<Field> mergeable_ratio(const Part& a, const Part& b) {
    if (!(a.rate == b.rate) || !is_whole(a.half_turns - b.half_turns)) return std::nullopt;
    for (std::size_t j = 0; j < a.factors.size(); ++j) {
      if (!is_whole(a.factors[j].exponent - b.factors[j].exponent)) return std::nullopt;
    }
    const Twofold<R> ratio = b.scale.value / a.scale.value * (is_odd(b.half_turns - a.half_turns) ? -1 : 1);
    const std::int64_t bits = b.scale.exponent - a.scale.exponent;
    return field(Twofold<R>{shifted(ratio.hi, bits), shifted(ratio.lo, bits)});
  }
};

/// The term t on the piece that starts at `from`, with a factor for each root of the form.
template <class R, Features Has>
Part<R, Has> part_of(const NormalForm<R, Has>& form, std::size_t t, const Weight<R>& weight,
                     const Twofold<R>& from) {
  using Wide = Twofold<R>;
  constexpr auto field = Part<R, Has>::field;
  Complex<Wide> unit = 1;
  if constexpr (Has.waves) {
    if (weight.wave.oscillates()) {
      unit = unit_circle(weight.wave.phase, true);
      if (weight.wave.is_sine) unit = {unit.im, -unit.re};
      if (weight.wave.frequency.hi < 0) unit = conj(unit);
    }
  }
  const auto rate = field({weight.wave.rate, abs(weight.wave.frequency)});
  Part<R, Has> part{{{field(unit)}, {}, rate}, weight.constant.value(), form.half_turns_above(t, from), {}};
  for (const Cofactor<R>& cofactor : weight.cofactors)
    part.multiply(whole_power(cofactor.base.mapped(field), cofactor.power));
  auto point = weight.points.begin(), end = weight.points.end();  // They are in the order of the roots.
  for (const Root<R>& root : form.roots()) {
    const bool is_point = point != end && point->root.re == root.re && point->root.im == root.im;
    auto base = root.re > from ? Polynomial<Wide>{root.re, -1} : Polynomial<Wide>{-root.re, 1};
    if (!root.is_real()) base = {norm(Complex<Wide>{root.re, root.im}), root.re * -2, 1};
    part.factors.push_back({base.mapped(field), field(is_point ? (point++)->exponent : 0)});
  }
  return part;
}

/// Nothing if a term is beyond the recurrences: too large, or an exponential of a power of y. With `to`, also
/// if a term diverges at either end.
template <class R, Features Has>
std::optional<std::vector<Part<R, Has>>> parts_between(const NormalForm<R, Has>& form, const Twofold<R>& from,
                                                       const Twofold<R>* to, bool precise) {
  std::vector<Part<R, Has>> parts;
  for (std::size_t t = 0; t < form.sum().terms.size(); ++t) {
    if (form.vanishes(t)) continue;
    const Weight<R> weight = form.weight(t, precise);
    if (weight.total_power() > max_reduction_size || !(weight.wave_power == 1) || !weight.logarithms.empty())
      return std::nullopt;
    if (to != nullptr && smaller(weight.exponent_at(from), weight.exponent_at(*to)) <= -1)
      return std::nullopt;
    merge_into(parts, part_of(form, t, weight, from), Part<R, Has>::mergeable_ratio);
  }
  for (Part<R, Has>& part : parts) {
    for (std::size_t j = 0; j < part.factors.size(); ++j) {
      const auto& exponent = part.factors[j].exponent;
      if (!is_whole(exponent) || floor_to_int(exponent) < 0) part.roots.push_back(form.roots()[j]);
    }
    static_cast<Product<ReductionField<R, Has>>&>(part) =
        prepared_for_reduction<ReductionField<R, Has>>(part);
  }
  return parts;
}

/// The factors of a reduced part that branch, as a weight with constant 1.
template <class R, Features Has, class Field>
Weight<R> branch_weight(const Part<R, Has>& part, const Product<Field>& rest) {
  Weight<R> weight;
  for (std::size_t j = 0; j < part.roots.size(); ++j) {
    const Twofold<R> exponent = as_complex(rest.factors[j].exponent).re;
    if (!(exponent == -1)) weight.points.push_back({part.roots[j], exponent});
  }
  weight.wave.rate = as_complex(rest.rate).re;
  weight.wave.frequency = as_complex(rest.rate).im;
  return weight;
}

template <class R, class Field>
Method kind_of(const Weight<R>& branches, const Terminals<Field>& terminals) {
  if (terminals.is_empty()) return Method::algebraic;
  Census census = census_of(branches.points, branches.wave.varies());
  census.has_pole = !terminals.poles.empty();
  return classify(census);
}

}  // namespace antideriv::detail
