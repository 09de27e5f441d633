// A certified integral together with the parts that it is summed from.
#pragma once

#include <antideriv/certified.hpp>

namespace antideriv::detail {

struct TerminalStep {
  std::string name;
  std::string integrand, from, to;  ///< In a variable t of its own. A limit that is not exact is a decimal.
  certified::Enclosure coefficient, value;
};

/// The value is the algebraic part plus the sum of coefficient * value over the terminals.
struct IntegralSteps {
  certified::Enclosure algebraic;
  std::vector<TerminalStep> terminals;
};

/// The automatic route stands for the closed form here.
IntegralSteps integration_steps(std::string_view integrand, std::string_view from, std::string_view to,
                                certified::Options options);

}  // namespace antideriv::detail
