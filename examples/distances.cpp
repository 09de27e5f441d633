// Luminosity distances for a million redshifts, in a universe with radiation and curvature.
#include <antideriv/integrand.hpp>
#include <cstdio>

int main() {
  const double hubble_distance = 299792.458 / 67.4;  // Mpc
  const double matter = 0.315;
  const double radiation = 9.2e-5;
  const double curvature = 0.01;
  const double vacuum = 1 - matter - radiation - curvature;

  // 1 / E(z), where E^2 is a quartic in 1 + z.
  const antideriv::Integrand<double> inverse_rate{{{vacuum, 0, curvature, matter, radiation}, -0.5}};
  const auto comoving = inverse_rate.antiderivative(1, 1101);

  std::vector<double> stretches(1'000'000);
  for (std::size_t i = 0; i < stretches.size(); ++i)
    stretches[i] = 1 + 1100 * static_cast<double>(i + 1) / 1e6;
  std::vector<double> distances(stretches.size());
  comoving(stretches, distances);

  for (std::size_t count = 1; count <= stretches.size(); count *= 10) {
    const double transverse = std::sinh(std::sqrt(curvature) * distances[count - 1]) / std::sqrt(curvature);
    std::printf("z = %-17.17g d_L = %.16g Mpc\n", stretches[count - 1] - 1,
                hubble_distance * stretches[count - 1] * transverse);
  }
}
