// A range with parameters, cut at the roots that lie inside it at one choice of them.
#pragma once

#include "definite/parameter_point.hpp"
#include "exact/normal_form.hpp"

namespace antideriv::detail {

struct Stretch {
  Extended from, to;   ///< In x, in rising order.
  Extended low, high;  ///< In the normal form's variable.
  std::vector<ExactPart> parts;
};

/// For from < to at the point.
std::vector<Stretch> stretches_of(const ExactSum& sum, const Extended& from, const Extended& to,
                                  ParameterPoint& point);

/// Each part converges where these are positive.
std::vector<Exact> convergence_conditions(const Stretch& stretch);

/// The sign of b - a at the point.
int order_at(const Extended& a, const Extended& b, ParameterPoint& point);

}  // namespace antideriv::detail
