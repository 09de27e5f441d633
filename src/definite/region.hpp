// Tests a definite integral's formula against proved values at seeded draws of the parameters, and finds
// where it holds.
#pragma once

#include <deque>
#include <random>

#include "definite/parameter_point.hpp"

namespace antideriv::detail {

/// The proved value. It throws Error.
using ProvedIntegral = std::function<ComplexBall(const ParameterValues&)>;

class ParameterDraws {
 public:
  struct Draw {
    ParameterValues values;
    std::optional<ComplexBall> integral = {};
    std::optional<Error> fault = {};
  };

  /// The `free` names are drawn too, but always positive, and no condition may hold them.
  ParameterDraws(std::vector<std::string> parameters, ProvedIntegral proved,
                 std::vector<std::string> free = {});

  [[nodiscard]] const std::vector<std::string>& parameters() const { return parameters_; }
  [[nodiscard]] const std::vector<std::string>& free() const { return free_; }
  /// The even ones have positive parameters only.
  const ParameterValues& values(std::size_t index);
  /// With its integral, or its fault.
  const Draw& integrated(std::size_t index);

 private:
  std::vector<std::string> parameters_, free_;
  ProvedIntegral proved_;
  std::mt19937_64 random_;
  std::deque<Draw> draws_;
};

/// What must be positive: all of `required`, and those of `assumed` and of the parameters' signs at the draw
/// `origin` without which a trial fails. Nothing if the formula fails at that draw or too often beside it.
std::optional<std::vector<Formula>> region_of(const Formula& formula, const std::vector<Exact>& required,
                                              const std::vector<Exact>& assumed, std::size_t origin,
                                              ParameterDraws& draws);

}  // namespace antideriv::detail
