// The inside of an Exact that is not rational: a quotient of FLINT's multivariate polynomials.
#pragma once

#include <functional>

#include "exact/exact.hpp"

namespace antideriv::detail {

struct Atom {
  enum class Kind { symbol, pi, euler, root, algebraic, power, log, cos, sin, tan, atan, gamma };

  Kind kind;
  std::string key;  ///< Its text; a root's leaves out the index.
  Exact argument;
  Exact exponent;                ///< Of a power.
  ulong index = 1;               ///< A root is argument^(1/index).
  ExactPolynomial minimal = {};  ///< An algebraic number is this irreducible polynomial's real root
  std::size_t position = 0;      ///< with this index, in rising order.

  /// The degree below which its powers are kept; 0 if it is transcendental.
  [[nodiscard]] ulong degree() const {
    return kind == Kind::root ? index : kind == Kind::algebraic ? static_cast<ulong>(minimal.degree()) : 0;
  }
};

/// Sorted so that an atom stands after those inside it.
using Atoms = std::vector<std::shared_ptr<const Atom>>;

/// A polynomial with rational coefficients in a fixed number of variables.
class Multivariate {
 public:
  explicit Multivariate(std::size_t variables);
  Multivariate(const Multivariate& other) : Multivariate(other.variables_) {
    fmpq_mpoly_set(get(), other.get(), ring());
  }
  Multivariate& operator=(Multivariate other) {
    std::swap(value_, other.value_);
    std::swap(variables_, other.variables_);
    return *this;
  }
  ~Multivariate() { fmpq_mpoly_clear(get(), ring()); }

  [[nodiscard]] fmpq_mpoly_struct* get() { return &value_; }
  [[nodiscard]] const fmpq_mpoly_struct* get() const { return &value_; }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* ring() const;

  struct Monomial {
    Exact coefficient;
    std::vector<ulong> exponents;
  };
  [[nodiscard]] std::vector<Monomial> monomials() const;
  static Multivariate of(const std::vector<Monomial>& monomials, std::size_t variables);

 private:
  fmpq_mpoly_struct value_;
  std::size_t variables_;
};

/// In lowest terms, with a monic denominator, every atom in use, and each root below its index.
struct Fraction {
  Atoms atoms;
  Multivariate numerator;
  Multivariate denominator;
};

Exact atom_power(Atom atom, ulong exponent = 1);
Exact algebraic_root(const ExactPolynomial& minimal, std::size_t position);
/// A square root of a number of either sign, for formulas with parameters.
Exact formal_root(const Exact& square);
Exact from_polynomial(const Atoms& atoms, const Multivariate& polynomial);

Exact add_fractions(const Exact& a, const Exact& b);
Exact multiply_fractions(const Exact& a, const Exact& b);
Exact invert_fraction(const Fraction& x);

/// unit * prod factor^power, each factor irreducible as a polynomial in the atoms.
struct Factored {
  Exact unit;
  std::vector<std::pair<Exact, int>> factors;
};
Factored factored(const Exact& x);

/// Its text, as it stands in an atom's key.
std::string bracketed(const Exact& x);
/// One of x and -x does, so that an odd or even function has one atom for both.
bool leads_negative(const Exact& x);

/// The terms c * atom of a number, for the atoms of one kind. What is left stays in `x`.
std::vector<std::pair<Exact, Atom>> take_linear_terms(Exact& x, Atom::Kind kind);

/// The number with some of its atoms replaced, also inside roots and powers.
Exact with_atoms(const Exact& x, const std::function<std::optional<Exact>(const Atom&)>& replacement);

/// The coefficients in a symbol that x's denominator does not have.
ExactPolynomial polynomial_in(const Exact& x, const std::string& symbol);

}  // namespace antideriv::detail
