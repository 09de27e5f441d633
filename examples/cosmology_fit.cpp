// Fits the densities of matter and vacuum to comoving distances, with Eigen's automatic differentiation.
#include <Eigen/Dense>
#include <antideriv/gradient.hpp>
#include <antideriv/integrand.hpp>
#include <cstdio>
#include <unsupported/Eigen/AutoDiff>

namespace {

using Active = Eigen::AutoDiffScalar<Eigen::Vector2d>;

// The integral of 1 / E, where E^2 is a cubic in 1 + z. The chain rule joins its gradient to the caller's.
Active distance(const Active& matter, const Active& vacuum, double z) {
  const Active curvature = 1 - matter - vacuum;
  const antideriv::Integrand<double> f{{{vacuum.value(), 0, curvature.value(), matter.value()}, -0.5}};
  const antideriv::Gradient<double> g = gradient(f, 1, 1 + z);
  return {g.value(),
          g[0] * vacuum.derivatives() + g[2] * curvature.derivatives() + g[3] * matter.derivatives()};
}

}  // namespace

int main() {
  constexpr int count = 40;
  const Eigen::Matrix<double, count, 1> z = Eigen::Matrix<double, count, 1>::LinSpaced(0.05, 2);
  const Eigen::Matrix<double, count, 1> observed =
      z.unaryExpr([](double own) { return distance(Active(0.315), Active(0.67), own).value(); });

  // Gauss-Newton steps on the distance moduli.
  Eigen::Vector2d densities(0.5, 0.3);
  for (int step = 0; step < 8; ++step) {
    Eigen::Matrix2d normal = Eigen::Matrix2d::Zero();
    Eigen::Vector2d slope = Eigen::Vector2d::Zero();
    for (int i = 0; i < count; ++i) {
      const Active residual = log(distance({densities[0], 2, 0}, {densities[1], 2, 1}, z[i]) / observed[i]);
      normal += residual.derivatives() * residual.derivatives().transpose();
      slope += residual.value() * residual.derivatives();
    }
    densities -= normal.inverse() * slope;
  }
  std::printf("matter %.12f, vacuum %.12f\n", densities[0], densities[1]);
}
