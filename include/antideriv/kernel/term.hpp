// The kernel's input: one product of powers of polynomials, with cofactors and a wave. It lives on the stack.
//
// V is double for one integral, or a batch for one integral in each lane. The degrees and exponents are the
// same for all lanes and are given once; the coefficients are only pointed to, and may change between runs.
#pragma once

#include <antideriv/integrand/term.hpp>
#include <antideriv/kernel/entries.hpp>
#include <antideriv/simd/across.hpp>
#include <antideriv/simd/inverse.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

constexpr std::size_t max_roots = 16;

/// The relative error of a computed root.
constexpr double root_error = 0x1p-72;

template <class V>
using Roots = Across<V, ShortBatch>;

/// A number for each root, to be read one by one or a register at a time. Item is V, or a double for all
/// lanes.
template <class V, class Item = V>
struct alignas(typename Roots<V>::Register) PerRoot : std::array<Item, max_roots> {
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] auto from(std::size_t j) const {
    return Roots<V>::load(&(*this)[j]);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] void set_from(std::size_t j, const typename Roots<Item>::Register& values) {
    Roots<Item>::store(values, &(*this)[j]);
  }
};

constexpr auto root_indices = tabulate<max_roots>([](double j) { return j; });

/// Sizes whose fourth powers stay normal.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline Mask<V> is_moderate(const V& x) {
  return x > V(0x1p-200) && x < V(0x1p200);
}

/// Sums exponents to within 1e-23 in fewer steps than twofold arithmetic: multiples of 2^-26 add exactly, and
/// what is left of each is small.
template <class V>
struct ExponentSum {
  V coarse = V(0.0);
  V fine = V(0.0);

  [[ANTIDERIV_ALWAYS_INLINE]] void add(const V& high, const V& low) {
    const V multiple = nearest_multiple(high, 0x1p-26);
    coarse += multiple;
    fine += (high - multiple) + low;
  }

  /// The sum less a whole number. It is zero if only roundings are left.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] V less(const V& whole) const {
    const V rest = (coarse - whole) + fine;
    return select(abs(rest) < V(1e-22), V(0.0), rest);
  }

  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Twofold<V> value() const {
    const V high = less(V(0.0));
    return {high, abs(high) > 0 ? fine - (high - coarse) : 0};
  }
};

/// One bit for each root. A base has that of its first root.
using RootSet = std::uint32_t;

inline std::size_t first_of(RootSet set) {
  return static_cast<std::size_t>(std::countr_zero(set));
}

/// Above the first a whole power costs less as a logarithm, and above the second a half-integer one.
constexpr double max_polynomial_power = 8, max_multiplied_power = 12;

/// Above this sum of |exponent| * degree, the rounding errors pass the promise.
constexpr double max_kernel_power = 350;

/// Up to this sum, the simple bounds ask for few more nodes than a probe would.
constexpr double max_bounded_power = 24;

/// A unit of a pole's order costs at least 2.5 times as many nodes as one of a zero's.
template <class V>
[[ANTIDERIV_ALWAYS_INLINE]] inline V strength_of(const V& exponent) {
  return max(-exponent, exponent * 0.4);
}

inline bool is_small_whole(const Twofold<double>& x) {
  return x.hi > 0 && nearest_multiple(x.hi, 1) == x.hi && x.hi <= max_polynomial_power && x.lo == 0;
}

template <class V>
struct KernelPoint;
template <class V>
struct KernelPanel;
template <class V>
struct RuleSum;

/// Takes over each panel's sum, to add further sums over the same nodes or to refine it.
template <class V>
class PanelObserver {
 public:
  virtual void take_limits(const KernelPoint<V>& /*low*/, const KernelPoint<V>& /*high*/) {}
  virtual RuleSum<V> sum(const KernelPanel<V>& panel, std::size_t rank, const Mask<V>& lanes) = 0;
  /// It finds the lines' values itself, in twofold precision.
  [[nodiscard]] virtual bool is_twofold() const { return false; }

 protected:
  ~PanelObserver() = default;
};

/// What a term may have beyond those of the two families.
template <class V>
struct AnyShape {
  static constexpr bool is_family = false, is_inlined = false, has_only_lines = false;

  /// A power as it was written, where that is not one base. Its own base is negative where an odd number of
  /// `bases` are, or with `is_negated` an even number.
  struct Group {
    double exponent, exponent_low;
    RootSet bases;
    bool is_negated;
  };

  std::size_t root_count = 1, group_count = 0, constant_count = 0;
  std::array<Group, max_roots> groups;
  std::array<const V*, max_roots> coefficients;
  std::array<const V*, 4> constants;
  double scale = 1;  ///< Times the constants, it is the coefficient.
  const Wave<Twofold<V>>* wave = nullptr;
  double wave_power = 1, wave_power_low = 0;  ///< The wave is one in this power of the variable.
  bool has_wave = false, has_exponential = false, oscillates = false;
  bool is_bent = false;  ///< That power is not 1.
  bool has_pairs = false, has_low_roots = false, has_negative_factor = false;
  bool has_negated_group = false, has_computed_roots = false;
  bool has_lines_in_place = false;  ///< Their offsets and slopes are not copied from `coefficients`.
  PanelObserver<V>* observer = nullptr;
  double observed_degree = 0;  ///< What its factors add, as zeros or as poles.
  bool needs_slopes =
      false;  ///< Its rules are the fitted ones at every root, so a panel has one root at most.
};

/// The same as constants, which makes the kernel a third faster and half as slow to compile.
struct FamilyShape {
  static constexpr bool is_family = true;
  /// The way of an integral with one panel is one function, where wide registers keep that short.
  static constexpr bool is_inlined = batch_width >= 4;
  static constexpr std::size_t root_count = 4;
  static constexpr bool has_wave = false, has_exponential = false, oscillates = false, is_bent = false;
  static constexpr bool has_computed_roots = false, needs_slopes = false;
  static constexpr double observed_degree = 0;
};

struct TrilinearShape : FamilyShape {
  static constexpr bool has_only_lines = true, has_pairs = false, has_low_roots = false,
                        has_negative_factor = false;
};

struct TrinomialShape : FamilyShape {
  static constexpr bool has_only_lines = false;
  bool has_pairs = false, has_low_roots = false, has_negative_factor = false;
};

template <class Lanes, class Shape = AnyShape<Lanes>>
struct KernelTerm : Shape {
  using V = Lanes;
  static constexpr std::size_t max_cofactors = 4, max_cofactor_size = 96;

  struct Cofactor {
    const V* coefficients;
    std::size_t degree;
    int power;
  };

  // Each root is a zero of g^2 + height, with g = slope x + offset + low, so a pair stands twice. The first
  // is infinity, with g = 1; its exponent makes all of them and the cofactors' degrees sum to -2.
  PerRoot<V> offset, slope, low, height;
  PerRoot<V, double> exponent, exponent_low;
  PerRoot<V, double> strength;  ///< What a singular point adds to a rule's order; 0 for a polynomial's root.

  // A base that is no line is lead (g1 g2 + height1) (g3 g4 + height3) ..., with a last g alone for an odd
  // degree.
  std::array<V, max_roots> lead;
  std::array<std::uint8_t, max_roots> degree;
  RootSet bases = 0, lines = 0;
  RootSet principal = 0;   ///< Each is a power as it was written.
  RootSet keeps_sign = 0;  ///< All other bases are taken by their sizes, and give a phase.
  RootSet multiplied = 0;  ///< Half and whole powers.
  RootSet logarithms = 0;  ///< All other powers.

  std::array<Cofactor, max_cofactors> cofactors;
  std::size_t cofactor_count = 0;
  double power;                  ///< The sum of |exponent| over the finite roots.
  double poles;                  ///< The sum of the negative exponents' sizes, with that of infinity.
  double polynomial_degree = 0;  ///< Of the cofactors and the small whole powers.
  V coefficient;
  bool has_low = true;  ///< Else the roots and the points have no second words.
  bool is_refused = false;

  [[ANTIDERIV_ALWAYS_INLINE]] KernelTerm() { clear_roots(0, Shape::is_family ? 4 : 1); }

  /// Returns the base's bit. A constant is a line with no slope.
  [[ANTIDERIV_ALWAYS_INLINE]] RootSet add_base(const V* c, std::size_t own_degree,
                                               const Twofold<double>& own) {
    const std::size_t first = this->root_count;
    const std::size_t end = first + std::max<std::size_t>(own_degree, 1);
    is_refused = is_refused || end > max_roots;
    if (is_refused) return 0;
    clear_roots(first, end);
    for (std::size_t j = first; j < end; ++j) {
      exponent[j] = own.hi;
      exponent_low[j] = own.lo;
    }
    this->root_count = end;
    this->coefficients[first] = c;
    degree[first] = static_cast<std::uint8_t>(own_degree);
    bases |= 1U << first;
    lines |= own_degree <= 1 ? 1U << first : 0;
    return 1U << first;
  }

  void add_cofactor(const V* c, std::size_t size, int own) {
    is_refused = is_refused || cofactor_count == max_cofactors || size == 0 || size > max_cofactor_size;
    if (is_refused) return;
    cofactors[cofactor_count++] = {c, size - 1, own};
    polynomial_degree += static_cast<double>(size - 1) * own;
  }

  /// `numbers` are the pattern's, or a sweep's in their place.
  void take_wave(const Wave<Twofold<double>>& pattern, const Wave<Twofold<V>>* numbers) {
    this->has_wave = true;
    this->wave = numbers;
    this->oscillates = pattern.oscillates();
    this->has_exponential = pattern.rate.hi != 0 || pattern.offset.hi != 0;
  }

  [[nodiscard]] RootSet polynomials() const { return Shape::has_only_lines ? 0 : bases & ~lines; }
  [[nodiscard]] bool is_too_hard() const { return is_refused || !(power < max_kernel_power); }

  /// The sum of the positive exponents and the cofactors' degrees.
  [[nodiscard]] double positive_power() const {
    double sum = 0;
    for (std::size_t j = 1; j < this->root_count; ++j) sum += max(exponent[j], 0);
    for (std::size_t j = 0; j < cofactor_count; ++j)
      sum += static_cast<double>(cofactors[j].degree) * cofactors[j].power;
    return sum;
  }

  /// A factor has an error that is not relative to its value.
  [[nodiscard]] bool has_noise() const { return cofactor_count > 0 || this->oscillates || this->is_bent; }

  /// Each of its panels takes a probe.
  [[nodiscard]] bool is_steep() const { return power > max_bounded_power && !this->is_bent; }

  /// After the last factor. A root that has a strength already keeps at least that.
  [[ANTIDERIV_ALWAYS_INLINE]] void finish() {
    using Shared = Roots<double>;
    using Register = Shared::Register;
    const Register zero(0.0);

    ExponentSum<Register> each;
    Register sizes = zero;
    Register degrees = zero;
    for (std::size_t j = 0; j < this->root_count; j += Shared::width) {
      const Register own = Shared::load(&exponent[j]);
      const Register own_low = Shared::load(&exponent_low[j]);
      each.add(own, own_low);
      sizes += abs(own);
      const Mask<Register> is_half =
          nearest_multiple(own, 0.5) == own && own_low == zero && abs(own) <= Register(max_multiplied_power);
      const Mask<Register> is_polynomial =
          is_half && nearest_multiple(own, 1) == own && own > zero && own <= Register(max_polynomial_power);
      degrees += select(is_polynomial, own, zero);
      strength.set_from(j, max(select(is_polynomial, zero, strength_of(own)), Shared::load(&strength[j])));
      multiplied |= set_of(is_half && abs(own) > zero) << j;
      logarithms |= set_of(is_half) << j;
      keeps_sign |= set_of(is_polynomial) << j;
    }
    multiplied &= bases;
    logarithms = bases & ~logarithms;
    power = Shared::sum(sizes);
    const Twofold<double> total =
        ExponentSum<double>{Shared::sum(each.coarse) + (2 + polynomial_degree), Shared::sum(each.fine)}
            .value();
    poles = (power + abs(total.hi) + 2 + polynomial_degree) / 2;
    if (keeps_sign != 0) polynomial_degree += Shared::sum(degrees);
    keeps_sign &= principal & lines;
    principal &= ~keeps_sign;
    // A wide load would have to wait for a narrow store.
    const auto set_first = [&](PerRoot<V, double>& items, double item) {
      items.set_from(
          0, select(Shared::load(root_indices.data()) == zero, Register(item), Shared::load(items.data())));
    };
    set_first(exponent, -total.hi);
    set_first(exponent_low, -total.lo);
    set_first(strength, strength_of(-total.hi));
  }

 protected:
  // Clears the registers that start among these roots. The roots that one has too many lie at infinity, with
  // no power.
  [[ANTIDERIV_ALWAYS_INLINE]] void clear_roots(std::size_t first, std::size_t end) {
    using Register = typename Roots<V>::Register;
    constexpr std::size_t width = Roots<V>::width, shared_width = Roots<double>::width;
    for (std::size_t j = (first + width - 1) / width * width; j < end; j += width) {
      offset.set_from(j, Register(1.0));
      slope.set_from(j, Register(0.0));
      low.set_from(j, Register(0.0));
      height.set_from(j, Register(0.0));
    }
    for (std::size_t j = (first + shared_width - 1) / shared_width * shared_width; j < end;
         j += shared_width) {
      exponent.set_from(j, ShortBatch(0.0));
      exponent_low.set_from(j, ShortBatch(0.0));
      strength.set_from(j, ShortBatch(0.0));
    }
  }
};

/// Sets a family's four roots a register at a time: a wide load would have to wait for narrow stores.
[[ANTIDERIV_ALWAYS_INLINE]] inline void set_roots(PerRoot<double>& target,
                                                  const std::array<double, 4>& items) {
  unrolled<4 / Roots<double>::width>([&](auto k) ANTIDERIV_INLINE_LAMBDA {
    constexpr std::size_t first = k * Roots<double>::width;
    target.set_from(first, gathered<ShortBatch>([&](std::size_t i) ANTIDERIV_INLINE_LAMBDA {
                      return on_its_own(items[first + i]);
                    }));
  });
}

template <class Term>
[[ANTIDERIV_ALWAYS_INLINE]] inline void set_lines(Term& term, const ThreeLines<double>& lines) {
  const auto& [bases, exponents] = lines;
  set_roots(term.offset, {1, bases[0][0], bases[1][0], bases[2][0]});
  set_roots(term.slope, {0, bases[0][1], bases[1][1], bases[2][1]});
  set_roots(term.exponent, {0, exponents[0].hi, exponents[1].hi, exponents[2].hi});
  set_roots(term.exponent_low, {0, exponents[0].lo, exponents[1].lo, exponents[2].lo});
  term.bases = term.lines = term.principal = 0b1110;
  term.coefficient = 1;
}

/// False if no root of the register that starts at j belongs to a pair.
template <class Term>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool has_pair(const Term& term, std::size_t j) {
  using Register = typename Roots<typename Term::V>::Register;
  return term.has_pairs && (Term::is_family || any(term.height.from(j) > Register(0.0)));
}

/// Calls body(j) with the first root of each register.
template <class Term, class Body>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_root(const Term& term, Body body, std::size_t j = 0) {
  constexpr std::size_t width = Roots<typename Term::V>::width;
  if constexpr (width > 1) body(std::exchange(j, width));
  for (; j < term.root_count; j += width) body(j);
}

/// The same, but that it leaves infinity out where that saves time.
template <class Term, class Body>
[[ANTIDERIV_ALWAYS_INLINE]] inline void for_each_finite_root(const Term& term, Body body) {
  for_each_root(term, body, Roots<typename Term::V>::width == 1 ? 1 : 0);
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
