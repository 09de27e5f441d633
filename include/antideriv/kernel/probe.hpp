// The order of the rule for large exponents and waves, whose growth no simple bound follows: log |f| is taken
// roughly at eight points of one ellipse, and at eight of the panel for the size of the integral.
#pragma once

#include <antideriv/kernel/order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class V>
struct Probe {
  V nodes;
  Mask<V> is_near_singularity;  ///< A singular point, and not the growth, limits the ellipse.
  Mask<V> is_far_half_heavier;
};

/// `known` is the integral of |f| over the panels that are done, against which this one may be small.
template <class Term, class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] Probe<V> probe_panel(const Term& term, const KernelPanel<V>& panel,
                                                               V known) {
  using Points = Across<V, std::conditional_t<batch_width == 4, TwoBatches, Batch>>;  // All eight at once.
  using Register = typename Points::Register;
  // For 24 to 48 nodes the best rho lies between 2 and 4, and the order changes little around it.
  constexpr double usual_rho = 3, log2_tolerance = -53;
  // The cosines and sines of k pi / 7; the nodes t of the rule of order 8, and log2 of its weights.
  static constexpr std::array<double, 8> cosines{-1, -0.901, -0.6235, -0.2225, 0.2225, 0.6235, 0.901, 1},
      sines{0, 0.4339, 0.7818, 0.9749, 0.9749, 0.7818, 0.4339, 0},
      nodes{-0.96, -0.797, -0.526, -0.183, 0.183, 0.526, 0.797, 0.96},
      log2_weights{-4.3, -3.2, -2.7, -2.5, -2.5, -2.7, -3.2, -4.3};

  PerRoot<V> reaches;
  const V nearest = min(max(PanelGeometry<Term>(term, panel).find_reaches(reaches) * V(1 + 0x1p-12), V(0.1)),
                        V(1 - 0x1p-20));
  const V singular_rho = (V(1.0) + sqrt(mul_add(-nearest, nearest, V(1.0)))) / nearest;
  const V rho = min(V(usual_rho), mul_add(singular_rho, V(0.85), V(0.15)));
  const V inverse = V(1.0) / rho;

  V log2_offset = rough_log2(panel.width * panel.stretch * abs(term.coefficient));
  V rate(0.0);
  V frequency(0.0);
  if constexpr (!Term::is_family)
    if (term.has_wave) {
      rate = term.wave->rate.hi * panel.width * V(std::numbers::log2e / 2);
      frequency = abs(term.wave->frequency.hi) * panel.width * V(std::numbers::log2e / 2);
      log2_offset += mul_add(mul_add(term.wave->rate.hi, panel.near.x, term.wave->offset.hi),
                             V(std::numbers::log2e), rate);
    }
  V pair_poles(0.0);  // They may lie between the points of the ellipse.
  for (RootSet rest = term.polynomials(); rest != 0; rest &= rest - 1) {
    const std::size_t first = first_of(rest);
    log2_offset = mul_add(V(term.exponent[first]), rough_log2(abs(term.lead[first])), log2_offset);
    for (std::size_t j = first; j < first + term.degree[first]; ++j)
      pair_poles += select(term.height[j] > V(0.0), V(max(-term.exponent[j], 0)) * reaches[j], V(0.0));
  }

  // At a soft end, the outermost point of the panel moves out to t = cosh eta.
  const bool has_soft_end = any(panel.near.is_soft || panel.far.is_soft);
  const auto eta_of = [&](const KernelPoint<V>& end) {
    return min(end.whole * V(1.0 / 32), (rho - inverse) / (rho + inverse));
  };
  const std::array etas{eta_of(panel.near), eta_of(panel.far)};
  const auto outermost = [](const KernelPoint<V>& end, const V& eta) {
    return Register(select(end.is_soft, mul_add(eta * eta, V(0.5), V(1.0)), V(nodes.back())));
  };
  std::array<Register, 2> beyond_ends{Register(-HUGE_VAL), Register(-HUGE_VAL)};

  Register overflows(0.0);
  Register on_ellipses(-HUGE_VAL);
  std::array<Register, 2> on_halves{on_ellipses, on_ellipses};
  for (std::size_t i = 0; i < nodes.size(); i += Points::width) {
    const Complex<Register> z{Points::load(&cosines[i]) * Register((rho + inverse) * V(0.5)),
                              Points::load(&sines[i]) * Register((rho - inverse) * V(0.5))};
    Register t = Points::load(&nodes[i]);
    const bool has_outside = has_soft_end && (i == 0 || i + Points::width == nodes.size());
    if (has_outside)
      t = select(t < Register(-0.9), -outermost(panel.near, etas[0]),
                 select(t > Register(0.9), outermost(panel.far, etas[1]), t));
    Register on_ellipse = mul_add(Register(rate), z.re, Register(frequency) * z.im);
    Register on_panel = mul_add(Register(rate), t, Points::load(&log2_weights[i]));
    Complex<Register> w_squared{t, t};
    Register w_on_panel = t;
    // A line is middle + slope t.
    const auto line_at = [&](const V& near, const V& far) {
      const Register middle(mul_add(far, panel.stretch, near) * V(0.5));
      const Register slope = middle - Register(near);
      return std::pair(Complex<Register>{mul_add(slope, z.re, middle), slope * z.im},
                       mul_add(slope, t, middle));
    };
    // Without a stretch, infinity's line is 1.
    for (std::size_t j = panel.is_stretched || term.has_pairs ? 0 : 1; j < term.root_count; ++j) {
      auto [g, real] = line_at(panel.near.values[j], panel.far.values[j]);
      const Register slope(mul_add(panel.far.values[j], panel.stretch, -panel.near.values[j]) * V(0.5));
      Register exponent(term.exponent[j]);
      // A zero beside a point of the ellipse must not hide a peak between it and the next.
      Register floor = slope * slope * Register(term.exponent[j] > 0 ? 0.02 : 0);
      if (has_outside) {
        // Each factor counts with its largest value between the end and that point.
        const Register at_end = abs(mul_add(slope, min(max(t, Register(-1.0)), Register(1.0)) - t, real));
        real = term.exponent[j] > 0 ? max(abs(real), at_end) : min(abs(real), at_end);
      }
      if (term.has_pairs) {
        w_squared = j == 0 ? g * g : w_squared;
        w_on_panel = j == 0 ? real * real : w_on_panel;
        g = g * g + w_squared * Register(term.height[j]);
        real = mul_add(real, real, w_on_panel * Register(term.height[j]));
        exponent *= Register(0.5);
        floor *= floor;
      }
      on_ellipse = mul_add(exponent * Register(0.5), rough_log2(norm(g) + floor), on_ellipse);
      on_panel = mul_add(exponent, rough_log2(abs(real)), on_panel);
    }
    // On the ellipse a cofactor counts with the sizes of its terms.
    const auto [x, real_x] = line_at(panel.near.homogeneous_x, panel.far.homogeneous_x);
    const auto [w, real_w] = line_at(panel.near.w, panel.far.w);
    for (const auto& [c, degree, power] : std::span(term.cofactors).first(term.cofactor_count)) {
      const auto log2_at = [&, c = c, degree = degree](const Register& top, const Register& bottom,
                                                       bool takes_sizes) {
        Register sum(0.0);
        Register bottom_power(1.0);
        for (std::size_t k = degree + 1; k-- > 0; bottom_power *= bottom)
          sum = mul_add(sum, top, Register(takes_sizes ? abs(c[k]) : c[k]) * bottom_power);
        return mul_add(sum, Register(0.0), rough_log2(abs(sum)));
      };
      on_ellipse = mul_add(Register(static_cast<double>(power)), log2_at(sqrt(norm(x)), sqrt(norm(w)), true),
                           on_ellipse);
      on_panel = mul_add(Register(static_cast<double>(power)), log2_at(real_x, real_w, false), on_panel);
    }
    overflows += on_ellipse * Register(0.0);
    if (has_outside) {
      assign(beyond_ends, {select(t < Register(-1.0), on_panel, beyond_ends[0]),
                           select(t > Register(1.0), on_panel, beyond_ends[1])});
      on_panel = select(abs(t) > Register(1.0), Register(-HUGE_VAL), on_panel);
    }
    on_ellipses = max(on_ellipses, max(on_ellipse, on_panel));
    assign(on_halves, {select(t < Register(0.0), max(on_halves[0], on_panel), on_halves[0]),
                       select(t > Register(0.0), max(on_halves[1], on_panel), on_halves[1])});
  }
  const V near_peak = Points::most(on_halves[0]);
  const V far_peak = Points::most(on_halves[1]);
  const V log2_size = max(max(near_peak, far_peak) + V(1.0),
                          select(known > V(0.0), rough_log2(known) - log2_offset, V(-HUGE_VAL)));
  const V log2_growth = Points::most(on_ellipses) + Points::sum(overflows) + pair_poles - log2_size;
  V count = (log2_growth - V(log2_tolerance)) / rough_log2(rho) * V(0.5);
  for (std::size_t k = 0; k < 2 && has_soft_end; ++k) {
    // The cut beyond the end gives the error max |f| exp(-2 n eta), and f grows like eta^(2 power).
    const KernelPoint<V>& end = k == 0 ? panel.near : panel.far;
    const V excess =
        (Points::most(beyond_ends[k]) - log2_size + V(4.3 - log2_tolerance)) / (end.whole + end.whole);
    const V own =
        end.whole / etas[k] * rough_exp2(min(max(excess, V(-9.0)), V(9.0)) - V(std::numbers::log2e));
    count = select(end.is_soft && count > V(0.0) && own > count, own, count);
  }
  const Mask<V> is_near_singularity = rho < V(2.0);
  return {count, is_near_singularity, far_peak > near_peak};
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
