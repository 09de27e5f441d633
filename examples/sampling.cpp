// Draws a million radii from a galaxy whose density falls like r^(-3/2) (1 + r)^(-5/2) (4 + r)^(-1/3), by
// inverting the mass inside r.
#include <antideriv/trilinear.hpp>
#include <cstdio>
#include <random>

int main() {
  const antideriv::Trilinear<double> shell{{0, 1, 0.5}, {1, 1, -2.5}, {4, 1, antideriv::Rational{-1, 3}}};
  const auto mass = shell.antiderivative(0, HUGE_VAL);
  const double total = mass(HUGE_VAL);

  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform(0, total);
  std::vector<double> radii(1'000'000);
  for (double& radius : radii) radius = uniform(engine);
  mass.inverse(radii, radii);

  const auto inner = std::count_if(radii.begin(), radii.end(), [](double radius) { return radius < 1; });
  std::printf("half-mass radius %.16f\nshare of the samples inside unit radius %.6f\n",
              mass.inverse(total / 2), static_cast<double>(inner) / 1e6);
}
