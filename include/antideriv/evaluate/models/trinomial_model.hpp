// u^m (a u^q + b u^n + c u^(2n-q))^p = u^m (u^q (a + b y + c y^2))^p with y = u^(n-q) and u linear in x.
#pragma once

#include <antideriv/evaluate/models/integrable.hpp>
#include <antideriv/exponent.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/one_sum.hpp>
#include <antideriv/kernel/one_trinomial.hpp>
#endif

namespace antideriv::detail {

template <class R>
struct TrinomialModel {
  using Real = R;
  static constexpr Features features{.high_degree = true, .waves = false};

  static constexpr int exponent_count = 2;  ///< m and p
  enum Number : std::size_t {
    m_number,
    a_number,
    q_number,
    b_number,
    n_number,
    c_number,
    p_number,
    offset_number,
    slope_number
  };

  Twofold<R> m, written_q, n, p;
  std::array<R, 3> written;  ///< a, b, c
  R offset, slope;

  // What `finish` makes of them.
  bool falls = false;                  ///< n < q, so the powers stand in falling order.
  std::array<R, 3> coefficients = {};  ///< In rising order.
  Twofold<R> q = {}, gap = {};         ///< The lowest power, and the step to the next.

  [[ANTIDERIV_ALWAYS_INLINE]] void finish() {
    gap = Twofold<R>::sum(n.hi, -written_q.hi);
    if (n.lo != 0 || written_q.lo != 0) gap = snap_to_whole(n - written_q);
    falls = gap.hi < 0;
    coefficients[0] = on_its_own(written[falls ? 2 : 0]);
    coefficients[1] = on_its_own(written[1]);
    coefficients[2] = on_its_own(written[falls ? 0 : 2]);
    q = falls ? n + gap : Twofold<R>(on_its_own(written_q.hi), on_its_own(written_q.lo));
    if (falls) gap = -gap;
  }

  [[nodiscard]] std::size_t number_count() const { return slope_number + 1; }
  static bool is_coefficient(std::size_t number) { return number % 2 == 1 && number <= c_number; }
  /// The power of y that a, b or c has.
  [[nodiscard]] std::size_t index_of(std::size_t number) const { return falls ? 2 - number / 2 : number / 2; }

  template <class T>
  void set(std::size_t number, const T& value) {
    if (number % 2 == 0 && number <= p_number) {
      *std::array{&m, &written_q, &n, &p}[number / 2] = held(Exponent<T>(value));
    } else {
      (is_coefficient(number)    ? written[number / 2]
       : number == offset_number ? offset
                                 : slope) = static_cast<R>(value);
    }
  }
  void shift(std::size_t exponent, int whole) { (exponent == 0 ? m : p) += whole; }

  [[nodiscard]] Variable<R, Twofold<R>> variable() const {
    const Twofold<R> power = gap.hi == 0 ? Twofold<R>(1) : gap;
    return {offset, slope, power, is_whole(power) ? (is_odd(power) ? -1 : 1) : 0};
  }

  [[nodiscard]] FloatSum<R> sum() const {
    FloatSum<R> sum;
    sum.variable = variable();
    auto& nodes = sum.terms.emplace_back().nodes;
    nodes.push_back({BaseKind::variable, {}, m});
    nodes.push_back({BaseKind::group, {}, p});
    nodes.push_back({BaseKind::variable, {}, q, Branch::principal, 1});
    nodes[0].origin = {m_number, 0, 0};
    nodes[1].origin = {p_number, 0, 1};
    if (gap.hi == 0) {
      nodes.push_back(polynomial_node<R>(
          {(Twofold<R>::sum(coefficients[0], coefficients[1]) + coefficients[2]).hi}, 1, 1));
    } else {
      nodes.push_back(polynomial_node<R>(coefficients, 1, 1));
    }
    return sum;
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] KernelAnswer by_kernel(const KernelRequest& request) const {
    const bool is_usual = gap.hi != 0 && coefficients[0] != 0 && coefficients[2] != 0 &&
                          min(offset + slope * request.from, offset + slope * request.to) >= 0;
    if (!is_usual) [[unlikely]]
      return by_kernel_as_sum(request);
    const auto apart = [](const Twofold<R>& x) { return Twofold<R>(on_its_own(x.hi), on_its_own(x.lo)); };
    return integrate_trinomial(coefficients, {apart(m), apart(q), apart(p)}, {offset, slope, apart(gap)},
                               request);
  }

  [[nodiscard, ANTIDERIV_NOINLINE]] KernelAnswer by_kernel_as_sum(const KernelRequest& request) const {
    return integrate_terms(sum(), request);
  }
};

#ifdef ANTIDERIV_COMPILED
extern template struct GeneralPath<TrinomialModel<double>>;
extern template Reduction<double> reduction_of<double>(const TrinomialModel<double>&, const double*,
                                                       const Resolution<double>&);
#endif

}  // namespace antideriv::detail
