// The fast paths' view of an integral: homogeneous coordinates (v : u) along the range, from (1 : 0) to
// (0 : 1). A linear factor is left v + right u with its values at the two limits, and infinity is one more
// such factor. Nothing is subtracted after that, so short ranges and close roots lose no digits.
#pragma once

#include <antideriv/core/lanes.hpp>
#include <span>

namespace antideriv::detail {

/// left v + right u
template <class V>
struct Line {
  V left = V(1.0);
  V right = V(1.0);

  [[nodiscard]] V at(const V& v, const V& u) const { return mul_add(left, v, right * u); }
};

/// left v^2 + 2 mixed v u + right u^2, without a real root.
template <class V>
struct Conic {
  V left = V(1.0);
  V mixed = V(1.0);
  V right = V(1.0);
};

/// Whole powers of lines of either sign, and a polynomial in x / w made homogeneous.
template <class V>
struct ChordCofactor {
  static constexpr int most_degree = 15;

  std::array<Line<V>, 3> lines;
  std::array<int, 3> powers{};
  std::span<const double> polynomial;
  Line<V> x, w;
};

/// width * integral of prod lines^e prod conics^e (v du - u dv). The degrees, the cofactor's included, sum
/// to -2. Lines are not negative, conics have mixed >= 0, and one whose exponent is zero is ignored.
template <class V, std::size_t Lines, std::size_t Conics>
struct Chord {
  V width;
  std::array<Line<V>, Lines> lines;
  std::array<Conic<V>, Conics> conics;
  std::array<Twofold<double>, Lines + Conics> exponents;  ///< The lines', then the conics'.
};

/// A lane whose estimate is NaN has no answer, and is left to the general path.
template <class V>
struct Quick {
  V value;
  V estimate;
};

/// Sizes whose cubes stay normal.
template <class V>
Mask<V> is_moderate(const V& x) {
  return x > V(0x1p-250) && x < V(0x1p250);
}

/// The fast paths stop at this sum of |exponent| * degree: each unit costs about half an eps.
constexpr double most_quick_power = 48;
/// They leave an exponent this close to -1 at an end to the general path.
constexpr double least_quick_exponent = -0.97;

}  // namespace antideriv::detail
