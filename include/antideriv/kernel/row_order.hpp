// The order in which a block's rows go through the lanes. The hardest row of a register sets the number of
// nodes for all, so rows whose singular points are equally near go together.
#pragma once

#include <antideriv/kernel/order.hpp>
#include <antideriv/kernel/range.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Roughly log2 of the nodes that each lane's range needs; for a graded panel, less a constant.
template <class V>
[[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] V log2_difficulty(const KernelTerm<V>& term, const V& from,
                                                            const V& to) {
  KernelPoint<V> low;
  KernelPoint<V> high;
  low.set(min(from, to), V(0.0));
  high.set(max(from, to), V(0.0));
  for_each_finite_root(term, [&](std::size_t j) {
    low.evaluate(term, j);
    high.evaluate(term, j);
  });
  KernelPanel<V> panel(low, high);
  V heights(0.0);
  // A root on a limit is no singular point of the panel, though a rough one is a little off.
  for_each_finite_root(term, [&](std::size_t j) {
    heights += term.height[j];
    const V both = low.sizes[j] + high.sizes[j];
    low.sizes[j] = select(min(low.sizes[j], high.sizes[j]) < both * V(0x1p-36), V(0.0), low.sizes[j]);
  });
  const PanelGeometry<KernelTerm<V>> geometry(term, panel);
  const RatioRange<V> ratios = geometry.ratios();
  V wave(0.0);
  if (term.has_wave) {
    wave = (abs(term.wave->rate.hi) + abs(term.wave->frequency.hi)) * panel.width * V(0.5);
  } else {
    panel.stretch = ratios.middle();
  }
  // The rows that take graded panels come first.
  const V graded = ratios.log2_range() * V(1.0 / 16);
  const Mask<V> is_graded = heights <= V(0.0) && Mask<V>(!term.has_wave);
  return all(is_graded) ? graded : select(is_graded, graded, rough_log2(geometry.bound(wave).rough_nodes()));
}

class RowOrder {
 public:
  /// Sorts by keys from 0 to 10, in steps of a sixteenth. Any other key goes last.
  void sort(const double* keys, std::size_t count) {
    constexpr std::size_t classes = 160;
    std::array<std::uint16_t, classes + 1> starts{};
    std::array<std::uint8_t, block_size> own;
    for (std::size_t i = 0; i < count; ++i) {
      own[i] = static_cast<std::uint8_t>(max(min(16 * keys[i], classes - 1), 0));
      ++starts[own[i] + 1U];
    }
    for (std::size_t k = 1; k < classes; ++k) starts[k] += starts[k - 1];
    for (std::size_t i = 0; i < count; ++i) rows_[starts[own[i]]++] = static_cast<std::uint16_t>(i);
    std::fill(rows_.begin() + static_cast<std::ptrdiff_t>(count), rows_.end(), rows_[count - 1]);
    is_sorted_ = true;
  }

  /// Calls use(load), where load(column) gives the items of the places from `first` on. The last row fills
  /// the lanes that are left over.
  template <class V, class Use>
  [[ANTIDERIV_ALWAYS_INLINE]] void with_loader(std::size_t first, std::size_t count, Use use) const {
    if (!is_sorted_ && first + LaneTraits<V>::count <= count) [[likely]]
      return use([=](const double* items) ANTIDERIV_INLINE_LAMBDA { return load_lanes<V>(items + first); });
    std::array<std::size_t, LaneTraits<V>::count> rows;
    unrolled<rows.size()>([&](auto i) ANTIDERIV_INLINE_LAMBDA {
      rows[i] = is_sorted_ ? rows_[first + i] : std::min(first + i, count - 1);
    });
    use([rows](const double* items) ANTIDERIV_INLINE_LAMBDA {
      return gathered<V>([&](std::size_t i) ANTIDERIV_INLINE_LAMBDA { return items[rows[i]]; });
    });
  }

  /// Puts items that stand in this order back in that of the rows.
  template <class Item>
  void restore(std::array<Item, block_size>& items, std::size_t count) const {
    if (!is_sorted_) return;
    const std::array<Item, block_size> sorted = items;
    for (std::size_t i = 0; i < count; ++i) items[rows_[i]] = sorted[i];
  }

 private:
  std::array<std::uint16_t, block_size> rows_;
  bool is_sorted_ = false;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
