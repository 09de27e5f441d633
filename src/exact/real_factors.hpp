// Exact real roots and real factors of degree one and two.
#pragma once

#include "exact/exact.hpp"

namespace antideriv::detail {

/// The real root with this index in rising order: in radicals up to degree two and for a binomial, else as an
/// algebraic number. Nothing for an irrational polynomial of higher degree.
std::optional<Exact> real_root(const ExactPolynomial& polynomial, std::size_t index);

/// Linear factors and quadratics without a real root, whose product is the square-free polynomial up to a
/// constant. Nothing if square roots and a binomial's root do not reach them, unless `with_algebraic` allows
/// one root of a cubic.
std::optional<std::vector<ExactPolynomial>> real_factors(const ExactPolynomial& polynomial,
                                                         bool with_algebraic);

/// With parameters, either of the two roots.
Exact square_root(const Exact& x);

/// The mean of the roots.
Exact centre_of(const ExactPolynomial& polynomial);
Exact discriminant(const ExactPolynomial& quadratic);

/// The roots of a polynomial of degree one or two. With parameters, the square root is formal.
std::vector<Complex<Exact>> small_roots(const ExactPolynomial& polynomial);

/// form = multiple * other + scale * line^2
struct PencilSquare {
  Exact multiple, scale;
  ExactPolynomial line;
};

/// The squares in the pencil of two quadratics; none if they are complex.
std::vector<PencilSquare> pencil_squares(const ExactPolynomial& form, const ExactPolynomial& other);

/// The k for which the polynomial is v^j times one in v^k; 0 for a monomial.
int stride_of(const ExactPolynomial& polynomial);
/// The polynomial in v^stride from the coefficients first, first + stride, ...
ExactPolynomial every_nth(const ExactPolynomial& polynomial, int stride, int first = 0);
/// p(v^stride)
ExactPolynomial in_power(const ExactPolynomial& polynomial, int stride);

}  // namespace antideriv::detail
