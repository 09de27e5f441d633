// The demagnetising factors of an ellipsoid with the semi-axes 1, 2 and 3:
// N_a = abc/2 times the integral of (a^2 + s)^(-3/2) (b^2 + s)^(-1/2) (c^2 + s)^(-1/2) over s > 0.
#include <antideriv/trilinear.hpp>
#include <cstdio>

double demagnetising_factor(double a, double b, double c) {
  const antideriv::Trilinear<double> f{{a * a, 1, -1.5}, {b * b, 1, -0.5}, {c * c, 1, -0.5}};
  return a * b * c / 2 * f.integrate(0, HUGE_VAL);
}

int main() {
  std::printf("%.16f %.16f %.16f\n", demagnetising_factor(1, 2, 3), demagnetising_factor(2, 3, 1),
              demagnetising_factor(3, 1, 2));
}
