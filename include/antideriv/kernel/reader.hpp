// From a term as it was written to the kernel's input.
#pragma once

#include <antideriv/kernel/range.hpp>
#include <antideriv/kernel/roots.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// The coefficients of u as a polynomial.
constexpr std::array<double, 2> variable_line{0, 1};

/// For one integral the kernel reads the numbers where they are.
struct GivenNumbers {
  static const double* of(std::span<const double> numbers) { return numbers.data(); }
  static const Wave<Twofold<double>>* of(const Wave<Twofold<double>>& wave) { return &wave; }
};

/// Reads a term whose groups hold whole powers of polynomials, or for u >= 0 any powers of u. `Numbers` says
/// where the kernel finds the coefficients.
template <class V, class Numbers>
class TermReader {
  using Group = typename AnyShape<V>::Group;
  using GivenNode = Node<double, Twofold<double>>;

 public:
  TermReader(const Variable<double, Twofold<double>>& variable, Side side, Numbers& numbers,
             KernelTerm<V>& term)
      : variable_(variable), side_(side), numbers_(numbers), term_(term) {}

  void read(const FloatTerm<double>& given) {
    const bool is_plain_u = variable_.offset == 0 && variable_.slope == 1;
    const bool is_in_x = is_plain_u && variable_.power == 1;
    if (!is_in_x) term_.scale = 1 / (variable_.slope * variable_.power.hi);
    if (given.wave.varies() || given.wave.offset.hi != 0) {
      term_.take_wave(given.wave, numbers_.of(given.wave));
      term_.is_bent = !is_in_x;
      if (!is_in_x) {
        const Twofold<double> power = 1 / variable_.power;
        term_.wave_power = power.hi;
        term_.wave_power_low = power.lo;
      }
      term_.is_refused = !is_in_x && !(is_plain_u && side_ == Side::positive);
    }
    for (std::size_t n = 0; n < given.nodes.size(); ++n) {
      const GivenNode& node = given.nodes[n];
      if (node.parent != no_parent) continue;
      term_.is_refused = term_.is_refused || node.logarithms > 0;
      const std::size_t size = node.coefficients.size();
      const bool is_plain = node.kind == BaseKind::polynomial && node.branch == Branch::principal;
      if (is_plain && size == 1 && node.exponent == 1 && term_.constant_count < term_.constants.size()) {
        term_.constants[term_.constant_count++] = numbers_.of(coefficients_of(node));
      } else if (is_plain && (size == 1 || size == 2 || is_dense_base(node))) {
        term_.principal |= term_.add_base(numbers_.of(coefficients_of(node)), size - 1, node.exponent);
      } else if (is_plain && is_small_whole(node.exponent)) {
        term_.add_cofactor(numbers_.of(coefficients_of(node)), size, static_cast<int>(node.exponent.hi));
      } else if (node.kind == BaseKind::variable && node.branch == Branch::principal &&
                 side_ == Side::whole_line) {
        term_.principal |= term_.add_base(numbers_.of(variable_line), 1, node.exponent);
      } else {
        read_group(given, n);
      }
    }
    if (side_ == Side::whole_line) return;
    const Twofold<double> of_y = exponent_of_y(of_u_, variable_.power);
    if (of_y.hi == 0 && !term_.is_bent) return;
    const RootSet y = term_.add_base(numbers_.of(variable_line), 1, of_y);
    if (term_.is_bent && y != 0) term_.strength[first_of(y)] = 1;  // The wave is singular there.
  }

 private:
  static std::span<const double> coefficients_of(const GivenNode& node) {
    return {node.coefficients.begin(), node.coefficients.size()};
  }

  // No root of it is 0 or infinite, and it is no cofactor.
  static bool is_dense_base(const GivenNode& node) {
    const auto& c = node.coefficients;
    return c.size() > 2 && c[0] != 0 && c.back() != 0 && node.exponent.hi != 0 &&
           !is_small_whole(node.exponent);
  }

  [[ANTIDERIV_NOINLINE]] void read_group(const FloatTerm<double>& given, std::size_t n) {
    const GivenNode& node = given.nodes[n];
    const Twofold<double> turn = node.branch == Branch::principal ? node.exponent
                                 : node.branch == Branch::odd     ? 1
                                                                  : 0;
    Group group{turn.hi, turn.lo, 0, false};
    if (node.kind != BaseKind::group) read_factor(node, node.exponent, true, group);
    for (std::size_t i = n + 1; node.kind == BaseKind::group && i < given.nodes.size(); ++i) {
      const GivenNode& child = given.nodes[i];
      if (child.parent != n) continue;
      const bool keeps_sign = child.kind == BaseKind::variable && side_ == Side::positive;
      if (child.kind == BaseKind::group ||
          !(keeps_sign || (child.branch == Branch::principal && is_whole(child.exponent)))) {
        term_.is_refused = true;
      } else {
        read_factor(child, snap_to_whole(child.exponent * node.exponent),
                    !keeps_sign && is_odd(child.exponent), group);
      }
    }
    term_.is_refused = term_.is_refused || term_.group_count == max_roots;
    term_.has_negated_group = term_.has_negated_group || group.is_negated;
    if (!term_.is_refused && (group.bases != 0 || group.is_negated))
      term_.groups[term_.group_count++] = group;
  }

  // `is_odd` says whether its sign counts in that of the group.
  void read_factor(const GivenNode& node, const Twofold<double>& exponent, bool is_odd, Group& group) {
    if (node.kind == BaseKind::variable && side_ != Side::whole_line) {
      // The sum is exact for small exponents only.
      term_.is_refused = term_.is_refused || !(abs(exponent.hi) < 1e3);
      of_u_.add(exponent.hi, exponent.lo);
      group.is_negated = group.is_negated != (is_odd && side_ == Side::negative);
      return;
    }
    std::span<const double> c = node.kind == BaseKind::variable ? variable_line : coefficients_of(node);
    while (c.size() > 1 && c.back() == 0) c = c.first(c.size() - 1);
    int zeros = 0;
    for (; c.size() > 2 && c[0] == 0; ++zeros) c = c.subspan(1);
    term_.is_refused = term_.is_refused || c.empty();
    const std::size_t first = term_.root_count;
    const RootSet of_zero = zeros == 0 ? 0 : term_.add_base(numbers_.of(variable_line), 1, exponent * zeros);
    const RootSet rest = term_.add_base(numbers_.of(c), c.size() - 1, exponent);
    // Even with a whole power, the range is cut where the base changes its sign.
    for (std::size_t j = first; j < term_.root_count; ++j) term_.strength[j] = 0x1p-30;
    if (is_odd) group.bases |= rest | (zeros % 2 == 1 ? of_zero : 0);
  }

  const Variable<double, Twofold<double>>& variable_;
  Side side_;
  Numbers& numbers_;
  KernelTerm<V>& term_;
  ExponentSum<double> of_u_;
};

/// Reads one integral's term and finds its roots. False if the kernel declines it.
template <int = 0>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] bool read_term(const FloatTerm<double>& given,
                                                         const Variable<double, Twofold<double>>& variable,
                                                         Side side, const Resolution<double>& resolution,
                                                         KernelTerm<double>& term) {
  GivenNumbers numbers;
  TermReader(variable, side, numbers, term).read(given);
  term.finish();
  return !term.is_too_hard() && find_roots(term, resolution);
}

/// Calls add(side) for each part of the line that ranges from `least` on in u may reach.
template <class Add>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_side(const Variable<double, Twofold<double>>& variable,
                                                      double least, Add add) {
  const bool is_u = variable.power == 1;
  for (int k = 0; k < (!is_u && least < 0 && variable.sign_below_zero != 0 ? 2 : 1); ++k)
    add(k == 1 ? Side::negative : is_u && least < 0 ? Side::whole_line : Side::positive);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
