// Elliptic terminals of four real lines between two limits, with no difference of antiderivatives.
#pragma once

#include <antideriv/evaluate/chord.hpp>
#include <antideriv/special/carlson_lanes.hpp>

namespace antideriv::detail {

/// All exponents -1/2: 2 RF(U12^2, U13^2, U14^2), DLMF 19.29.4.
template <class V>
[[gnu::always_inline]] inline V first_kind(const std::array<Line<V>, 4>& l) {
  // U_ij = sqrt(p) + sqrt(q) with p q the product of all eight values.
  const V left = (l[0].left * l[1].left) * (l[2].left * l[3].left);
  const V right = (l[0].right * l[1].right) * (l[2].right * l[3].right);
  const V cross = all(left * right == V(0.0)) ? V(0.0) : V(2.0) * sqrt(left * right);
  const auto u_squared = [&](std::size_t j, std::size_t k, std::size_t m) {
    return mul_add(l[0].right * l[j].right, l[k].left * l[m].left,
                   mul_add(l[0].left * l[j].left, l[k].right * l[m].right, cross));
  };
  return V(2.0) * carlson_rf_lanes(u_squared(1, 2, 3), u_squared(2, 1, 3), u_squared(3, 1, 2));
}

/// Exponents 1/2, -1/2, -1/2, -3/2, where the first line vanishes at a limit: DLMF 19.29.7.
template <class V>
[[gnu::always_inline]] inline V second_kind(const Line<V>& root, const Line<V>& a, const Line<V>& b,
                                            const Line<V>& pole) {
  const Mask<V> on_left = root.left == V(0.0);
  const auto near = [&](const Line<V>& line) { return select(on_left, line.left, line.right); };
  const auto far = [&](const Line<V>& line) { return select(on_left, line.right, line.left); };
  const V scale = far(root);
  const V both = near(a) * near(b);
  const V rd = carlson_rd_lanes(scale * far(a) * (near(b) * near(pole)),
                                scale * far(b) * (near(a) * near(pole)), scale * far(pole) * both);
  return V(2.0 / 3) * (scale * scale) * both * rd;
}

}  // namespace antideriv::detail
