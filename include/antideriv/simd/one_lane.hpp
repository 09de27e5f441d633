// A batch's operations on a plain double. They are the same for every instruction set.
#pragma once

#include <antideriv/number/attributes.hpp>
#include <bit>
#include <cstdint>

namespace antideriv::detail {

template <class V>
using Mask = decltype(V() < V());

inline double select(bool condition, double a, double b) {
  return condition ? a : b;
}
inline bool any(bool condition) {
  return condition;
}
inline bool all(bool condition) {
  return condition;
}
/// One step, where a comparison takes three.
inline bool is_plus_zero(double x) {
  return std::bit_cast<std::uint64_t>(x) == 0;
}
inline double min(double a, double b) {
  return a < b ? a : b;
}
inline double max(double a, double b) {
  return a > b ? a : b;
}

}  // namespace antideriv::detail
