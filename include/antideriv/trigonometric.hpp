#pragma once

#include <antideriv/evaluate/models/sine_power.hpp>

namespace antideriv {

/// A product of powers of polynomials in sin x and cos x. Any number of periods costs as much as one:
///
///     const auto f = Integrand<double>::of_sine({1, 0, -0.3}, 0.5) * Integrand<double>::of_cosine({2, 1},
///     -1);
template <Scalar T>
class Trigonometric : public detail::SubstitutedIntegrable<T, Trigonometric<T>> {
  using R = detail::Working<T>;
  using Variable = detail::AngleVariable;
  using Cell = detail::AngleCell<R>;

 public:
  /// coefficient sin(x)^sine cos(x)^cosine
  struct Monomial {
    T coefficient;
    int sine = 0, cosine = 0;
  };

  /// The sum of the monomials to this power.
  Trigonometric(std::initializer_list<Monomial> base, const Exponent<T>& exponent)
      : Trigonometric(std::span(base.begin(), base.end()), exponent) {}
  Trigonometric(std::span<const Monomial> base, const Exponent<T>& exponent) {
    detail::AngleBase<R>& own = bases_.emplace_back();
    own.exponent = held(exponent);
    for (const auto& [coefficient, sine, cosine] : base) {
      if (coefficient == 0) continue;
      has_valid_powers_ =
          has_valid_powers_ && std::min(sine, cosine) >= 0 && std::max(sine, cosine) <= max_power;
      own.monomials.push_back({static_cast<R>(coefficient), sine, cosine});
      variable_ = std::max(variable_, sine % 2 != 0     ? Variable::half_tangent
                                      : cosine % 2 != 0 ? Variable::half_tangent_squared
                                                        : Variable::tangent_squared);
    }
  }

  friend Trigonometric operator*(Trigonometric f, const Trigonometric& g) {
    f.bases_.append(g.bases_);
    f.variable_ = std::max(f.variable_, g.variable_);
    f.has_valid_powers_ = f.has_valid_powers_ && g.has_valid_powers_;
    return f;
  }
  friend Trigonometric operator*(const T& factor, const Trigonometric& f) {
    return f * Trigonometric({{factor}}, 1);
  }

 private:
  friend detail::SubstitutedIntegrable<T, Trigonometric>;

  static constexpr int max_power = 32;

  struct Place {
    R cell, tangent, x;
  };

  [[nodiscard]] R cell_width() const {
    return detail::atan2(R(1), R(1)) * (variable_ == Variable::tangent_squared ? 2 : 4);
  }
  [[nodiscard]] R angle_share() const { return variable_ == Variable::tangent_squared ? 1 : 0.5; }
  static bool is_odd(const R& cell) { return detail::floor(cell / 2) * 2 != cell; }

  [[nodiscard]] ComplexResult<R> between(const R& low, const R& high) const {
    const auto refused = [](Status status, const char* reason) {
      return detail::failure<R, std::complex<R>>({status, reason});
    };
    if (!has_valid_powers_) return refused(Status::domain, "a power of sin or cos is not from 0 to 32");
    if (!detail::isfinite(high - low))
      return refused(Status::divergent, "the integrand is periodic, and the range is infinite");
    if (!(detail::larger<R>(-low, high) * detail::epsilon<R>() < 1e-3))
      return refused(Status::limit, "a limit is too large to tell its angle");
    ComplexResult<R> sum = this->zero();
    if (low == high) return sum;
    if constexpr (std::same_as<R, double>) {
      const auto [value, estimate] = bases_.size() == 1
                                         ? detail::by_sine_power(bases_[0], variable_, low, high)
                                         : std::array{0.0, detail::no_estimate};
      if (!detail::isnan(estimate)) return {value, estimate, Status::ok, Method::series, {}};
    }
    const Place first = place_of(low, high - low, false), last = place_of(high, high - low, true);
    const R infinite = detail::infinity<R>(), unused = detail::not_a_number<R>();
    if (first.cell == last.cell) return over(first, last);
    if (first.cell > last.cell) return sum;
    this->add(sum, over(first, {first.cell, infinite, unused}));
    for (const R& cell : {R(first.cell + 1), R(first.cell + 2)}) {
      if (cell < last.cell)
        this->add(sum, over({cell, 0, unused}, {cell, infinite, unused}),
                  detail::floor((last.cell - cell + 1) / 2));
    }
    this->add(sum, over({last.cell, 0, unused}, last));
    return sum;
  }

  // A limit within rounding of a cell's end lies on it, if a root does or if that changes nothing.
  [[nodiscard]] Place place_of(const R& x, const R& length, bool is_upper) const {
    using std::tan;
    const R tangent = x == 0 ? R(0) : R(tan(x * angle_share())), cells = x / cell_width();
    Place place{detail::floor(cells), tangent < 0 ? R(-1 / tangent) : tangent, x};
    if (is_odd(place.cell) != (tangent < 0)) place.cell += cells - place.cell < 0.5 ? -1 : 1;
    const R gap = (place.tangent < 1 ? place.tangent : R(1 / place.tangent)) / angle_share();
    const R end = place.cell + (place.tangent < 1 ? 0 : 1);
    if (gap > 2 * detail::unit_in_last_place(x, detail::resolution_of<T>().input_epsilon) ||
        (gap > 4 * detail::epsilon<R>() * length && !has_root_at(end)))
      return place;
    return {is_upper ? end - 1 : end, is_upper ? detail::infinity<R>() : R(0), x};
  }

  [[nodiscard]] bool has_root_at(const R& end) const {
    const bool is_sine = variable_ == Variable::tangent_squared && is_odd(end);
    const R cosine = is_sine ? 0 : is_odd(end) ? -1 : 1;
    return std::any_of(bases_.begin(), bases_.end(),
                       [&](const auto& base) { return base.at(R(is_sine ? 1 : 0), cosine)[0] == 0; });
  }

  // The cell's variable. Where the rounding of x or of a base's coefficients cannot tell it from a root, that
  // root.
  [[nodiscard]] R limit_in(const Cell& cell, const Place& place) const {
    const R given = variable_ == Variable::half_tangent ? place.tangent : place.tangent * place.tangent;
    for (std::size_t j = 0; j < bases_.size() && given > 0 && detail::isfinite(given); ++j) {
      if (!cell.has_mixed_signs(j)) continue;
      const auto [value, slope, size] = bases_[j].at(detail::sin(place.x), detail::cos(place.x));
      const R eps = detail::resolution_of<T>().input_epsilon;
      if (detail::abs(value) > eps * (size + 2 * detail::abs(slope * place.x))) continue;
      R root = given;
      for (int step = 0; step < 3; ++step) {
        detail::Twofold<R> exact;
        for (std::size_t k = cell.base(j).size(); k-- > 0;) exact = exact * root + cell.base(j)[k];
        if (exact.hi != 0) root -= root * exact.hi / detail::HornerValues<R>(cell.base(j), root).slope;
      }
      if (detail::abs(root - given) < detail::sqrt(eps) * given) return root;
    }
    return given;
  }

  [[nodiscard]] ComplexResult<R> in_cell(const Cell& cell, const Place& from, const Place& to) const {
    const R low = limit_in(cell, from), high = limit_in(cell, to);
    R length = 0;
    if (16 * (to.tangent - from.tangent) < from.tangent) {
      length = detail::sin((to.x - from.x) * angle_share()) *
               detail::sqrt((1 + from.tangent * from.tangent) * (1 + to.tangent * to.tangent));
      if (variable_ != Variable::half_tangent) length *= from.tangent + to.tangent;
    }
    return detail::over_rounded_range(cell.model, low, high, length,
                                      detail::sensitivity(cell.model.terms, low, high));
  }

  [[nodiscard]] ComplexResult<R> over(const Place& from, const Place& to) const {
    Cell cell({bases_.begin(), bases_.size()}, variable_, is_odd(from.cell));
    ComplexResult<R> result = in_cell(cell, from, to);
    if (result.fault.has_place) {
      const double place = result.fault.place;
      result.fault.place = static_cast<double>(R(from.cell * cell_width())) +
                           std::atan(variable_ == Variable::half_tangent ? place : std::sqrt(place)) /
                               static_cast<double>(angle_share());
    }
    // Where a base is small inside the cell, only a second run shows what its rounded coefficients do.
    bool is_moved = false;
    for (std::size_t j = 0; j < bases_.size() && result && cell.is_rounded; ++j) {
      if (!cell.has_mixed_signs(j)) continue;
      is_moved = true;
      for (R& c : cell.model.terms.terms[0].nodes[j].coefficients) c += detail::abs(c) * detail::epsilon<R>();
    }
    if (!is_moved) return result;
    const ComplexResult<R> moved = in_cell(cell, from, to);
    if (!moved)
      return detail::failure<R, std::complex<R>>(
          {Status::limit, "the answer depends on digits that the type does not hold"});
    result.estimate += detail::abs(moved.value.real() - result.value.real()) +
                       detail::abs(moved.value.imag() - result.value.imag());
    return result;
  }

  detail::SmallVector<detail::AngleBase<R>, 3> bases_;
  Variable variable_ = Variable::tangent_squared;
  bool has_valid_powers_ = true;
};

}  // namespace antideriv
