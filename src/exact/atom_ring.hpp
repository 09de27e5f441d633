// Polynomials with whole coefficients in a few atoms: roots of whole numbers, which stay below their indices,
// and at most one other atom, which is free. Their products are exact and need no common divisors, unlike
// those of Exact.
#pragma once

#include <span>

#include "exact/exact.hpp"

namespace antideriv::detail {

class AtomRing {
 public:
  /// The coefficients of the monomials, in a mixed radix with the free atom last. Zero is empty.
  using Element = std::vector<Integer>;

  /// That of the atoms of these numbers, unless they are too many.
  static std::optional<AtomRing> of(std::span<const Exact> numbers);

  /// The numbers times one common factor. Nothing if one has another atom.
  [[nodiscard]] std::optional<std::vector<Element>> in_proportion_to(std::vector<Exact> numbers) const;

  /// The number of monomials without the free atom.
  [[nodiscard]] std::size_t degree() const { return products_.size(); }

  [[nodiscard]] bool has_free_atom() const { return !generators_.empty() && generators_.back().index == 0; }

  /// The sum is neither factor.
  void add_product(Element& sum, const Element& a, const Element& b) const;
  static void add_multiple(Element& sum, const Element& a, const fmpz* factor);
  static slong bits_of(const Element& a);

  /// The first `count` monomials or a few more.
  [[nodiscard]] std::vector<Ball> monomials(std::size_t count, slong bits) const;

 private:
  struct Generator {
    std::string key;
    Exact number;  ///< The free atom, or what stands under the root.
    ulong index;   ///< 0 for the free atom.
  };
  /// A whole multiple of a monomial.
  struct Multiple {
    std::size_t place;
    Integer factor;
  };

  [[nodiscard]] std::optional<std::vector<Exact>> coordinates(const Exact& x) const;
  void tabulate_products();

  std::vector<Generator> generators_;
  std::vector<std::vector<Multiple>> products_;
};

}  // namespace antideriv::detail
