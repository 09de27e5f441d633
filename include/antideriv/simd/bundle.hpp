// Several SIMD registers that act as one wide one. The kernels are long chains of dependent operations, and
// interleaving the chains keeps the processor busy where one alone would wait.
#pragma once

#include <antideriv/simd/lanes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <class Part, std::size_t... I>
struct Bundle {
  using Flags = Bundle<decltype(Part() != Part()), I...>;
  struct Parts {};

  std::array<Part, sizeof...(I)> part;

  Bundle() = default;
  ~Bundle() = default;
  // g++ copies a plain aggregate in narrower pieces, and the next wide load has to wait for them.
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle(const Bundle& other) : part{other.part[I]...} {}
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle& operator=(
      const Bundle& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    ((part[I] = other.part[I]), ...);
    return *this;
  }
  template <class One>
  [[ANTIDERIV_ALWAYS_INLINE]] explicit Bundle(const One& one) : part{(static_cast<void>(I), Part(one))...} {}
  template <class... Each>
  [[ANTIDERIV_ALWAYS_INLINE]] explicit Bundle(Parts /*tag*/, const Each&... each) : part{each...} {}

  [[ANTIDERIV_ALWAYS_INLINE]] static Bundle load_unaligned(const double* items) {
    return Bundle(Parts(), load_lanes<Part>(items + I * LaneTraits<Part>::count)...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] void store_unaligned(double* items) const {
    (store_lanes(part[I], items + I * LaneTraits<Part>::count), ...);
  }

// One definition for each operator that acts part by part.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define ANTIDERIV_BINARY(Result, op)                                                        \
  [[ANTIDERIV_ALWAYS_INLINE]] friend Result operator op(const Bundle& a, const Bundle& b) { \
    return Result(typename Result::Parts(), (a.part[I] op b.part[I])...);                   \
  }
  ANTIDERIV_BINARY(Bundle, +)
  ANTIDERIV_BINARY(Bundle, -)
  ANTIDERIV_BINARY(Bundle, *)
  ANTIDERIV_BINARY(Bundle, /)
  ANTIDERIV_BINARY(Bundle, &)
  ANTIDERIV_BINARY(Bundle, |)
  ANTIDERIV_BINARY(Bundle, &&)
  ANTIDERIV_BINARY(Bundle, ||)
  ANTIDERIV_BINARY(Flags, <)
  ANTIDERIV_BINARY(Flags, <=)
  ANTIDERIV_BINARY(Flags, >)
  ANTIDERIV_BINARY(Flags, >=)
  ANTIDERIV_BINARY(Flags, ==)
  ANTIDERIV_BINARY(Flags, !=)
#undef ANTIDERIV_BINARY
  // NOLINTEND(bugprone-macro-parentheses)

  [[ANTIDERIV_ALWAYS_INLINE]] Bundle operator-() const {
    return Bundle(Parts(), negated(part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle operator!() const {
    // xsimd's own negation takes an AVX register apart.
    if constexpr (sizeof(Part) == 32 && !requires { part[0].part; }) return Bundle(Parts(), ~part[I]...);
    return Bundle(Parts(), !part[I]...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle operator<<(int bits) const {
    return Bundle(Parts(), (part[I] << bits)...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle operator>>(int bits) const {
    return Bundle(Parts(), (part[I] >> bits)...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle& operator+=(const Bundle& other) {
    return *this = *this + other;
  }
  [[ANTIDERIV_ALWAYS_INLINE]] Bundle& operator*=(const Bundle& other) {
    return *this = *this * other;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] friend Part sum_of_parts(const Bundle& a) {
    return (a.part[I] + ...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend bool any(const Bundle& a) {
    return any((a.part[I] | ...));
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend bool all(const Bundle& a) {
    if constexpr (std::same_as<Part, bool>) {
      return (a.part[I] && ...);
    } else {
      return all((a.part[I] & ...));
    }
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend Bundle abs(const Bundle& a) {
    return Bundle(Parts(), abs(a.part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend Bundle sqrt(const Bundle& a) {
    return Bundle(Parts(), sqrt(a.part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend Bundle min(const Bundle& a, const Bundle& b) {
    return Bundle(Parts(), min(a.part[I], b.part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend Bundle max(const Bundle& a, const Bundle& b) {
    return Bundle(Parts(), max(a.part[I], b.part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend Bundle fma(const Bundle& a, const Bundle& b, const Bundle& c) {
    return Bundle(Parts(), exact_mul_add(a.part[I], b.part[I], c.part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] friend Bundle select(const Flags& flags, const Bundle& a, const Bundle& b) {
    return Bundle(Parts(), select(flags.part[I], a.part[I], b.part[I])...);
  }
};

template <class Operation, class Part, std::size_t... I, class... More>
[[ANTIDERIV_ALWAYS_INLINE]] inline auto each_part(Operation operation, const Bundle<Part, I...>& v,
                                                  const More&... more) {
  const auto on = [&](auto i) ANTIDERIV_INLINE_LAMBDA { return operation(v.part[i], more.part[i]...); };
  return Bundle<Part, I...>(typename Bundle<Part, I...>::Parts(),
                            on(std::integral_constant<std::size_t, I>())...);
}

/// The operation on each register of a bundle, or on the one register.
template <class Operation, class V, class... More>
[[ANTIDERIV_ALWAYS_INLINE]] inline V each_register(Operation operation, const V& v, const More&... more) {
  if constexpr (requires { v.part; }) {
    return each_part([&](const auto&... parts)
                         ANTIDERIV_INLINE_LAMBDA { return each_register(operation, parts...); },
                     v, more...);
  } else {
    return operation(v, more...);
  }
}

template <class Part, std::size_t... I>
struct LaneTraits<Bundle<Part, I...>> {
  using Whole = Bundle<Part, I...>;
  using Inner = LaneTraits<Part>;
  using Bits = Bundle<typename Inner::Bits, I...>;
  static constexpr std::size_t count = sizeof...(I) * Inner::count;

  [[ANTIDERIV_ALWAYS_INLINE]] static Bits bits(const Whole& v) {
    return Bits(typename Bits::Parts(), Inner::bits(v.part[I])...);
  }
  [[ANTIDERIV_ALWAYS_INLINE]] static Whole of_bits(const Bits& v) {
    return Whole(typename Whole::Parts(), Inner::of_bits(v.part[I])...);
  }
  template <class Lane>
  [[ANTIDERIV_ALWAYS_INLINE]] static Whole gather(Lane& lane, std::size_t first) {
    return Whole(typename Whole::Parts(), Inner::gather(lane, first + I * Inner::count)...);
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
