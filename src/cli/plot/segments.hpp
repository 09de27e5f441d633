// What the plot needs of an integrand, from the floating engines or from its values.
#pragma once

#include <antideriv/result.hpp>
#include <complex>

#include "text/read/inputs.hpp"

namespace antideriv::cli {

struct PlotSegment {
  struct Point {
    double x;
    bool is_branch_point;
  };

  double from, to;
  std::vector<Point> points;                   ///< The singular points on the axis, rising,
  std::vector<std::complex<double>> in_plane;  ///< and all of them.
  std::function<ComplexResult<double>(double, double)> integrate;
};

/// In rising order.
std::vector<PlotSegment> plot_segments(const detail::Question& question);

}  // namespace antideriv::cli
