// A model's ways into the general path. None is inline, so that antideriv::compiled can hold them for double.
#pragma once

#include <antideriv/evaluate/prepared/prepared.hpp>
#include <antideriv/evaluate/reduction.hpp>
#include <antideriv/evaluate/terminals/three_lines.hpp>
#include <antideriv/kernel/wide_lines.hpp>

namespace antideriv::detail {

template <class Model>
struct GeneralPath {
  using R = typename Model::Real;

  /// The automatic route, which in a hardware type needs no closed form to be compiled.
  static FloatIntegral<R> automatic(const Model& model, const R& from, const R& to,
                                    const Request<R>& request);
  static FloatIntegral<R> any_route(const Model& model, const R& from, const R& to,
                                    const Request<R>& request);
  static CellTable<R> fit_cells(const Model& model, const RangeIntegral<R>& integral, const R& from,
                                const R& to, const Resolution<R>& resolution);
};

/// Nothing for the first kind, which is one RF and costs less.
template <class R>
std::optional<FloatIntegral<R>> by_wide_rule(const ThreeLines<R>& lines, std::span<const R> cofactor,
                                             const R& from, const R& to, const R& eps) {
  const auto is_inverse_root = [](const Twofold<R>& exponent) { return exponent.hi == -0.5; };
  if (cofactor.size() > 1 || isnan(from) || isnan(to) ||
      std::all_of(lines.exponents.begin(), lines.exponents.end(), is_inverse_root))
    return std::nullopt;
  const auto sum = WideLines<R>::integrate(lines, smaller(from, to), larger(from, to), eps);
  if (!sum) return std::nullopt;
  const R value = cofactor.empty() ? sum->value : R(sum->value * cofactor[0]);
  const R error = abs(value) * epsilon<R>() * sum->roundings;
  if (!(isfinite(error) && error > std::numeric_limits<R>::min())) return std::nullopt;
  return FloatIntegral<R>{{from < to ? value : R(-value), error, abs(value), 0}, {}, Method::series, {}, {}};
}

template <class Model, class R>
FloatIntegral<R> by_lines_or_as_sum(const Model& model, const R& from, const R& to,
                                    const PathRequest<R, Model::features>& request) {
  if constexpr (!std::same_as<R, double> && requires { model.lines; }) {
    if constexpr (has_wide_rules<R>) {
      if (request.options.route == Route::automatic) {
        if (const auto integral =
                by_wide_rule<R>(model.lines, model.cofactor, from, to, request.limit_epsilon))
          return *integral;
      }
    }
    if (request.options.route != Route::series) {
      if (const auto integral =
              EllipticLines<R>::integrate(model.lines, model.cofactor, from, to, request.limit_epsilon))
        return *integral;
    }
  }
  return integrate_sum<Model::features>(model.sum(), from, to, request);
}

template <class Model>
auto GeneralPath<Model>::automatic(const Model& model, const R& from, const R& to, const Request<R>& request)
    -> FloatIntegral<R> {
  return by_lines_or_as_sum(model, from, to, PathRequest<R, Model::features>{request});
}

template <class Model>
auto GeneralPath<Model>::any_route(const Model& model, const R& from, const R& to, const Request<R>& request)
    -> FloatIntegral<R> {
  return by_lines_or_as_sum(
      model, from, to, PathRequest<R, Model::features>{request, integrate_by_reduction<R, Model::features>});
}

template <class Model>
auto GeneralPath<Model>::fit_cells(const Model& model, const RangeIntegral<R>& integral, const R& from,
                                   const R& to, const Resolution<R>& resolution) -> CellTable<R> {
  const FloatSum<R>& sum = model.sum();
  return CellFitter<R>::prepare(integral, sum, singularities_of<Model::features>(sum, resolution), from, to,
                                resolution);
}

/// On the interval of `at`, or without it on the first where the integrand is real.
template <class T, class Model>
Reduction<T> reduction_of(const Model& model, const Working<T>* at,
                          const Resolution<Working<T>>& resolution) {
  return at != nullptr ? reduce_at<T, Model::features>(model.sum(), *at, resolution)
                       : reduce_where_real<T, Model::features>(model.sum(), resolution);
}

}  // namespace antideriv::detail
