// Times each seeded random family beside the fastest peer for each of its integrals, and prints a Markdown
// table.
// bench_families [COUNT [SEED [singles|sweeps|shared|substituted]]]
#include <fmt/core.h>

#include <antideriv/certified.hpp>
#include <deque>
#include <functional>

#include "families/integrand.hpp"
#include "families/timing.hpp"
#include "peers.hpp"
#include "support/family_calls.hpp"
#include "support/family_text.hpp"

namespace bench {
namespace {

using families::Integral;

double exact_size(const Integral& integral, double from, double to) {
  // A real stride beside a wave has no certified value.
  if (integral.stride != 1 && integral.terms[0].rate != 0)
    return static_cast<double>(families::Call<long double>(integral).value());
  const auto value =
      antideriv::certified::integrate(families::text(integral), families::text(from), families::text(to),
                                      {.principal_value = integral.is_principal_value});
  return std::hypot(std::stod(value.value), std::stod(value.imag));
}

/// The peers that are accurate on a stretch with no singular point inside, or with a pole in its middle.
class Stretch {
 public:
  Stretch(const Integral& integral, double from, double to)
      : from_(from),
        to_(to),
        size_(exact_size(integral, from, to)),
        ends_{power_at(integral, from), std::isinf(to) ? 0 : power_at(integral, to)} {
    const double sample = std::isinf(to) ? from + 1 : from + (to - from) * 0.75;
    const bool has_pole = from < integral.inner_root && integral.inner_root < to;
    for (const families::Term& term : integral.terms)
      terms_.emplace_back(term, integral.stride, std::vector<double>(), sample);
    terms_.emplace_back(integral.terms[0], integral.stride,
                        has_pole         ? std::vector{integral.inner_root}
                        : std::isinf(to) ? std::vector{from}
                                         : std::vector{from, to},
                        sample);
    const PeerIntegrand f{terms_.data(), terms_.size() == 3 ? &terms_[1] : nullptr, &terms_.back()};
    if (has_pole) {
      add_cauchy_rule(f, integral.inner_root);
      return;
    }
    for_each_peer(
        std::isinf(to), f.second == nullptr ? ends_ : EndPowers(), [&](const char* /*name*/, auto rule) {
          add_if_accurate([f, rule, from, to](double tolerance) { return rule(f, from, to, tolerance); });
        });
    if (f.second == nullptr && !std::isinf(to)) find_jacobi_rule(f);
  }

  std::vector<Job> peers;
  Job jacobi;

 private:
  [[nodiscard]] bool is_accurate(double value) const {
    return std::abs(std::abs(value) - size_) <= peer_tolerance * size_;
  }

  template <class Rule>
  void add_if_accurate(const Rule& rule) {
    for (int digits = 3; digits <= 14; ++digits) {
      const double tolerance = std::pow(10.0, -digits);
      if (is_accurate(rule(tolerance))) return peers.push_back([rule, tolerance] { return rule(tolerance); });
    }
  }

  static gsl_function smooth_part(PeerIntegrand& f) {
    return {[](double x, void* held) { return static_cast<PeerIntegrand*>(held)->smooth(x); }, &f};
  }

  void add_cauchy_rule(const PeerIntegrand& f, double pole) {
    const std::shared_ptr<gsl_integration_workspace> space(gsl_integration_workspace_alloc(200),
                                                           gsl_integration_workspace_free);
    add_if_accurate([f, space, pole, from = from_, to = to_](double tolerance) {
      PeerIntegrand own = f;
      gsl_function function = smooth_part(own);
      double value = 0, error = 0;
      gsl_integration_qawc(&function, from, to, pole, 0, tolerance, 200, space.get(), &value, &error);
      return value;
    });
  }

  void find_jacobi_rule(const PeerIntegrand& f) {
    for (std::size_t order = 4; order <= 128 && !jacobi; order += 2 + order / 8) {
      const std::shared_ptr<gsl_integration_fixed_workspace> rule(
          gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, order, from_, to_, ends_.right,
                                      ends_.left),
          gsl_integration_fixed_free);
      if (!rule) return;
      const Job job = [f, rule] {
        double sum = 0;
        for (std::size_t i = 0; i < rule->n; ++i) sum += rule->weights[i] * f.smooth(rule->x[i]);
        return sum;
      };
      if (is_accurate(job())) jacobi = job;
    }
  }

  double from_, to_, size_;
  EndPowers ends_;
  std::vector<PeerTerm> terms_;
};

std::vector<double> cuts_of(const Integral& integral) {
  const double root = integral.inner_root;
  if (std::isnan(root)) return {integral.from, integral.to};
  if (!integral.is_principal_value) return {integral.from, root, integral.to};
  const double half = std::min(root - integral.from, integral.to - root) / 2;
  return {integral.from, root - half, root + half, integral.to};
}

struct Times {
  double ours, peer = 0, jacobi = 0;  ///< Infinite where there is no accurate one.
};

// Our jobs run together, and then the peers': wide registers take microseconds to wake, and then lower the
// clock for a millisecond, which would distort both if they took turns.
std::vector<Times> times_of(const std::vector<Integral>& integrals) {
  std::deque<families::Call<double>> calls;
  std::vector<Job> jobs;
  jobs.reserve(integrals.size());
  for (const Integral& integral : integrals)
    jobs.emplace_back([&call = calls.emplace_back(integral)] { return call.value(); });
  std::vector<std::deque<Stretch>> stretches(integrals.size());
  for (std::size_t n = 0; n < integrals.size(); ++n) {
    const std::vector<double> cuts = cuts_of(integrals[n]);
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      const Stretch& stretch = stretches[n].emplace_back(integrals[n], cuts[i - 1], cuts[i]);
      jobs.insert(jobs.end(), stretch.peers.begin(), stretch.peers.end());
      if (stretch.jacobi) jobs.push_back(stretch.jacobi);
    }
  }
  const std::vector<double> best = best_times(jobs);
  std::size_t next = integrals.size();
  std::vector<Times> all;
  for (std::size_t n = 0; n < integrals.size(); ++n) {
    Times& times = all.emplace_back(Times{best[n]});
    for (const Stretch& stretch : stretches[n]) {
      double fastest = HUGE_VAL;
      for (std::size_t j = 0; j < stretch.peers.size(); ++j) fastest = std::min(fastest, best[next++]);
      times.peer += fastest;
      times.jacobi += stretch.jacobi ? best[next++] : HUGE_VAL;
    }
  }
  return all;
}

void print_families(int count, std::uint64_t seed) {
  fmt::print(
      "| Family | antideriv | Ratio | Slower on | No peer | Gauss–Jacobi |\n|---|--:|--:|--:|--:|--:|\n");
  GeometricMean ordinary;
  for (std::size_t family = 0; family < families::names.size(); ++family) {
    families::Generator generator(seed + family);
    GeometricMean ours, ratio, jacobi;
    int slower = 0;
    std::vector<Integral> integrals(static_cast<std::size_t>(count));
    for (Integral& integral : integrals) integral = generator.draw(static_cast<families::Family>(family));
    for (const Times& times : times_of(integrals)) {
      ours.add(times.ours);
      ratio.add(times.peer / times.ours);
      jacobi.add(times.jacobi / times.ours);
      slower += times.peer < times.ours ? 1 : 0;
    }
    fmt::print("| {} | {:.0f} ns | {:.1f} | {} | {} | {} |\n", families::names[family], ours.value(),
               ratio.value(), slower, count - ratio.count,
               jacobi.count == 0 ? "" : fmt::format("{:.1f} ({})", jacobi.value(), jacobi.count));
    ordinary.add(ratio.value());
    if (family + 1 == families::ordinary_count)
      fmt::print("| Geometric mean | | {:.1f} | | | |\n", ordinary.value());
  }
}

// Each sweep's peers are timed on its first rows.
void print_sweeps(int count, std::uint64_t seed) {
  constexpr std::size_t rows_per_sweep = 512, rows_for_peers = 4;
  fmt::print("| Family | A row | Ratio | Least | Its inverse |\n|---|--:|--:|--:|--:|\n");
  GeometricMean all;
  for (std::size_t family = 0; family < families::ordinary_count; ++family) {
    families::Generator generator(seed + family);
    GeometricMean ours, ratio, inverse;
    double least = HUGE_VAL;
    for (int n = 0; n < count / 5; ++n) {
      const std::vector<Integral> rows =
          generator.draw_rows(static_cast<families::Family>(family), rows_per_sweep);
      std::vector<double> values(rows.size()), goals(rows.size());
      std::vector<antideriv::Result<double>> points(rows.size());
      const std::vector<double> times = families::Rows<double>(rows).with_sweep([&](const auto& sweep,
                                                                                    const auto& columns) {
        sweep.integrate(columns, goals);
        for (std::size_t i = 0; i < goals.size(); ++i)
          goals[i] *= (static_cast<double>(i * 37 % 100) + 0.5) / 100;
        return best_times({[&] {
                             sweep.integrate(columns, values);
                             return values[0];
                           },
                           [&] { return static_cast<double>(sweep.try_inverse(columns, goals, points)); }},
                          6, 1);
      });
      GeometricMean peer;
      for (const Times& row : times_of({rows.begin(), rows.begin() + rows_for_peers})) peer.add(row.peer);
      const double time = times[0] / rows_per_sweep;
      ours.add(time);
      inverse.add(times[1] / rows_per_sweep);
      ratio.add(peer.value() / time);
      least = std::fmin(least, peer.value() / time);
    }
    fmt::print("| {} | {:.0f} ns | {:.1f} | {:.1f} | {:.0f} ns |\n", families::names[family], ours.value(),
               ratio.value(), least, inverse.value());
    all.add(ratio.value());
  }
  fmt::print("| Geometric mean | | {:.1f} | | |\n", all.value());
}

}  // namespace
}  // namespace bench

int main(int count, char** words) try {
  const int integrals = count > 1 ? std::stoi(words[1]) : 150;
  const std::uint64_t seed = count > 2 ? std::stoul(words[2]) : 1000;
  const auto is_wanted = [&](std::string_view table) { return count <= 3 || table == words[3]; };
  if (is_wanted("singles")) bench::print_families(integrals, seed);
  if (is_wanted("sweeps")) bench::print_sweeps(integrals, seed);
  if (is_wanted("shared")) bench::print_shared_sums(integrals, seed);
  if (is_wanted("substituted")) bench::print_substituted(integrals, seed);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return 1;
}
