// The side lengths of the pentagon to which a Schwarz-Christoffel map takes the upper half plane: the
// integrals of prod |x - x_k|^(angle_k / pi - 1) between neighbouring prevertices x_k.
#include <antideriv/integrand.hpp>
#include <cstdio>

int main() {
  const std::vector<double> prevertices{-2, -1, 0, 1.5, 4};
  const std::vector<antideriv::Rational> turns{{-1, 2}, {-1, 3}, {-1, 4}, {-5, 12}, {-1, 2}};

  for (std::size_t side = 0; side + 1 < prevertices.size(); ++side) {
    std::vector<antideriv::Power<double>> powers;
    for (std::size_t k = 0; k < prevertices.size(); ++k) {
      const double sign = k <= side ? 1 : -1;  // Each base is positive along this side.
      powers.push_back({{-sign * prevertices[k], sign}, turns[k]});
    }
    const double length =
        antideriv::Integrand<double>(powers).integrate(prevertices[side], prevertices[side + 1]);
    std::printf("%.16f\n", length);
  }
}
