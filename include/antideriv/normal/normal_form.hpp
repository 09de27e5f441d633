// The floating normal form: the roots of all bases, merged where they coincide. Between two real roots each
// term is a constant phase times a Weight.
#pragma once

#include <antideriv/integrand/variable.hpp>
#include <antideriv/normal/aberth.hpp>
#include <antideriv/normal/weight.hpp>
#include <antideriv/number/limits.hpp>
#include <antideriv/result.hpp>

namespace antideriv::detail {

template <class R>
Fault fault_at(Status status, const char* reason, const R& x) {
  return {status, reason, true, static_cast<double>(x)};
}

/// Checks what no evaluation can mend: numbers that are not finite, and sizes past the limits.
template <class R>
Fault validate(const FloatSum<R>& sum) {
  if (sum.defect) return sum.defect;
  const auto& variable = sum.variable;
  if (!isfinite(variable.offset) || !isfinite(variable.slope) || !isfinite(variable.power.hi)) {
    return {Status::domain, "the variable has a coefficient or an exponent that is NaN or infinite"};
  }
  if (variable.slope == 0) return {Status::domain, "the linear function in place of x has no slope"};
  for (const FloatTerm<R>& term : sum.terms) {
    for (const auto& number :
         std::array{term.wave.rate, term.wave.offset, term.wave.frequency, term.wave.phase}) {
      if (!isfinite(number.hi))
        return {Status::domain, "a coefficient in exp, cos or sin is NaN or infinite"};
    }
    if (term.wave.varies() && !(variable.power.hi * (max_wave_degree + 1) > 1))
      return {Status::limit, "beside exp, cos or sin, a power of x inside a base is below 10^-4"};
    if (has_too_many_logarithms(term)) return too_many_logarithms;
    for (std::size_t i = 0; i < term.nodes.size(); ++i) {
      const auto& node = term.nodes[i];
      for (const R& coefficient : node.coefficients) {
        if (!isfinite(coefficient)) return {Status::domain, "a coefficient is NaN or infinite"};
      }
      if (!isfinite(node.exponent.hi)) return {Status::domain, "an exponent is NaN or infinite"};
      const R exponent = total_exponent(term, i).hi;
      if (!(abs(exponent) <= max_exponent)) return {Status::limit, "an exponent is larger than 10^7"};
      const bool is_zero = lowest_degree(node.coefficients) == node.coefficients.size();
      if (node.kind == BaseKind::polynomial && is_zero && exponent < 0) {
        return {Status::domain, "a base is zero everywhere and has a negative exponent"};
      }
      if (node.kind == BaseKind::polynomial && is_zero && exponent == 0 &&
          term.nodes[top_of(term, i)].logarithms > 0)
        return {Status::domain, "a logarithm's argument is zero everywhere"};
    }
  }
  return {};
}

/// Where the variable's power is 1, y = u on the whole line. Otherwise y = |u|^power on one side of u = 0.
template <class R, Features Has>
class NormalForm {
  using Wide = Twofold<R>;

 public:
  NormalForm(const FloatSum<R>& sum, int side, const Resolution<R>& resolution)
      : sum_(sum), side_(side), resolution_(resolution) {
    if (!is_whole_line()) roots_.push_back({});
    for (std::size_t t = 0; t < sum.terms.size(); ++t) {
      for (std::size_t n = 0; n < sum.terms[t].nodes.size() && !fault_; ++n) add_base(t, n);
    }
  }

  [[nodiscard]] const Fault& fault() const { return fault_; }
  [[nodiscard]] const FloatSum<R>& sum() const { return sum_; }
  [[nodiscard]] const SmallVector<Root<R>, 6>& roots() const { return roots_; }
  [[nodiscard]] bool is_whole_line() const { return !Has.high_degree || sum_.variable.power == 1; }

  [[nodiscard, ANTIDERIV_COLD]] Wide x_at(const Wide& y) const {
    const auto& variable = sum_.variable;
    Wide u = y;
    if constexpr (Has.high_degree) u = is_whole_line() ? y : power(y, 1 / variable.power);
    if (!isfinite(u.hi)) return R(u.hi * side_ * variable.slope);
    return (u * side_ - variable.offset) / variable.slope;
  }

  [[nodiscard]] bool vanishes(std::size_t t) const {
    const FloatTerm<R>& term = sum_.terms[t];
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const auto& node = term.nodes[n];
      if (node.kind == BaseKind::polynomial && degree_of(node) < 0 && total_exponent(term, n).hi > 0)
        return true;
    }
    return false;
  }

  /// The term times |dx/dy|.
  [[nodiscard]] Weight<R> weight(std::size_t t, bool precise) const {
    const FloatTerm<R>& term = sum_.terms[t];
    const auto& variable = sum_.variable;
    Weight<R> weight;
    weight.constant = LogProduct<R>(precise);
    if (const Wide measure = variable.power * R(abs(variable.slope)); !(measure == 1)) {
      weight.constant.multiply(measure, -1);
    }
    for (std::size_t n = 0; n < term.nodes.size(); ++n) {
      const auto& node = term.nodes[n];
      if (node.kind != BaseKind::polynomial || degree_of(node) < 0) continue;
      if (is_cofactor(node)) {
        std::vector<Wide> base(node.coefficients.size());
        for (std::size_t k = 0; k < base.size(); ++k) base[k] = coefficient(node, k);
        weight.cofactors.push_back({Polynomial<Wide>(std::move(base)), static_cast<int>(node.exponent.hi)});
      } else if (const R lead = abs(leading_coefficient(node)); lead != 1) {
        weight.constant.multiply(lead, total_exponent(term, n));
      }
    }
    if constexpr (Has.logarithms) add_logarithms(term, weight);
    for (std::size_t r = 0; r < roots_.size(); ++r) {
      Wide exponent = r == 0 && !is_whole_line() ? 1 / variable.power - 1 : Wide(0);
      for (const Incidence& on : incidences_) {
        if (on.term == t && on.root == r) exponent += in_y(on, total_exponent(term, on.node));
      }
      exponent = snap_to_whole(exponent);
      bool is_singular = exponent.hi != 0;
      if constexpr (Has.logarithms) is_singular = count_in_logarithms(t, r, is_singular, weight);
      if (is_singular) weight.points.push_back({roots_[r], exponent});
    }
    if constexpr (Has.waves) add_wave(term.wave, weight);
    return weight;
  }

  /// The argument over pi of the term's powers, or of the base of `top`, just above y.
  [[nodiscard]] Wide half_turns_above(std::size_t t, const Wide& y, std::size_t top = no_parent) const {
    const FloatTerm<R>& term = sum_.terms[t];
    const auto is_negative = [&](std::size_t n) {
      const auto& node = term.nodes[n];
      if (node.kind == BaseKind::polynomial && (degree_of(node) < 0 || is_cofactor(node))) return false;
      bool negative = node.kind == BaseKind::variable ? side_ < 0 : leading_coefficient(node) < 0;
      for (const Incidence& on : incidences_) {
        const Root<R>& root = roots_[on.root];
        if (on.term == t && on.node == n && on.multiplicity % 2 == 1 && root.is_real() && root.re > y) {
          negative = !negative;
        }
      }
      return negative;
    };
    const auto principal = [](const Wide& turns) {
      const Wide snapped = snap_to_whole(turns);
      return snapped + floor(ldexp(1 - snapped, -1)) * 2;
    };
    return half_turns_of(term, is_negative, principal, top);
  }

  /// Whether y is a simple root of a base that moves, and no singular point of another base of its term.
  [[nodiscard]] bool is_moving_root(const Wide& y) const {
    bool moves = false;
    for (const Incidence& on : incidences_) {
      if (!roots_[on.root].is_real() || !(roots_[on.root].re == y)) continue;
      const FloatTerm<R>& term = sum_.terms[on.term];
      const Base& top = term.nodes[top_of(term, on.node)];
      const Wide exponent = total_exponent(term, on.node);
      const bool is_analytic =
          top.logarithms == 0 &&
          (exponent.hi == 0 || (exponent.hi > 0 && is_whole(exponent) && is_whole(top.exponent)));
      if (term.nodes[on.node].moves ? on.multiplicity > 1 : !is_analytic) return false;
      moves = moves || term.nodes[on.node].moves;
    }
    return moves && (is_whole_line() || y.hi != 0);
  }

 private:
  static constexpr int exact_root_ulps = 16, rounded_root_ulps = 2;  // Nearer roots are one.
  using Base = Node<R, Wide>;
  struct Incidence {
    std::size_t term, node, root;
    int multiplicity;
  };

  static int degree_of(const Base& node) {
    std::size_t count = node.coefficients.size();
    while (count > 0 && node.coefficients[count - 1] == 0) --count;
    return static_cast<int>(count) - 1;
  }

  static bool is_cofactor(const Base& node) {
    return node.parent == no_parent && node.logarithms == 0 && node.branch == Branch::principal &&
           degree_of(node) > (Has.high_degree ? 2 : 1) && node.exponent.hi >= 0 &&
           node.exponent == floor(node.exponent) &&
           (node.exponent == 1 || node.exponent.hi * degree_of(node) <= max_cofactor_degree);
  }

  [[nodiscard]] R coefficient(const Base& node, std::size_t k) const {
    const bool flips = side_ < 0 && sum_.variable.sign_below_zero < 0 && k % 2 == 1;
    return flips ? R(-node.coefficients[k]) : node.coefficients[k];
  }

  [[nodiscard]] R leading_coefficient(const Base& node) const {
    return coefficient(node, static_cast<std::size_t>(degree_of(node)));
  }

  // The power of y - root in a power of the node's base.
  [[nodiscard]] Wide in_y(const Incidence& on, const Wide& exponent) const {
    const Wide share = exponent * on.multiplicity;
    return sum_.terms[on.term].nodes[on.node].kind == BaseKind::variable ? share / sum_.variable.power
                                                                         : share;
  }

  static void add_logarithms(const FloatTerm<R>& term, Weight<R>& weight) {
    for (std::size_t top = 0; top < term.nodes.size(); ++top) {
      if (term.nodes[top].logarithms == 0) continue;
      Logarithm<R> logarithm{{}, 0, 0, term.nodes[top].logarithms, top};
      for (std::size_t n = top; n < term.nodes.size(); ++n) {
        const Base& node = term.nodes[n];
        const Wide share = exponent_within(term, n, top);
        if (node.kind != BaseKind::polynomial || share.hi == 0 || degree_of(node) < 0) continue;
        const auto log_of = [&](std::size_t k) { return share * log(Wide(R(abs(node.coefficients[k])))); };
        logarithm.of_lead += log_of(static_cast<std::size_t>(degree_of(node)));
        logarithm.of_lowest += log_of(lowest_degree(node.coefficients));
      }
      weight.logarithms.push_back(std::move(logarithm));
    }
  }

  // Gives each logarithm its count of root r, if that is a singular point. Says whether it is.
  bool count_in_logarithms(std::size_t t, std::size_t r, bool is_singular, Weight<R>& weight) const {
    for (Logarithm<R>& logarithm : weight.logarithms) {
      Wide count = 0;
      for (const Incidence& on : incidences_) {
        if (on.term == t && on.root == r)
          count += in_y(on, exponent_within(sum_.terms[t], on.node, logarithm.node));
      }
      logarithm.counts.push_back(snap_to_whole(count));
      is_singular = is_singular || logarithm.counts.back().hi != 0;
    }
    for (Logarithm<R>& logarithm : weight.logarithms)
      logarithm.counts.resize(weight.points.size() + (is_singular ? 1 : 0));
    return is_singular;
  }

  void add_base(std::size_t t, std::size_t n) {
    const Base& node = sum_.terms[t].nodes[n];
    if (node.kind == BaseKind::variable) add_root(t, n, {});
    if (node.kind != BaseKind::polynomial || degree_of(node) < 1 ||
        (node.exponent.hi == 0 && node.logarithms == 0))
      return;
    if (side_ < 0 && sum_.variable.sign_below_zero == 0) {
      fault_ = fault_at(Status::unsupported, "a fractional power inside a sum is complex on one side of",
                        x_at(0).hi);
      return;
    }
    const std::size_t low = lowest_degree(node.coefficients);
    const auto high = static_cast<std::size_t>(degree_of(node));
    if (high - (is_cofactor(node) ? 0 : low) > max_degree)
      fault_ = {Status::limit, "a base's degree is above 512"};
    if (fault_ || is_cofactor(node)) return;
    SmallVector<R, 5> c;
    for (std::size_t k = low; k <= high; ++k) c.push_back(coefficient(node, k));
    SmallVector<Root<R>, 4> found;
    bool ok = true;
    if (c.size() == 2) found.push_back(linear_root(c[0], c[1]));
    if constexpr (Has.high_degree) {
      if (c.size() == 3) add_quadratic_roots(c[0], c[1], c[2], resolution_, found);
      if (c.size() > 3) ok = RootFinder<R>({c.begin(), c.end()}, resolution_).find(found);
    }
    if (!ok) fault_ = {Status::limit, "the roots of a base cannot be told apart in this precision"};
    for (const Root<R>& root : found) {
      const R size = abs(root.re.hi) + root.im.hi;
      if (!isfinite(4 * size) || size * epsilon<R>() == 0) {
        fault_ = {Status::limit, "a root of a base lies outside the range of the number type"};
      }
      add_root(t, n, root);
    }
    if (low > 0) add_root(t, n, {0, 0, 0, static_cast<int>(low)});
  }

  void add_root(std::size_t t, std::size_t n, const Root<R>& root) {
    const R size = larger<R>(abs(root.re.hi), root.im.hi);
    const R tolerance = size * (resolution_.is_exact ? R(exact_root_ulps * rounding<Wide>())
                                                     : R(rounded_root_ulps * resolution_.input_epsilon));
    const auto coincides = [&](std::size_t r) {
      const Root<R>& other = roots_[r];
      const R distance = abs((other.re - root.re).hi) + abs((other.im - root.im).hi);
      const auto is_sibling = [&](const Incidence& on) {
        return on.term == t && on.node == n && on.root == r;
      };
      return other.is_real() == root.is_real() && distance <= tolerance + root.doubt + other.doubt &&
             std::none_of(incidences_.begin(), incidences_.end(), is_sibling);
    };
    std::size_t r = 0;
    while (r < roots_.size() && !coincides(r)) ++r;
    if (r == roots_.size()) roots_.push_back(root);
    incidences_.push_back({t, n, r, root.multiplicity});
  }

  // x = (side y^q - offset) / slope, with q = 1 / power.
  void add_wave(const Wave<Wide>& wave, Weight<R>& weight) const {
    const auto& variable = sum_.variable;
    const Wide origin = Wide(-variable.offset) / variable.slope;
    const Wide stretch = Wide(side_) / variable.slope;
    weight.constant.multiply_exp(wave.offset + wave.rate * origin);
    weight.wave = {wave.rate * stretch, 0, wave.frequency * stretch, wave.phase + wave.frequency * origin,
                   wave.is_sine};
    if (wave.varies()) weight.wave_power = snap_to_whole(1 / variable.power);
    if (!is_whole(weight.wave_power) && weight.point_at(0) == nullptr) weight.points.push_back({{}, 0});
    for (Logarithm<R>& logarithm : weight.logarithms) logarithm.counts.resize(weight.points.size());
  }

  const FloatSum<R>& sum_;
  int side_;
  Resolution<R> resolution_;
  SmallVector<Root<R>, 6> roots_;
  SmallVector<Incidence, 8> incidences_;
  Fault fault_;
};

}  // namespace antideriv::detail
