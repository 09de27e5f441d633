// A weight expanded about one point, and with it each moment: prefactor * scale * t^order N(t) U(t) dt, where
// U is W or W over one of its bases, and W(0) = 1.
#pragma once

#include <antideriv/normal/weight.hpp>
#include <antideriv/series/coefficients.hpp>
#include <span>

namespace antideriv::detail {

template <class Real, Features Has>
using FieldOf = std::conditional_t<Has.complex_field, Complex<Real>, Real>;

/// The weight times a polynomial, and with the exponent of one of its points lowered by one. A pole that the
/// weight lacks is listed in it with the exponent 0.
template <class R>
struct Moment {
  Polynomial<Twofold<R>> multiplier;  ///< Zero stands for 1.
  int pole = no_pole;                 ///< An index into the weight's points.

  /// What it adds to the weight's growth at infinity.
  [[nodiscard]] int degree(const Weight<R>& weight) const {
    return std::max(multiplier.degree(), 0) -
           (pole == no_pole ? 0 : weight.points[static_cast<std::size_t>(pole)].degree());
  }
};

template <class R, Features Has>
struct LocalMoment {
  Twofold<R> order;
  R parameter_error;  ///< The relative error of U from the rounding of its parameters.
  Estimate<FieldOf<Twofold<R>, Has>> scale{1};
  Polynomial<Twofold<R>> numerator{};  ///< N; zero stands for 1.
  R numerator_size = 1;                ///< sum |N_i|
  R numerator_error = 0;
  int pole = no_pole;  ///< An index into the panel's factors.
};

/// y = centre + step t, or at infinity y = step / t.
template <class R>
struct Frame {
  Twofold<R> centre;
  Twofold<R> step;
  bool at_infinity = false;
};

template <class R, Features Has>
class Panel {
  using Wide = Twofold<R>;
  using Value = FieldOf<Wide, Has>;

 public:
  /// Places the singular points and the exponential, which is enough to judge the step. A precise panel is
  /// summed in twofold precision.
  Panel(const Weight<R>& whole, const Frame<R>& about, bool precise)
      : weight(whole), frame(about), rounding_(precise ? rounding<Wide>() : rounding<R>()) {
    FieldOf<R, Has> drift(0);
    for (const SingularPoint<R>& point : weight.points) {
      const Complex<Wide> offset = offset_to(point.root);
      if (size_of(offset) == 0) {
        order = point.exponent;
        continue;
      }
      const R radius =
          precise ? add_factor<Wide>(offset, point.exponent) : add_factor<R>(offset, point.exponent);
      const R power = abs(point.exponent.hi) * (Has.high_degree ? point.degree() : 1);
      reach = larger(reach, radius);
      drift -= converted<R>(factors.back().p) * point.exponent.hi;
      growth += power * radius * radius / (2 * abs(1 - radius));  // >= -log(1 - r) - r
      parameter_error += power * (radius * rounding_ + point.root.doubt / size_of(offset));
    }
    if (frame.at_infinity) order = -weight.growth_at_infinity() - 2;
    if constexpr (Has.waves) drift += weight.wave.varies() ? place_wave() : R(0);
    growth += abs(drift);
  }

  /// Shifts the polynomials. Coefficients within `slack` of their size count as zero where they would
  /// diverge.
  [[ANTIDERIV_NOINLINE]] void place_moments(std::span<const Moment<R>> wanted, const R& slack) {
    for (const Moment<R>& moment : wanted) {
      moments.push_back({frame.at_infinity ? order - moment.degree(weight) : order, parameter_error});
      LocalMoment<R, Has>& local = moments.back();
      if (moment.pole != no_pole) place_pole(static_cast<std::size_t>(moment.pole), local);
      for (const Cofactor<R>& cofactor : weight.cofactors)
        multiply(cofactor.base, cofactor.power, slack, local);
      if (!moment.multiplier.is_zero()) multiply(moment.multiplier, 1, slack, local);
      if (local.numerator.is_zero()) continue;
      local.numerator_size = 0;
      for (const Wide& c : local.numerator.coefficients()) local.numerator_size += abs(c.hi);
      local.numerator_error *= 8 * local.numerator_size;  // |W| <= e^2 < 8
    }
  }

  [[nodiscard, ANTIDERIV_NOINLINE]] RealEstimate<R> prefactor() const {
    LogProduct<R> product = weight.constant;
    const Wide length = abs(frame.step);
    if (frame.at_infinity) {
      product.multiply(length, -order - 1 - weight.cofactor_degree());
    } else {
      product.multiply(length, order + 1);
      for (const SingularPoint<R>& point : weight.points) multiply_by_distance(point, product);
      if (Has.waves && weight.wave.varies()) product.multiply_exp(weight.wave.rate * wave_argument_);
    }
    return product.value();
  }

  /// The c for which the wave's oscillating factor is Re(c exp(i (angle(t) - angle(0)))).
  /// A part within `slack` of the angle counts as zero.
  template <class Real>
  [[nodiscard]] Complex<Real> oscillation(const R& slack) const {
    const Wave<Wide>& wave = weight.wave;
    const Wide travelled = wave.frequency * wave_argument_;
    Complex<Wide> unit = unit_circle(travelled + wave.phase, is_twofold<Real>);
    for (Wide* part : {&unit.re, &unit.im}) {
      if (abs(part->hi) <= slack * (abs(travelled.hi) + abs(wave.phase.hi))) *part = 0;
    }
    if (wave.is_sine) unit = {unit.im, -unit.re};
    return converted<Real>(unit);
  }

  const Weight<R>& weight;
  Frame<R> frame;
  SmallVector<LocalFactor<Value>, 6> factors;
  SmallVector<Complex<Wide>, 1> slopes;  ///< E'(t)
  SmallVector<LocalMoment<R, Has>, 1> moments;
  Wide order;
  bool drops_wave = false;  ///< It takes the wave as a constant.
  R reach = 0;              ///< The step over the distance to the nearest other singular point.
  R growth = 0;             ///< Bounds |log W| for |t| <= 1.
  R parameter_error = 0;    ///< The relative error of W from the rounding of its parameters.

 private:
  [[nodiscard]] Complex<Wide> offset_to(const Root<R>& root) const {
    return {root.re - frame.centre, root.im};
  }

  // Returns the size of the inverse root in t.
  template <class Real>
  R add_factor(const Complex<Wide>& offset, const Wide& exponent) {
    const Real step = narrow<Real>(frame.step);
    const Complex<Real> root = converted<Real>(offset);
    if constexpr (Has.high_degree || Has.complex_field) {
      if (offset.im.hi != 0) {
        const Complex<Real> z = frame.at_infinity ? root / step : Complex<Real>(step) / root;
        if constexpr (Has.complex_field) {
          factors.push_back({converted<Wide>(z), 0, exponent});
        } else {
          factors.push_back({Real(z.re + z.re), norm(z), exponent});
        }
        return abs(converted<R>(z));
      }
    }
    factors.push_back({Wide(frame.at_infinity ? root.re / step : step / root.re), 0, exponent});
    return size_of(factors.back().p);
  }

  // Divides by the base of one point, which is a constant times that of its factor, or times t.
  [[ANTIDERIV_COLD]] void place_pole(std::size_t j, LocalMoment<R, Has>& local) const {
    const auto is_factor = [&](const SingularPoint<R>& point) { return size_of(offset_to(point.root)) != 0; };
    const SingularPoint<R>& point = weight.points[j];
    const bool is_step = frame.at_infinity || !is_factor(point);
    const auto distance =
        ComplexEstimate<Wide>{is_step ? abs(frame.step) : -offset_to(point.root)}.balanced();
    if constexpr (Has.complex_field) {
      local.scale = distance.inverse();
    } else {
      local.scale.value = 1 / (point.degree() == 1 ? abs(distance.value.re) : norm(distance.value));
      local.scale = {local.scale.value, 0, local.scale.value.hi, -distance.exponent * point.degree()};
    }
    if (is_factor(point)) {
      local.pole = static_cast<int>(std::count_if(weight.points.begin(), &point, is_factor));
      local.parameter_error +=
          point.degree() * (rounding_ + point.root.doubt / size_of(offset_to(point.root)));
    } else if (!frame.at_infinity) {
      local.order -= 1;
    }
  }

  void multiply(const Polynomial<Wide>& polynomial, int power, const R& slack,
                LocalMoment<R, Has>& local) const {
    const int scale = binary_exponent(R(larger<R>(abs(frame.centre.hi), abs(frame.step.hi))));
    const Wide centre = ldexp(frame.centre, -scale);
    const Wide step = ldexp(frame.step, -scale);
    std::vector<Wide> c = polynomial.coefficients();
    const int top = normalise(c, scale);
    const Polynomial<Wide> base(c);
    const Polynomial<Wide> sizes =
        base.mapped([](const Wide& a) { return abs(a); }).shifted(abs(centre), abs(step));
    const Polynomial<Wide> moved = base.shifted(centre, step);
    for (std::size_t i = 0; i < c.size(); ++i)
      c[i] = moved[static_cast<int>(frame.at_infinity ? c.size() - 1 - i : i)];
    for (std::size_t i = 0; i < c.size() && local.order.hi + static_cast<int>(i) * power <= -1; ++i) {
      if (frame.at_infinity || abs(c[i].hi) > slack * sizes[static_cast<int>(i)].hi) break;
      c[i] = 0;
    }
    const int local_top = normalise(c, 0);
    local.numerator_error += ldexp(sizes(Wide(1)).hi * rounding<Wide>(), -local_top) * power * base.degree();
    Polynomial<Wide> factor = whole_power(Polynomial<Wide>(c), power);
    local.numerator = local.numerator.is_zero() ? std::move(factor) : local.numerator * factor;
    local.scale.exponent += (std::int64_t{top} + local_top) * power;
  }

  // Scales c_i by 2^(scale i - top), so that the largest is near one, and returns top.
  static int normalise(std::vector<Wide>& c, int scale) {
    int top = std::numeric_limits<int>::min();
    for (std::size_t i = 0; i < c.size(); ++i) {
      if (c[i].hi != 0) top = std::max(top, binary_exponent(c[i].hi) + scale * static_cast<int>(i));
    }
    if (top == std::numeric_limits<int>::min()) return 0;
    for (std::size_t i = 0; i < c.size(); ++i) c[i] = ldexp(c[i], scale * static_cast<int>(i) - top);
    return top;
  }

  void multiply_by_distance(const SingularPoint<R>& point, LogProduct<R>& product) const {
    const Complex<Wide> offset = offset_to(point.root);
    if (!Has.high_degree || point.root.is_real()) {
      if (offset.re.hi != 0) product.multiply(abs(offset.re), point.exponent);
      return;
    }
    product.multiply_by_norm(offset, point.exponent);
  }

  // E(t) = (rate + i frequency) (centre + step t)^q. Returns the real drift, which may cancel the powers'.
  R place_wave() {
    const Wave<Wide>& wave = weight.wave;
    const Polynomial<Wide> argument =
        is_whole(weight.wave_power)
            ? whole_power(Polynomial<Wide>{frame.centre, frame.step}, static_cast<int>(weight.wave_power.hi))
            : binomial_series();
    wave_argument_ = argument[0];
    for (int k = 1; k <= argument.degree(); ++k) {
      const Complex<Wide> term = Complex<Wide>{wave.rate, wave.frequency} * argument[k];
      slopes.push_back({term.re * k, term.im * k});
      growth += k == 1 ? size_of(term.im) : size_of(term);
      parameter_error += size_of(term) * rounding_;
    }
    parameter_error += abs(wave.frequency.hi * wave_argument_.hi) * rounding<Wide>();
    return (wave.rate * argument[1]).hi;
  }

  // (centre + step t)^q to the last bit. At the origin it has no series, so the step must make it negligible.
  [[ANTIDERIV_COLD]] Polynomial<Wide> binomial_series() {
    const Wide& q = weight.wave_power;
    const R number = abs(weight.wave.rate.hi) + abs(weight.wave.frequency.hi);
    drops_wave = frame.centre.hi == 0;
    if (drops_wave) {
      growth += number * power(abs(frame.step), q).hi / rounding_;
      parameter_error += 2 * rounding_;
      return {};
    }
    const Wide ratio = frame.step / frame.centre;
    std::vector<Wide> c{power(frame.centre, q)};
    for (int k = 1;
         4 * abs(ratio.hi) < 3 && abs(c.back().hi) * 16 > rounding_ * smaller<R>(c[0].hi, 1 / number); ++k)
      c.push_back(c.back() * ratio * (q - (k - 1)) / k);
    return Polynomial<Wide>(std::move(c));
  }

  R rounding_;
  Wide wave_argument_;  // centre^q
};

}  // namespace antideriv::detail
