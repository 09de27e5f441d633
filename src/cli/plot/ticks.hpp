// The ranges and the ticks of a plot's axes.
#pragma once

#include <string>

#include "cli/plot/curves.hpp"

namespace antideriv::cli {

struct Tick {
  double at;
  std::string text;
};

std::string number_text(double value, int digits);

/// Holds the values with a margin; with `may_run_off`, all but those far beyond the bulk.
std::array<double, 2> value_range(std::vector<double> values, bool may_run_off);

/// About `count` multiples of 1, 2 or 5 times a power of ten.
std::vector<Tick> even_ticks(double low, double high, int count);
std::vector<Tick> abscissa_ticks(const Abscissa& abscissa);

}  // namespace antideriv::cli
