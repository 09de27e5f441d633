// A principal value's scale is its own size, so where its pieces cancel, the roundings at the nodes are too
// much. This takes the same panels again with twofold values, which leaves the roundings of the rules'
// tables.
#pragma once

#include <antideriv/kernel/integrate.hpp>
#include <antideriv/kernel/reader.hpp>
#include <antideriv/simd/twofold_power_product.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// For a term whose wave is an exponential in its variable at most.
template <int = 0>
class TwofoldNodeSum final : public PanelObserver<double> {
  using Wide = Twofold<Batch>;
  using Panel = KernelPanel<double>;

 public:
  explicit TwofoldNodeSum(const KernelTerm<double>& term) : term_(term) {}

  [[ANTIDERIV_FLATTEN]] RuleSum<double> sum(const Panel& panel, std::size_t rank,
                                            const bool& /*lanes*/) override {
    // The order was chosen for an error of one eps.
    const std::size_t next = rank_for(panel.is_fitted(), exact_degrees[rank] / 2 + 1, true);
    const std::size_t own_rank = next == no_rank ? rank : next;
    const PanelRule<double> rule(own_rank, panel, true);
    for (std::size_t j = 0; j < term_.root_count; ++j)
      lines_[j] = {line_at(panel.near, j), line_at(panel.far, j)};

    Wide total = wide(0);
    Batch sizes(0.0), noises(0.0);
    rule.for_each_node(0, rule_orders[own_rank], [&](const Batch& v, const Batch& u, const Batch& weight) {
      place(panel, v, u, weight);
      times_powers();
      noises += times_cofactors();
      total += value_;
      sizes += abs(value_.hi);
    });
    Twofold<double> value;
    for (std::size_t i = 0; i < batch_width; ++i)
      value += Twofold<double>(lanes_of(total.hi)[i], lanes_of(total.lo)[i]);
    const Twofold<double> width = panel.is_infinite() ? 1
                                                      : Twofold<double>(panel.far.x, panel.far.low) -
                                                            Twofold<double>(panel.near.x, panel.near.low);
    const double integral = (value * width * term_.coefficient).hi;
    const double measure = abs(width.hi * term_.coefficient);
    const double size = Across<double>::sum(sizes) * measure;

    // About a pole, the tables' roundings are the same on both sides, and cancel as the values do.
    const double exposed = panel.has_pole ? mul_add(size, pole_share, abs(integral)) : size;
    const double power = term_.power + rounded_power() + (panel.is_stretched ? abs(term_.exponent[0]) : 0) +
                         term_.polynomial_degree + (term_.has_wave ? abs(term_.wave->rate.hi) * width.hi : 0);
    const double tables =
        mul_add(power, table_eps_per_power, (panel.is_fitted() ? 4.0 : 1.0) + (next == no_rank ? 1 : 0));
    const double noise = Across<double>::sum(noises) * measure;
    return {integral, exposed, exposed * tables + size * mul_add(term_.power, 0.02, 0.3) + noise};
  }

  [[nodiscard]] bool is_twofold() const override { return true; }

 private:
  static constexpr double table_eps_per_power = 0.25, pole_share = 1.0 / 16;

  using Line = std::array<Twofold<double>, 2>;

  static Wide wide(const Twofold<double>& x) { return {Batch(x.hi), Batch(x.lo)}; }
  static Wide times(const Wide& a, const Wide& b) { return twofold_product(a, b); }

  // A base that is no line has its lead and its heights in double.
  [[nodiscard]] double rounded_power() const {
    double power = 0;
    for (RootSet rest = term_.polynomials(); rest != 0; rest &= rest - 1)
      power += abs(term_.exponent[first_of(rest)]) * term_.degree[first_of(rest)];
    return power;
  }

  [[nodiscard]] Twofold<double> line_at(const KernelPoint<double>& end, std::size_t j) const {
    if (end.values[j] == 0) return 0;
    return linear_at<double>(term_.slope[j], {term_.offset[j] * end.w, term_.low[j] * end.w},
                             end.homogeneous_x, end.low);
  }

  [[nodiscard]] Wide at_nodes(const Line& line) const {
    return times(wide(line[0]), v_) + times(wide(line[1]), u_);
  }

  // The maps of PanelNodes::place.
  void place(const Panel& panel, const Batch& v, const Batch& u, const Batch& weight) {
    v_ = {v, Batch(0.0)};
    u_ = {u, Batch(0.0)};
    value_ = {weight, Batch(0.0)};
    if (panel.is_graded) {
      const Twofold<double> c = panel.grade;
      const Wide near = at_nodes({1, c});
      const Wide far = at_nodes({c, 1});
      const Wide last = times(wide((c * 3 + 1) * (c - 1)), times(u_, v_)) + wide(c);
      value_ = times(times(value_, last), times(near, far));
      v_ = times(v_, times(far, far));
      u_ = times(u_, times(near, near));
    }
    const Wide stretch = wide(panel.is_stretched ? panel.stretch : 1);
    u_ = times(u_, stretch);
    const Wide inverse = twofold_quotient(wide(1), at_nodes({panel.near.w, panel.far.w}));
    v_ = times(v_, inverse);
    u_ = times(u_, inverse);
    value_ = times(times(value_, stretch), times(inverse, inverse));
    x_ = at_nodes({Twofold<double>(panel.near.homogeneous_x, panel.near.low),
                   {panel.far.homogeneous_x, panel.far.low}});
  }

  [[nodiscard]] Wide base_at(std::size_t b) const {
    if ((term_.lines >> b & 1U) != 0) return at_nodes(lines_[b]);
    Wide base = wide(term_.lead[b]);
    for (std::size_t j = b, end = b + term_.degree[b]; j < end; j += 2) {
      const Wide first = at_nodes(lines_[j]);
      base =
          times(base, j + 1 == end ? first : times(first, at_nodes(lines_[j + 1])) + wide(term_.height[j]));
      base.hi = select(abs(base.hi) > Batch(0x1p-900), base.hi, Batch(no_estimate));
    }
    return base;
  }

  void times_powers() {
    TwofoldPowerProduct<Batch> powers;
    if (term_.has_wave) powers.natural = times(wide(term_.wave->rate), x_) + wide(term_.wave->offset);
    for (RootSet rest = term_.bases; rest != 0; rest &= rest - 1) {
      const std::size_t b = first_of(rest);
      const Wide base = base_at(b);
      const Batch sign = select(base.hi < Batch(0.0), Batch(-1.0), Batch(1.0));
      powers.multiply({base.hi * sign, base.lo * sign}, term_.exponent[b], term_.exponent_low[b]);
      if ((term_.keeps_sign >> b & 1U) != 0 && static_cast<int>(term_.exponent[b]) % 2 != 0)
        value_ = {value_.hi * sign, value_.lo * sign};
    }
    value_ = times(value_, powers.value());
  }

  // Returns the nodes' errors from Horner's rule and from powers that were taken as zero, in eps.
  Batch times_cofactors() {
    Batch bound = mul_add(abs(value_.hi), Batch(0x1p-48 * term_.polynomial_degree), Batch(underflow_error));
    for (const auto& [c, degree, power] : std::span(term_.cofactors).first(term_.cofactor_count)) {
      Wide sum = wide(0);
      Batch size(0.0);
      for (std::size_t k = degree + 1; k-- > 0;) {
        sum = times(sum, x_) + wide(c[k]);
        size = mul_add(size, abs(x_.hi), Batch(abs(c[k])));
      }
      for (int k = 0; k < power; ++k, bound *= size) value_ = times(value_, sum);
    }
    return bound;
  }

  const KernelTerm<double>& term_;
  std::array<Line, max_roots> lines_;
  Wide v_, u_, x_, value_;
};

template <int>
KernelAnswer integrate_terms_twofold(const FloatSum<double>& given, const KernelRequest& request) {
  const auto& variable = given.variable;
  KernelSum<double> sum;
  sum.is_good = !given.defect;
  for_each_side(variable, least_u(request.from, request.to, variable), [&](Side side) {
    for (std::size_t t = 0; t < given.terms.size() && sum.is_good; ++t) {
      KernelTerm<double> term;
      sum.is_good = read_term(given.terms[t], variable, side, request.resolution, term) && !term.oscillates &&
                    !term.is_bent;
      if (!sum.is_good) return;
      TwofoldNodeSum<> nodes(term);
      term.observer = &nodes;
      TermIntegral<KernelTerm<double>>::add(
          term, EllipticPlan(), range_in_y(request.from, request.to, request.limit_epsilon, variable, side),
          request.options, sum);
    }
  });
  return answer_of(sum);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
