#include <antideriv/certified.hpp>

int main() {
  std::puts(antideriv::certified::integrate("4/(1+x^2)", "0", "1", {.digits = 13}).value.c_str());
}
