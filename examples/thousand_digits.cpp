// A thousand proved digits of the length of the lemniscate r^2 = cos 2 phi.
#include <antideriv/certified.hpp>
#include <cstdio>

int main() {
  const auto length = antideriv::certified::integrate("4 / sqrt(1 - r^4)", "0", "1", {.digits = 1000});
  std::printf("%s\n+- %s\n", length.value.c_str(), length.radius.c_str());
}
