#include <antideriv/antideriv.hpp>

double pi_from_the_other_file() {
  return antideriv::Trilinear<double>({1, 1, -0.5}, {1, -1, -0.5}).integrate(-1, 1);
}
