// The deflection of a million light rays that pass a Schwarzschild black hole, as a sweep on all cores.
// With u = r_s / r and the closest approach at u0, the ray turns through
//     2 * integral from 0 to u0 of ((u0 - u) (u - u1) (u2 - u))^(-1/2),   where u1 < 0 < u0 < u2.
#include <antideriv/sweep.hpp>
#include <cstdio>
#include <numbers>

int main() {
  constexpr std::size_t rays = 1'000'000;
  constexpr std::size_t tile = 1000;
  const auto closest_approach = [](std::size_t ray) { return 1.5 + static_cast<double>(ray + 1) / 10'000; };
  const antideriv::TrilinearSweep<double> sweep(-0.5, -0.5, -0.5);
  std::vector<antideriv::Result<double>> half_turns(rays);
  int failed_tiles = 0;

#pragma omp parallel for reduction(+ : failed_tiles)
  for (std::size_t first = 0; first < rays; first += tile) {
    std::array<double, tile> u0{};
    std::array<double, tile> minus_u1{};
    std::array<double, tile> u2{};
    for (std::size_t i = 0; i < tile; ++i) {
      u0[i] = 1 / closest_approach(first + i);
      u2[i] = (1 - u0[i] + std::sqrt((1 - u0[i]) * (1 + 3 * u0[i]))) / 2;
      minus_u1[i] = u0[i] * (1 - u0[i]) / u2[i];
    }
    // An exception must not leave an OpenMP loop, so this is the call that throws none.
    const auto status =
        sweep.try_integrate({.a = u0, .b = -1, .c = minus_u1, .d = 1, .e = u2, .f = -1, .from = 0, .to = u0},
                            std::span(half_turns).subspan(first, tile));
    if (status != antideriv::Status::ok) ++failed_tiles;
  }

  for (std::size_t count = 100; count <= rays; count *= 10) {
    std::printf("closest approach %-7.15g r_s: deflection %.14f rad\n", closest_approach(count - 1),
                2 * half_turns[count - 1].value - std::numbers::pi);
  }
  return failed_tiles == 0 ? 0 : 1;
}
