#include "cli/plot/ticks.hpp"

#include <fmt/core.h>

namespace antideriv::cli {
namespace {

double round_step(double least) {
  const double decade = std::pow(10.0, std::floor(std::log10(least)));
  return decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
}

int digits_for(double size, double step) {
  return static_cast<int>(std::clamp(std::log10(std::abs(size) / step + 1) + 2, 4.0, 16.0));
}

}  // namespace

std::string number_text(double value, int digits) {
  return (value < 0 ? "−" : "") + (std::isinf(value) ? "∞" : fmt::format("{:.{}g}", std::abs(value), digits));
}

std::array<double, 2> value_range(std::vector<double> values, bool may_run_off) {
  std::erase_if(values, [](double value) { return !(std::abs(value) < 1e307); });
  if (values.empty()) return {-1, 1};
  std::sort(values.begin(), values.end());
  double low = values.front();
  double high = values.back();
  const double bulk_low = values[values.size() / 20];
  const double bulk_high = values[values.size() - 1 - values.size() / 20];
  if (const double bulk = bulk_high - bulk_low; may_run_off && bulk > 0) {
    if (low < bulk_low - 2 * bulk) low = bulk_low - bulk;
    if (high > bulk_high + 2 * bulk) high = bulk_high + bulk;
  }
  const double size = std::max(std::abs(low), std::abs(high));
  const double margin = high - low > 1e-12 * size ? (high - low) / 16 : size > 0 ? size / 2 : 1;
  return {low - margin, high + margin};
}

std::vector<Tick> even_ticks(double low, double high, int count) {
  const double step = round_step(high / (count + 2) - low / (count + 2));
  std::vector<Tick> ticks;
  for (int k = 0; k <= count + 2; ++k) {
    const double at = (std::ceil(low / step - 1e-9) + k) * step;
    if (at <= high + 1e-9 * step) ticks.push_back({at, number_text(at, digits_for(at, step))});
  }
  return ticks;
}

std::vector<Tick> abscissa_ticks(const Abscissa& abscissa) {
  if (abscissa.is_even()) {
    const double size = std::max(std::abs(abscissa.low()), std::abs(abscissa.high()));
    return even_ticks(abscissa.low(), abscissa.high(),
                      abscissa.high() - abscissa.low() < 1e-5 * size ? 3 : 8);
  }
  // The roundest number near each eighth of the width.
  std::vector<Tick> ticks{{abscissa.low(), number_text(abscissa.low(), 4)}};
  for (int k = 1; k < 8; ++k) {
    const double step = round_step((abscissa.at((k + 0.15) / 8) - abscissa.at((k - 0.15) / 8)));
    const double at = std::round(abscissa.at(k / 8.0) / step) * step;
    if (abscissa.share(at) > abscissa.share(ticks.back().at) + 0.06)
      ticks.push_back({at, number_text(at, digits_for(at, step))});
  }
  ticks.push_back({abscissa.high(), number_text(abscissa.high(), 4)});
  return ticks;
}

}  // namespace antideriv::cli
