// Compares the kernel with the series in long double, on the random families. The two share no numerics, and
// the certified path would need hours for a million integrals.
#pragma once

#include "support/family_calls.hpp"
#include "support/family_text.hpp"
#include "support/survey.hpp"

namespace survey {

/// The integral of the absolute value, or more under a cosine; over a pole the size of the value.
inline long double scale_of(families::Integral integral) {
  std::vector<double> cuts{integral.from, integral.to};
  for (const double cut : {0.0, integral.inner_root}) {
    if (integral.from < cut && cut < integral.to && !integral.is_principal_value) cuts.push_back(cut);
  }
  std::sort(cuts.begin(), cuts.end());
  integral.terms[0].frequency = 0;
  long double scale = 0;
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    integral.from = cuts[i - 1];
    integral.to = cuts[i];
    if (integral.from < integral.to) scale += std::abs(families::Call<long double>(integral).result().value);
  }
  return scale;
}

inline Finding compare(const families::Integral& integral) {
  const auto got = families::Call<double>(integral).result();
  const auto wanted = families::Call<long double>(integral).result();
  Finding finding{.has_value = got && wanted, .is_faulty = got.status != wanted.status};
  // A principal value that is zero by symmetry has no scale.
  if (std::abs(wanted.value) <= wanted.estimate) finding.has_value = false;
  if (finding.has_value) {
    const long double error = std::max(std::abs(got.value.real() - wanted.value.real()),
                                       std::abs(got.value.imag() - wanted.value.imag()));
    const long double size = std::abs(wanted.value);
    finding.error =
        static_cast<double>(error / (error <= 0x1p-50 * size ? size : scale_of(integral)) * 0x1p52);
    finding.is_faulty = !(finding.error <= 450);
    finding.is_covered = error <= got.estimate;
  }
  if (finding.is_faulty || !finding.is_covered)
    finding.report = "'" + families::text(integral) + "' " + families::text(integral.from) + " " +
                     families::text(integral.to);
  return finding;
}

/// Calls use(family, finding) for each of `count` integrals.
template <class Use>
void run_families(std::uint64_t seed, int count, Use use) {
  families::Generator generator(seed);
  for (int i = 0; i < count; ++i) {
    const std::size_t family = static_cast<std::size_t>(i) % families::names.size();
    use(families::names[family], compare(generator.draw(static_cast<families::Family>(family))));
  }
}

}  // namespace survey
