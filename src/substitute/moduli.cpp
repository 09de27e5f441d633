// The modulus of a rational function inside a base: the range is cut where it changes its sign.
#include "exact/places.hpp"
#include "substitute/change.hpp"
#include "text/read/expand.hpp"

namespace antideriv::detail {

Alternatives for_inner_moduli(const SubstitutedPiece& piece, const SubstitutionContext& context) {
  using namespace trees;
  const Expression* modulus = nullptr;
  RationalFunction inside;
  for_each_node(piece.tree, true, [&](const Expression& node, bool is_in_base) {
    if (modulus != nullptr || !is_in_base || node.name != "abs" || node.operands.empty() ||
        !has_variable(node))
      return;
    if (const auto own = context.rational_function(node.operands[0])) {
      modulus = &node;
      inside = *own;
    }
  });
  const ExactPolynomial signs = inside.top() * inside.bottom();
  if (modulus == nullptr || signs.is_zero() || has_symbols(signs)) return {};
  std::vector<Moving> cuts{infinity(-1)};
  for (const Exact& root : real_roots_within(signs, infinity(-1), infinity(1))) {
    cuts.push_back({{root}});
    if (context.parameter.empty() || inside.bottom()(root).is_zero()) continue;
    const Exact drift = context.constant(with_variable(modulus->operands[0], number(root))).velocity;
    if (!drift.is_zero())
      cuts.back().velocity = -drift * inside.bottom()(root) / inside.top().derivative()(root);
  }
  cuts.push_back(infinity(1));
  Pieces all;
  for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
    const Exact middle = point_inside(cuts[i], cuts[i + 1]);
    const auto without_modulus = [&](const Expression& node) {
      return &node == modulus ? std::optional(number(signs(middle).sign()) * node.operands[0]) : std::nullopt;
    };
    if (auto next = context.changed(piece, restriction(cuts[i], cuts[i + 1]),
                                    [&] { return rewritten(piece.tree, without_modulus); }))
      all.push_back(std::move(*next));
  }
  return {all};
}

}  // namespace antideriv::detail
