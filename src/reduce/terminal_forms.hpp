// The closed forms of reduced products, one family of functions each.
#pragma once

#include "exact/normal_form.hpp"
#include "reduce/substitution.hpp"

namespace antideriv::detail {

/// Choices between forms that have the same derivative but may jump or be infinite in different places.
struct Style {
  bool wide_angles = false;       ///< atan2, which stays finite where a quotient does not.
  bool other_anchor = false;      ///< Integrate from the other neighbouring branch point.
  bool unfolds = false;           ///< Past the centre of y = v^2, an odd part is continued by the sign of v.
  bool has_mirror_poles = false;  ///< A pole may lie inside the interval, and cancel with another term's.
  bool is_short = false;          ///< Several forms are compared, and torsion is looked for.
  bool is_plain = false;  ///< No substitution, and FD from a regular point: never the best, always right.
};

Formula arctangent(const Formula& ratio, const Style& style);

/// For a product whose exponents are all -1.
std::optional<Formula> rational_form(const Product<Exact>& rest, const Substitution& substitution,
                                     const Style& style);

/// For a line or a quadratic in v^k, and a numerator whose powers v^j all have j + 1 coprime to k.
Formula radical_pole_form(const ExactPolynomial& numerator, const ExactPolynomial& base,
                          const Substitution& substitution, const Style& style);

/// For the square root of a cubic with a complex pair of roots, or with the roots 0 and +-r.
std::optional<Formula> real_elliptic_form(const Product<Exact>& rest, const Substitution& substitution,
                                          const Style& style);

/// For an even product under the square root of (1 - k^2 v^2) (a + b v^2), up to a constant.
std::optional<Formula> legendre_normal_form(const Product<Exact>& rest, const Substitution& substitution);

/// For poles beside two branch points with the exponent -1/2.
std::optional<Formula> square_root_form(const Product<Exact>& rest, const Substitution& substitution,
                                        const Style& style);

/// Lines s = top / bottom that take four real branch points to 0, 1, 1/m and infinity, with the interval in
/// (0, 1).
std::vector<std::pair<ExactPolynomial, ExactPolynomial>> legendre_maps(const Product<Exact>& rest,
                                                                       const Substitution& substitution,
                                                                       const Style& style);
/// For a product in that variable.
std::optional<Formula> legendre_form(const Product<Exact>& rest, const Substitution& substitution,
                                     const Style& style);

struct NamedForm {
  Formula formula;
  Method kind;
};

/// 2F1, F1 or FD for a numerator, branch points and at most one pole base; Carlson's where they are his.
/// It starts from a neighbouring branch point, or with `from_regular_point` from the sample. Nothing if
/// every such branch point lies behind the pole.
std::optional<NamedForm> lauricella_form(const Product<Exact>& terminal, const Substitution& substitution,
                                         const Style& style, bool from_regular_point);

/// The same for a product that has not been reduced, with any exponents. It is always short.
std::optional<NamedForm> unreduced_form(const Product<Exact>& product, const Substitution& substitution,
                                        const Style& style);

/// The terminals under an exponential: numerator(v) * prod factors * exp(rate v + i phase), real part.
NamedForm wave_form(const Product<Complex<Exact>>& rest, const Exact& phase,
                    const Substitution& substitution);

/// The linear branch bases next to the sample, below and above it; null where there is none.
std::pair<const Factor<Exact>*, const Factor<Exact>*> neighbouring_branches(const Product<Exact>& product,
                                                                            const Substitution& substitution);

/// A short number with no real root of a base between it and the sample.
Exact regular_point(const Product<Exact>& product, const Substitution& substitution);

inline Exact root_of_line(const ExactPolynomial& line) {
  return -line[0] / line[1];
}

}  // namespace antideriv::detail
