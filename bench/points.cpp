// A prepared antiderivative at unsorted and at sorted points, beside one call of std::pow for each.
#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "workloads.hpp"

namespace bench {
namespace {

constexpr std::size_t point_count = 4096;
constexpr std::size_t checked_points = 24;

// Even over the range, or in an infinite one over 1 / (1 + x). Half of those that are checked crowd its
// start.
std::vector<double> points_in(double from, double to) {
  std::mt19937_64 engine(1);
  std::vector<double> xs;
  for (std::size_t i = 0; i < point_count; ++i) {
    const double share = std::ldexp(static_cast<double>(engine() >> 12U) + 0.5,
                                    i < checked_points / 2 ? -52 - 4 * static_cast<int>(i) : -52);
    xs.push_back(from + (std::isinf(to) ? share / (1 - share) : share * (to - from)));
  }
  return xs;
}

template <class Workload>
void enter_prepared(const char* name, const Workload& given) {
  enter({"preparation", name, "antideriv", 0, 1, false}, [given] {
    const Workload workload = opaque(given);
    return workload.integrand().antiderivative(workload.from, workload.to);
  });
  const auto prepared = given.integrand().antiderivative(given.from, given.to);
  const std::vector<double> xs = points_in(given.from, given.to);
  std::vector<double> ys(point_count);
  std::vector<double> out(point_count);
  prepared(xs, ys);
  const bool has_inverse = prepared.try_inverse(ys, out) == antideriv::Status::ok;
  double error = 0;
  double inverse_error = 0;
  for (std::size_t i = 0; i < checked_points; ++i) {
    error = std::max(
        error, relative_error(ys[i], reference(Workload::text, exact_text(given.from), exact_text(xs[i]))));
    inverse_error = std::max(inverse_error, relative_error(out[i], xs[i]));
  }

  const auto enter_beside_pow = [&](const char* table, double worst, auto call) {
    enter({table, name, "antideriv", worst, point_count, false}, [call, out]() mutable {
      call(out);
      return out.data();
    });
    enter({table, name, "std::pow", 0, point_count}, [bases = points_in(0.5, 4), out]() mutable {
      const double exponent = opaque(-0.37);
      for (std::size_t i = 0; i < point_count; ++i) out[i] = std::pow(bases[i], exponent);
      return out.data();
    });
  };
  enter_beside_pow("points", error, [prepared, xs](std::vector<double>& values) { prepared(xs, values); });
  std::vector<double> sorted = xs;
  std::sort(sorted.begin(), sorted.end());
  enter_beside_pow("sorted points", error,
                   [prepared, sorted](std::vector<double>& values) { prepared(sorted, values); });
  if (has_inverse)
    enter_beside_pow("inverse", inverse_error,
                     [prepared, ys](std::vector<double>& values) { prepared.inverse(ys, values); });
}

}  // namespace

void enter_points() {
  for_each_workload([](const char* name, const auto& workload) { enter_prepared(name, workload); });
}

}  // namespace bench
