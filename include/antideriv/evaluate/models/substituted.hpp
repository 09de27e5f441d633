// What the integrands share that are taken in another variable, whose limits are then rounded.
#pragma once

#include <antideriv/evaluate/models/sum_model.hpp>

namespace antideriv::detail {

/// A polynomial's value, its slope times the point, and the sum of its terms' sizes.
template <class R>
struct HornerValues {
  R value = 0, slope = 0, size = 0;

  template <class Coefficients>
  HornerValues(const Coefficients& c, const R& z) {
    for (std::size_t k = c.size(); k-- > 0;) {
      slope = (slope + value) * z;
      value = value * z + c[k];
      size = size * abs(z) + abs(c[k]);
    }
  }
};

/// How many times its own relative change a change of the limits or the coefficients moves the integral, at
/// most. A limit on a root stays on it, and the middle stands in for it.
template <class R>
R sensitivity(const FloatSum<R>& sum, const R& low, const R& high) {
  R most = 0;
  for (const FloatTerm<R>& term : sum.terms) {
    R total = 1;
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const auto& c = term.nodes[n].coefficients;
      R ratio = term.nodes[n].kind == BaseKind::variable ? 1 : 0;
      for (const R& z : {low, R((low + high) / 2), high}) {
        if (c.size() < 2 || !isfinite(z)) continue;
        const HornerValues<R> at(c, z);
        if (abs(at.value) > 8 * epsilon<R>() * at.size)
          ratio = larger<R>(ratio, larger<R>(abs(at.slope), at.size) / abs(at.value));
      }
      total += ratio * abs(total_exponent(term, n).hi);
    }
    most = larger(most, total);
  }
  return most;
}

/// The integral over limits that stand for a range of this length, which is given only where it is short.
template <class R>
ComplexResult<R> over_rounded_range(const SumModel<R>& model, const R& low, R high, const R& length,
                                    const R& sensitive) {
  if (length > 0) high = larger<R>(high, low + 8 * epsilon<R>() * low);
  ComplexResult<R> result =
      integrate_model<R, std::complex<R>, false>(model, low, high, Request<R>{{}, resolution_of<R>()});
  if (!result) return result;
  const R scale = length > 0 ? length / (high - low) : R(1);
  const R size = scale * (abs(result.value.real()) + abs(result.value.imag()));
  // Without that, each limit's rounding is a share of the length.
  const R of_limits = length > 0 || !isfinite(high) ? R(1) : (high + low) / (high - low);
  result.value = {result.value.real() * scale, result.value.imag() * scale};
  result.estimate =
      result.estimate * scale +
      (sensitive + of_limits) * larger<R>(2 * epsilon<R>() * size, result.estimate * scale / 16);
  return result;
}

/// The calls of such an integrand. `Derived::between(low, high)` gives the integral over a rising range.
template <class T, class Derived>
class SubstitutedIntegrable {
  using R = Working<T>;

 public:
  [[nodiscard]] T integrate(const T& from, const T& to) const {
    return value_or_raise(try_integrate(from, to));
  }
  [[nodiscard]] std::complex<T> integrate_complex(const T& from, const T& to) const {
    return value_or_raise(try_integrate_complex(from, to));
  }

  [[nodiscard]] Result<T> try_integrate(const T& from, const T& to) const noexcept {
    const ComplexResult<T> result = try_integrate_complex(from, to);
    if (result && result.value.imag() != 0) return failure<T>({Status::domain, "the integral is complex"});
    return {result.value.real(), result.estimate, result.status, result.method, result.fault};
  }

  [[nodiscard]] ComplexResult<T> try_integrate_complex(const T& from, const T& to) const noexcept {
    const auto first = static_cast<R>(from), last = static_cast<R>(to);
    if (isnan(first) || isnan(last)) return failure<T, std::complex<T>>({Status::domain, "a limit is NaN"});
    const ComplexResult<R> own =
        static_cast<const Derived&>(*this).between(smaller(first, last), larger(first, last));
    if (!own) return failure<T, std::complex<T>>(own.fault);
    const R sign = last < first ? -1 : 1;
    const std::complex<T> value(static_cast<T>(R(sign * own.value.real())),
                                static_cast<T>(R(sign * own.value.imag())));
    const R size = abs(own.value.real()) + abs(own.value.imag());
    if (!isfinite(static_cast<T>(size)))
      return failure<T, std::complex<T>>({Status::limit, "the value overflows"});
    return {value,
            static_cast<T>(R(own.estimate + size * resolution_of<T>().input_epsilon)),
            Status::ok,
            own.method,
            {}};
  }

 protected:
  static ComplexResult<R> zero() { return {{}, 0, Status::ok, Method::algebraic, {}}; }

  /// Adds copies of a piece to the sum, or makes its fault the sum's.
  static void add(ComplexResult<R>& sum, const ComplexResult<R>& piece, const R& copies = 1) {
    if (!sum) return;
    sum = !piece ? piece
                 : ComplexResult<R>{{sum.value.real() + copies * piece.value.real(),
                                     sum.value.imag() + copies * piece.value.imag()},
                                    sum.estimate + copies * piece.estimate,
                                    Status::ok,
                                    std::max(sum.method, piece.method),
                                    {}};
  }
};

}  // namespace antideriv::detail
