// All roots of a floating polynomial, with their multiplicities, by Aberth's simultaneous iteration.
// A companion matrix would need the same iteration to reach twofold precision, and loses small roots
// where the coefficients differ widely in size.
#pragma once

#include <algorithm>
#include <antideriv/normal/roots.hpp>
#include <antideriv/number/complex.hpp>
#include <antideriv/number/polynomial.hpp>
#include <span>
#include <vector>

namespace antideriv::detail {

template <class R>
class RootFinder {
  using Wide = Twofold<R>;
  using Point = Complex<Wide>;

 public:
  /// The first and the last coefficient are not zero.
  RootFinder(std::span<const R> coefficients, const Resolution<R>& resolution)
      : degree_(static_cast<int>(coefficients.size()) - 1),
        scale_((binary_exponent(coefficients.front()) - binary_exponent(coefficients.back())) / degree_),
        input_epsilon_(resolution.input_epsilon) {
    int shift = -binary_exponent(coefficients.front());
    for (const R& coefficient : coefficients) {
      c_.push_back(ldexp(coefficient, shift));
      slack_.push_back(ldexp(resolution.uncertainty(coefficient), shift) +
                       abs(c_.back()) * rounding<Wide>() * degree_);
      shift += scale_;
    }
  }

  /// Appends the roots; false if they could not be told apart or lie outside the range of R.
  template <class Roots>
  bool find(Roots& roots) {
    std::vector<Complex<R>> rough = starting_points();
    if (static_cast<int>(rough.size()) != degree_) return false;
    iterate(rough);
    std::vector<Point> points;
    points.reserve(rough.size());
    for (const Complex<R>& z : rough) points.push_back(widen(z));
    if (!iterate(points)) return false;

    std::vector<Root<R>> found = roots_at(points, true);
    if (!is_consistent(found)) found = roots_at(points, false);
    int count = 0;
    for (const Root<R>& root : found) {
      if (root.im.hi < 0) continue;
      count += root.multiplicity * (root.is_real() ? 1 : 2);
      roots.push_back(
          {ldexp(root.re, scale_), ldexp(root.im, scale_), R(ldexp(root.doubt, scale_)), root.multiplicity});
    }
    return count == degree_;
  }

 private:
  static constexpr int converged_ulps = 4, simple_root_ulps = 8, multiple_root_ulps = 64,
                       max_newton_steps = 24;
  static constexpr int min_sweeps = 100, sweeps_per_bit = 8, cluster_radius = 8, derivative_slack = 16,
                       cluster_isolation = 8;

  template <class Real>
  struct Newton {
    Complex<Real> step;  ///< p/p'
    R noise;             ///< sum |c_i z^i| / |p'|
    R slack;             ///< The same over the coefficients' uncertainties.
  };

  // Outside the unit disc the reversed polynomial is evaluated, which cannot overflow.
  template <class Real>
  [[nodiscard]] Newton<Real> newton(const Complex<Real>& z) const {
    const bool outside = size_of(z) > 1.4;
    const Complex<Real> w = outside ? Complex<Real>(1) / z : z;
    const R radius = modulus(leading(w.re), leading(w.im));
    Complex<Real> value;
    Complex<Real> slope;
    R size = 0;
    R slack = 0;
    for (std::size_t k = 0; k < c_.size(); ++k) {
      const std::size_t i = outside ? k : c_.size() - 1 - k;
      slope = slope * w + value;
      value = value * w;
      value.re += Real(c_[i]);
      size = size * radius + abs(c_[i]);
      slack = slack * radius + slack_[i];
    }
    if (outside) slope = (value * Real(degree_) - slope * w) * w;
    if (slope == Complex<Real>()) slope.re = Real(size * rounding<Real>());
    return {value / slope, size / size_of(slope), slack / size_of(slope)};
  }

  // Circles whose radii are the slopes of the Newton polygon (Bini, 1996).
  [[nodiscard]] std::vector<Complex<R>> starting_points() const {
    std::vector<Complex<R>> points;
    for (std::size_t from = 0; from + 1 < c_.size();) {
      std::size_t to = from + 1;
      double steepest = -HUGE_VAL;
      for (std::size_t i = from + 1; i < c_.size(); ++i) {
        const double slope = (rough_log(c_[i]) - rough_log(c_[from])) / static_cast<double>(i - from);
        if (slope >= steepest) {
          steepest = slope;
          to = i;
        }
      }
      if (!std::isfinite(steepest)) return {};
      for (std::size_t i = from; i < to; ++i) {
        const double angle = 6.283 * static_cast<double>(i - from) / static_cast<double>(to - from) +
                             static_cast<double>(from) + 0.4;
        points.push_back(Complex<R>{R(std::cos(angle)), R(std::sin(angle))} * R(exp(R(-steepest))));
      }
      from = to;
    }
    return points;
  }

  template <class Real>
  bool iterate(std::vector<Complex<Real>>& points) const {
    std::vector<char> settled(points.size(), 0);
    for (int sweep = 0; sweep < min_sweeps + sweeps_per_bit * precision_bits<R>(); ++sweep) {
      for (std::size_t i = 0; i < points.size(); ++i) {
        if (settled[i] != 0) continue;
        const Newton<Real> at = newton(points[i]);
        if (!isfinite(size_of(at.step))) return false;
        if (size_of(at.step) <= converged_ulps * rounding<Real>() * at.noise) {
          settled[i] = 1;
          continue;
        }
        Complex<Real> repulsion;
        for (const Complex<Real>& other : points) {
          if (!(other == points[i])) repulsion += Complex<Real>(1) / (points[i] - other);
        }
        const Complex<Real> step = at.step / (Complex<Real>(1) - at.step * repulsion);
        points[i] -= step;
        if (size_of(step) <= converged_ulps * rounding<Real>() * size_of(points[i])) settled[i] = 1;
      }
      if (std::find(settled.begin(), settled.end(), 0) == settled.end()) return true;
    }
    return false;
  }

  [[nodiscard]] Polynomial<Point> in_points() const {
    return Polynomial<R>(c_).mapped([](const R& c) { return Point(Wide(c)); });
  }

  static int count_within(const std::vector<Point>& points, const Point& centre, const R& radius) {
    int count = 0;
    for (const Point& z : points) count += size_of(z - centre) <= radius ? 1 : 0;
    return count;
  }

  [[nodiscard]] std::vector<Root<R>> roots_at(const std::vector<Point>& all, bool merges) const {
    std::vector<Root<R>> found;
    for (std::vector<Point> rest = all; !rest.empty();) found.push_back(take_root(rest, all, merges));
    for (Root<R>& root : found) {
      if (root.multiplicity == 1) follow_merged_roots(root, found, all);
    }
    return found;
  }

  // Two close clusters may each be one root within rounding, but not both at once. Then the product of the
  // roots misses a coefficient by more than eps^(2/3) of its terms.
  [[nodiscard]] bool is_consistent(const std::vector<Root<R>>& found) const {
    const auto is_multiple = [](const Root<R>& root) { return root.multiplicity > 1; };
    if (std::count_if(found.begin(), found.end(), is_multiple) < 2) return true;
    Polynomial<Point> product{Point(Wide(c_.back()))};
    Polynomial<R> sizes{R(abs(c_.back()))};
    for (const Root<R>& root : found) {
      const Point z{root.re, root.im};
      for (int k = 0; k < root.multiplicity; ++k) {
        product = product * Polynomial<Point>{-z, Point(Wide(1))};
        sizes = sizes * Polynomial<R>{size_of(z), R(1)};
      }
    }
    for (int k = 0; k < degree_; ++k) {
      const R share = size_of(product[k] - Point(Wide(c_[static_cast<std::size_t>(k)]))) / sizes[k];
      if (share * share * share > input_epsilon_ * input_epsilon_) return false;
    }
    return true;
  }

  // An m-fold root is one of the polynomial less its first m Taylor terms there, which are within rounding. A
  // simple root nearby has to be one of that polynomial too, or their product would be far from the given
  // one.
  void follow_merged_roots(Root<R>& root, const std::vector<Root<R>>& found,
                           const std::vector<Point>& all) const {
    const Point start{root.re, root.im};
    Point shift;
    for (const Root<R>& merged : found) {
      const Point centre{merged.re, merged.im};
      if (merged.multiplicity == 1 || !(2 * size_of(start - centre) < size_of(centre))) continue;
      const Polynomial<Point> local = in_points().shifted(centre, 1);
      Point offset = start - centre;
      for (int round = 0; round < max_newton_steps; ++round) {
        Point value, slope;
        for (int k = degree_; k >= merged.multiplicity; --k) {
          slope = slope * offset + value;
          value = value * offset + local[k];
        }
        offset -= value / slope;
        if (!(size_of(value / slope) > root.doubt)) break;
      }
      const Point own = offset - (start - centre);
      if (count_within(all, start, 4 * size_of(own)) == 1) shift += own;
    }
    if (!root.is_real()) root.im += shift.im;
    root.re += shift.re;
  }

  // Removes one point, with those that form a multiple root together with it.
  Root<R> take_root(std::vector<Point>& points, const std::vector<Point>& all, bool merges) const {
    const Point seed = points.back();
    const Newton<Wide> at = newton(seed);
    const auto is_near = [&](const Point& z) {
      return size_of(z - seed) <= cluster_radius * degree_ * at.slack;
    };
    const auto near =
        std::partition(points.begin(), points.end(), [&](const Point& z) { return !is_near(z); });
    std::sort(near, points.end(),
              [&](const Point& a, const Point& b) { return size_of(a - seed) > size_of(b - seed); });
    for (auto first = near; merges && points.end() - first >= 2; ++first) {
      if (Root<R> root; is_multiple_root(std::span<const Point>(first, points.end()), all, root)) {
        points.erase(first, points.end());
        return root;
      }
    }
    points.pop_back();
    const R doubt = simple_root_ulps * rounding<Wide>() * (at.noise + size_of(seed));
    return {seed.re, abs(seed.im.hi) <= 2 * doubt ? Wide(0) : seed.im, doubt};
  }

  // An m-fold root is a simple root of the (m-1)th derivative at which the lower ones vanish.
  bool is_multiple_root(std::span<const Point> cluster, const std::vector<Point>& all, Root<R>& root) const {
    const int m = static_cast<int>(cluster.size());
    Point mean;
    for (const Point& z : cluster) mean += z / Wide(m);
    R spread = size_of(mean) * epsilon<R>();
    for (const Point& z : cluster) spread = larger(spread, size_of(z - mean));
    Point centre = abs(mean.im.hi) <= spread ? Point(mean.re) : mean;
    // Merging a part of a cluster would move the rest as far.
    if (count_within(all, mean, cluster_isolation * spread) > m) return false;

    const Polynomial<Point> polynomial = in_points();
    Polynomial<Point> local;
    for (int round = 0; round < max_newton_steps; ++round) {
      local = polynomial.shifted(centre, 1);
      const Point step = local[m - 1] / (local[m] * Wide(m));
      centre -= step;
      if (!(size_of(step) > size_of(centre) * rounding<Wide>() * multiple_root_ulps)) break;
    }
    if (!(size_of(centre - mean) <= 2 * spread)) return false;
    const Polynomial<R> slack = Polynomial<R>(slack_).shifted(abs(narrow(centre)), R(1));
    for (int k = 0; k < m; ++k) {
      if (!(size_of(local[k]) <= slack[k] * (k == 0 ? 2 : derivative_slack * m))) return false;
    }
    root = {centre.re, centre.im, multiple_root_ulps * rounding<Wide>() * size_of(centre), m};
    return true;
  }

  int degree_;
  int scale_;  // The variable is y / 2^scale.
  R input_epsilon_;
  std::vector<R> c_;
  std::vector<R> slack_;
};

}  // namespace antideriv::detail
