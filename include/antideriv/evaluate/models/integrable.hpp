// The calls that every integrand has. A model gives the integrand as a sum, and as the kernel's input.
// It also knows its numbers, in the order in which they were written, and can set each.
#pragma once

#include <antideriv/evaluate/models/general_path.hpp>
#include <antideriv/kernel/entries.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/twofold_nodes.hpp>
#endif

namespace antideriv {
template <Scalar T>
class Antiderivative;
}  // namespace antideriv

namespace antideriv::detail {

/// Member by member, since a wide copy of what was just written would have to wait.
[[ANTIDERIV_ALWAYS_INLINE]] inline KernelRequest kernel_request(double from, double to,
                                                                const Request<double>& request) {
  return {on_its_own(from),
          on_its_own(to),
          request.limit_epsilon,
          {request.resolution.input_epsilon, request.resolution.is_exact},
          {request.options.route, request.options.principal_value}};
}

/// Value is T or std::complex<T>.
template <class T, class Value>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool is_wanted_answer(const KernelAnswer& answer) {
  return is_direct_answer<T>(answer.re, answer.im, answer.estimate) &&
         (!answer.is_complex || !std::same_as<T, Value>);
}

/// What the kernel's first pass has left. The limits are in the working type. Without `AnyRoute` the options
/// are the default ones.
template <class T, class Value, bool AnyRoute, class Model, class R>
[[ANTIDERIV_NOINLINE]] Result<T, Value> integrate_generally(const Model& model, const R& from, const R& to,
                                                            const Request<R>& request) {
  if constexpr (AnyRoute) {
    if constexpr (std::same_as<R, double>) {
      if (request.options.principal_value) {
        const KernelAnswer answer = integrate_terms_twofold(model.sum(), kernel_request(from, to, request));
        if (is_wanted_answer<T, Value>(answer)) return kernel_result<T, Value>(answer);
      }
    }
    return rounded_result<T, Value>(GeneralPath<Model>::any_route(model, from, to, request));
  } else {
    return rounded_result<T, Value>(GeneralPath<Model>::automatic(model, from, to, request));
  }
}

template <class T, class Value, bool AnyRoute, class Model, class R>
[[ANTIDERIV_ALWAYS_INLINE]] inline Result<T, Value> integrate_model(const Model& model, const R& from,
                                                                    const R& to, const Request<R>& request) {
  if constexpr (std::same_as<R, double>) {
    const KernelAnswer answer = model.by_kernel(kernel_request(from, to, request));
    if (is_wanted_answer<T, Value>(answer)) return kernel_result<T, Value>(answer);
  }
  return integrate_generally<T, Value, AnyRoute>(model, from, to, request);
}

template <class T>
Resolution<Working<T>> resolution_of() {
  if constexpr (std::floating_point<T>) {
    return {epsilon<T>()};
  } else {
    return {epsilon<Working<T>>()};
  }
}

template <class T, class Model>
class Integrable {
  using R = Working<T>;

 public:
  /// The integral along the real line, in either direction. Limits may be infinite or on a root.
  /// Throws Error; a complex value is a `domain` error.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] T integrate(const T& from, const T& to) const {
    if constexpr (std::same_as<T, double>) {  // No Result has to pass through memory.
      const Request<R> request{{}, resolution_of<T>()};
      const KernelAnswer answer = model_.by_kernel(kernel_request(from, to, request));
      if (is_wanted_answer<T, T>(answer)) [[likely]]
        return answer.re;
      return value_or_raise(integrate_generally<T, T, false>(model_, from, to, request));
    } else {
      return value_or_raise(try_integrate(from, to));
    }
  }
  [[nodiscard]] T integrate(const T& from, const T& to, Options options) const {
    return value_or_raise(try_integrate(from, to, options));
  }

  /// The same, with each power's principal value where its base is negative.
  [[nodiscard]] std::complex<T> integrate_complex(const T& from, const T& to, Options options = {}) const {
    return value_or_raise(try_integrate_complex(from, to, options));
  }

  /// The value with its error estimate and method, or the status and its cause.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Result<T> try_integrate(const T& from, const T& to) const noexcept {
    return integrate_model<T, T, false>(model_, static_cast<R>(from), static_cast<R>(to),
                                        Request<R>{{}, resolution_of<T>()});
  }
  [[nodiscard]] Result<T> try_integrate(const T& from, const T& to, Options options) const noexcept {
    return integrate_model<T, T, true>(model_, static_cast<R>(from), static_cast<R>(to),
                                       Request<R>{options, resolution_of<T>()});
  }

  [[nodiscard]] ComplexResult<T> try_integrate_complex(const T& from, const T& to,
                                                       Options options = {}) const noexcept {
    return integrate_model<T, std::complex<T>, true>(model_, static_cast<R>(from), static_cast<R>(to),
                                                     Request<R>{options, resolution_of<T>()});
  }

  /// The integral from `from` as a function of its other limit, prepared for points up to `to`.
  [[nodiscard]] Antiderivative<T> antiderivative(const T& from, const T& to) const {
    return value_or_raise(try_antiderivative(from, to));
  }

  /// The estimate holds for every point of the range.
  [[nodiscard]] Result<T, Antiderivative<T>> try_antiderivative(const T& from, const T& to) const noexcept {
    const auto failed = [](const Fault& fault) {
      return Result<T, Antiderivative<T>>{
          {}, static_cast<T>(not_a_number<R>()), fault.status, Method::series, fault};
    };
    if (const Result<T> whole = try_integrate(from, to); !whole) return failed(whole.fault);
    const Request<R> request{{}, resolution_of<T>(), epsilon<R>()};
    auto between = [model = model_, request](const R& a, const R& b) {
      return integrate_model<R, R, false>(model, a, b, request);
    };
    RangeIntegral<R> integral(std::make_shared<decltype(between)>(std::move(between)));
    CellTable<R> table = GeneralPath<Model>::fit_cells(model_, integral, static_cast<R>(from),
                                                       static_cast<R>(to), resolution_of<T>());
    if (table.fault) return failed(table.fault);
    const auto estimate = static_cast<T>(R(table.error * (resolution_of<T>().input_epsilon / epsilon<R>())));
    return {Antiderivative<T>({std::move(integral), std::move(table), resolution_of<T>().input_epsilon}),
            estimate,
            Status::ok,
            Method::series,
            {}};
  }

  /// The algebraic part and the terminals' coefficients on the interval that holds `at`, or starts there.
  [[nodiscard]] Reduction<T> reduce(const T& at) const {
    const auto point = static_cast<R>(at);
    return reduction_of<T>(model_, &point, resolution_of<T>());
  }

  /// The same on the first interval where the integrand is real: upwards from x = 0, then downwards.
  [[nodiscard]] Reduction<T> reduce() const { return reduction_of<T>(model_, nullptr, resolution_of<T>()); }

  friend const Model& model_of(const Integrable& integrand) { return integrand.model_; }

 protected:
  /// The model is built in place: a copy would cost a tenth of a fast integral.
  template <std::invocable Build>
  [[ANTIDERIV_ALWAYS_INLINE]] explicit Integrable(Build build) : model_(build()) {}

 private:
  Model model_;
};

/// base^exponent for a polynomial with these coefficients.
template <class R, class Coefficients = std::initializer_list<R>>
Node<R, Twofold<R>> polynomial_node(const Coefficients& coefficients, const Twofold<R>& exponent,
                                    std::size_t parent = no_parent) {
  Node<R, Twofold<R>> node{BaseKind::polynomial, {}, exponent, Branch::principal, parent};
  for (const auto& coefficient : coefficients) node.coefficients.push_back(static_cast<R>(coefficient));
  return node;
}

}  // namespace antideriv::detail
