// Where an integrand is singular, in x.
#pragma once

#include <antideriv/normal/normal_form.hpp>

namespace antideriv::detail {

template <class R>
struct Singularities {
  /// Next to x the antiderivative changes like |distance|^order.
  struct Point {
    Twofold<R> x;
    Twofold<R> order;
  };

  std::vector<Point> points;              ///< Real, in rising order.
  std::vector<Complex<double>> in_plane;  ///< Rough poles and branch points, real or not.
  Twofold<R> tail_order = 1;              ///< The order at infinity, in 1/|x|.
};

template <class R, Features Has>
void add_singularities(const NormalForm<R, Has>& form, int side, Singularities<R>& found) {
  using Wide = Twofold<R>;
  const FloatSum<R>& sum = form.sum();
  std::vector<Weight<R>> weights;
  for (std::size_t t = 0; t < sum.terms.size(); ++t) weights.push_back(form.weight(t, false));
  if (weights.empty()) return;

  Wide growth = weights[0].growth_at_infinity();
  for (const Weight<R>& weight : weights) growth = larger(growth, weight.growth_at_infinity());
  if (growth < -1) found.tail_order = -(growth + 1) * sum.variable.power;

  for (const Root<R>& root : form.roots()) {
    const bool is_origin = root.re.hi == 0 && !form.is_whole_line();
    Wide least = weights[0].exponent_at(root.re);
    bool is_polynomial = true;
    for (const Weight<R>& weight : weights) {
      for (std::size_t j = 0; j < weight.points.size(); ++j) {
        const SingularPoint<R>& point = weight.points[j];
        if (point.root.re == root.re)
          is_polynomial = is_polynomial && point.exponent.hi > 0 && is_whole(point.exponent) &&
                          !weight.has_logarithm_at(j);
      }
      least = smaller(least, weight.exponent_at(root.re));
    }
    if (root.is_real() && (form.is_whole_line() || root.re.hi >= 0) && !(is_origin && side < 0)) {
      const Wide order = snap_to_whole((least + 1) * (is_origin ? sum.variable.power : Wide(1)));
      found.points.push_back({form.x_at(root.re), order.hi > 0 ? order : Wide(1)});
    }
    if (is_polynomial) continue;
    Complex<double> u{static_cast<double>(root.re.hi), static_cast<double>(root.im.hi)};
    if (!form.is_whole_line() && size_of(u) > 0) u = exp(log(u) / static_cast<double>(sum.variable.power.hi));
    found.in_plane.push_back((u * static_cast<double>(side) - static_cast<double>(sum.variable.offset)) /
                             static_cast<double>(sum.variable.slope));
  }
}

template <Features Has, class R>
Singularities<R> singularities_of(const FloatSum<R>& given, const Resolution<R>& resolution) {
  const std::size_t stride = common_stride(given);
  const FloatSum<R> sum = stride > 1 ? compressed(given, stride) : given;
  Singularities<R> found;
  for (const int side : {1, -1}) {
    const NormalForm<R, Has> form(sum, side, resolution);
    if (!form.fault()) add_singularities(form, side, found);
    if (form.is_whole_line()) break;
  }
  std::sort(found.points.begin(), found.points.end(), [](const auto& a, const auto& b) { return a.x < b.x; });
  return found;
}

}  // namespace antideriv::detail
