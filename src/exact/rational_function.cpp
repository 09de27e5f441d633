#include "exact/rational_function.hpp"

#include "exact/coprime.hpp"

namespace antideriv::detail {

ExactPolynomial homogeneous(const ExactPolynomial& polynomial, const ExactPolynomial& top,
                            const ExactPolynomial& bottom, int least_degree) {
  ExactPolynomial sum, bottom_power{1};
  for (int k = std::max(polynomial.degree(), least_degree); k >= 0; --k, bottom_power = bottom_power * bottom)
    sum = sum * top + bottom_power * polynomial[k];
  return sum;
}

RationalFunction::RationalFunction(ExactPolynomial top, ExactPolynomial bottom) {
  if (top.is_zero()) return;
  for (const ExactPolynomial& base :
       bottom.degree() > 0 ? coprime_bases({top, bottom}) : std::vector<ExactPolynomial>()) {
    while ((top % base).is_zero() && (bottom % base).is_zero()) {
      top = top / base;
      bottom = bottom / base;
    }
  }
  top_ = top * (1 / bottom.lead());
  if (bottom.degree() > 0) bottom_ = bottom * (1 / bottom.lead());
}

RationalFunction RationalFunction::derivative() const {
  const ExactPolynomial below = bottom();
  return RationalFunction(top_.derivative() * below - top_ * below.derivative(), below * below);
}

RationalFunction RationalFunction::of(const ExactPolynomial& top, const ExactPolynomial& bottom) const {
  const int degree = std::max(top_.degree(), bottom_.degree());
  return RationalFunction(homogeneous(top_, top, bottom, degree),
                          homogeneous(this->bottom(), top, bottom, degree));
}

Ball RationalFunction::at(const Ball& y) const {
  return balls_of(top_, y.bits())(y) / balls_of(bottom(), y.bits())(y);
}

RationalFunction operator+(const RationalFunction& a, const RationalFunction& b) {
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  return RationalFunction(a.top_ * b.bottom() + b.top_ * a.bottom(), a.bottom() * b.bottom());
}

RationalFunction operator*(RationalFunction a, const Exact& factor) {
  if (factor.is_zero()) return {};
  a.top_ = a.top_ * factor;
  return a;
}

}  // namespace antideriv::detail
