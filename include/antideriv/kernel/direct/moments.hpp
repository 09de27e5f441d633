// The integrals of x^k times a term, as further sums over the direct path's nodes.
#pragma once

#include <antideriv/kernel/direct/nodes.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

class DirectMoments {
 public:
  /// For k = 1 ... degree, which is below max_shared_sums.
  [[ANTIDERIV_ALWAYS_INLINE]] explicit DirectMoments(std::size_t degree) : degree_(degree) {}

  [[nodiscard]] std::size_t degree() const { return degree_; }

  /// `measure` is the panel's width times the term's coefficient.
  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] void add(const DirectNodes& list, double from, double to,
                                                     double measure) {
    for_each_bundle(list.count, [&]<class Nodes>(std::type_identity<Nodes> /*bundle*/,
                                                 std::size_t i) ANTIDERIV_INLINE_LAMBDA {
      const Nodes x =
          mul_add(Nodes(from), load_lanes<Nodes>(&list.v[i]), Nodes(to) * load_lanes<Nodes>(&list.u[i]));
      Nodes product = load_lanes<Nodes>(&list.values[i]) * Nodes(measure);
      const bool is_first = std::exchange(is_empty_, false);
      for (std::size_t k = 1; k <= degree_; ++k) {
        product *= x;
        values_[k] = is_first ? sum_of_parts(product) : values_[k] + sum_of_parts(product);
        sizes_[k] = is_first ? sum_of_parts(abs(product)) : sizes_[k] + sum_of_parts(abs(product));
      }
    });
  }

  /// The integral, and that of its size.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] std::pair<double, double> sums(std::size_t k) const {
    return Across<double>::sums(values_[k], sizes_[k]);
  }

 private:
  std::array<Batch, max_shared_sums> values_, sizes_;
  std::size_t degree_;
  bool is_empty_ = true;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
