// The integrands that the headers take in another variable, beside the fastest peer for each integral.
#include <fmt/core.h>

#include <antideriv/certified.hpp>
#include <antideriv/integrand.hpp>
#include <numbers>
#include <random>

#include "families/timing.hpp"
#include "peers.hpp"
#include "support/family_text.hpp"

namespace bench {
namespace {

using Doubles = antideriv::Integrand<double>;

struct PowerOfDelta {
  double m, p;

  static constexpr EndPowers ends() { return {}; }
  [[nodiscard]] double smooth(double x) const {
    const double sine = std::sin(x);
    return std::pow(1 - m * sine * sine, p);
  }
  double operator()(double x) const { return smooth(x); }
  [[nodiscard]] double ours(double to) const { return Doubles::of_sine({1, 0, -m}, p).integrate(0, to); }
  [[nodiscard]] std::string text() const {
    return "(1-(" + families::text(m) + ")*sin(x)^2)^(" + families::text(p) + ")";
  }
};

struct GaussianMoment {
  double m;

  [[nodiscard]] EndPowers ends() const { return {m, 0}; }
  [[nodiscard]] static double smooth(double x) { return std::exp(-x * x); }
  double operator()(double x) const { return std::pow(x, m) * smooth(x); }
  [[nodiscard]] double ours(double to) const {
    return (Doubles::x(m) * Doubles::gaussian()).integrate(0, to);
  }
  [[nodiscard]] std::string text() const { return "x^(" + families::text(m) + ")*exp(-x^2)"; }
};

// draw() gives an integrand and its upper limit.
template <class Draw>
void print_row(const char* name, int count, Draw draw) {
  std::vector<Job> jobs, peers;
  std::vector<std::size_t> peer_ends;
  double worst = 0;
  for (int n = 0; n < count; ++n) {
    const auto own = draw();
    const double wanted =
        std::stod(antideriv::certified::integrate(own.first.text(), "0", families::text(own.second)).value);
    jobs.emplace_back([own] { return own.first.ours(own.second); });
    worst = std::max(worst, std::abs(jobs.back()() / wanted - 1));
    for_each_peer(std::isinf(own.second), own.first.ends(), [&](const char* /*name*/, auto rule) {
      for (int digits = 3; digits <= 14; ++digits) {
        const Job job = [own, rule, tolerance = std::pow(10.0, -digits)] {
          return rule(own.first, 0, own.second, tolerance);
        };
        if (std::abs(job() / wanted - 1) <= peer_tolerance) return peers.push_back(job);
      }
    });
    peer_ends.push_back(peers.size());
  }
  jobs.insert(jobs.end(), peers.begin(), peers.end());
  const std::vector<double> times = best_times(jobs);
  GeometricMean ours, ratio;
  int slower = 0;
  for (std::size_t n = 0, next = 0; n < peer_ends.size(); ++n) {
    double fastest = HUGE_VAL;
    for (; next < peer_ends[n]; ++next) fastest = std::min(fastest, times[peer_ends.size() + next]);
    ours.add(times[n]);
    ratio.add(fastest / times[n]);
    slower += fastest < times[n] ? 1 : 0;
  }
  fmt::print("| {} | {:.0f} ns | {:.1f} | {} | {:.0f} ε |\n", name, ours.value(), ratio.value(), slower,
             std::ldexp(worst, 52));
}

}  // namespace

void print_substituted(int count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto uniform = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const auto delta = [&] { return PowerOfDelta{std::pow(uniform(0, 0.99), 2), uniform(-3, 3)}; };
  constexpr double quarter = std::numbers::pi / 2;
  fmt::print("| Family | antideriv | Ratio | Slower on | Largest error |\n|---|--:|--:|--:|--:|\n");
  print_row("(1 − k² sin²x)^p to φ < π/2", count, [&] { return std::pair{delta(), uniform(0, quarter)}; });
  print_row("The same to π/2", count, [&] { return std::pair{delta(), quarter}; });
  print_row("The same to φ < 4π", count, [&] { return std::pair{delta(), uniform(0, 8 * quarter)}; });
  print_row("x^m exp(−x²) to b < 4", count, [&] {
    return std::pair{GaussianMoment{uniform(-0.9, 5)}, uniform(0.1, 4)};
  });
  print_row("The same to ∞", count, [&] { return std::pair{GaussianMoment{uniform(-0.9, 5)}, HUGE_VAL}; });
}

}  // namespace bench
