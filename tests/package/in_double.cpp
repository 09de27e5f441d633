#include <antideriv/trilinear.hpp>

int main() {
  std::printf("%.12f\n", antideriv::Trilinear<double>({1, 1, -0.5}, {1, -1, -0.5}).integrate(-1, 1));
}
