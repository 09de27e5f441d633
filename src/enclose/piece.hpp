// One part between two neighbouring places, in Arb: reduces it exactly and encloses what is left.
#pragma once

#include "enclose/walk.hpp"

namespace antideriv::detail {

struct BallRequest {
  slong bits;
  Route route = Route::automatic;
  bool principal_value = false;
  StepObserver on_step;
  bool reduction_cancels = false;  ///< The automatic route then takes the series in its place.
  bool keeps_steps = false;        ///< Each terminal is then evaluated on its own.
  bool takes_finite_part = false;  ///< No divergence is looked for.

  /// The precision of logarithms and of Carlson's integrals.
  [[nodiscard]] slong terminal_bits() const { return bits + 32; }
  /// The precision of positions and constants, whose errors the series amplify.
  [[nodiscard]] slong fine_bits() const { return bits + bits / 4 + 64; }
};

/// A value as its algebraic part plus the sum of coefficient * value over its terminals.
struct BallSteps {
  struct Terminal {
    Method kind;
    BallWeight weight;
    Place from, to;
    ComplexBall coefficient;
    Ball value;
  };

  ComplexBall algebraic;
  std::vector<Terminal> terminals;

  void multiply(const ComplexBall& factor) {
    algebraic *= factor;
    for (Terminal& terminal : terminals) terminal.coefficient *= factor;
  }
};

struct BallIntegral {
  ComplexBall value;
  Method method = Method::algebraic;
  double largest = -HUGE_VAL, smallest = HUGE_VAL;  ///< log2 of the parts that are certainly not zero.
  double wave_bits = 0;                             ///< The most that one part's oscillation may cancel.
  BallSteps steps = {};

  /// If the larger parts cancel, the smallest is left.
  [[nodiscard]] double cancelling_bits() const { return std::max(largest - smallest, 0.0) + wave_bits; }

  void add(const BallIntegral& other) {
    value += other.value;
    method = std::max(method, other.method);
    largest = std::max(largest, other.largest);
    smallest = std::min(smallest, other.smallest);
    wave_bits = std::max(wave_bits, other.wave_bits);
    steps.algebraic += other.steps.algebraic;
    steps.terminals.insert(steps.terminals.end(), other.steps.terminals.begin(), other.steps.terminals.end());
  }
};

/// The finite part, where an end diverges. `roots` are those of the part's bases.
BallIntegral integrate_part(const ExactPart& part, const std::vector<std::vector<ComplexBall>>& roots,
                            const Place& from, const Place& to, const BallRequest& request);

}  // namespace antideriv::detail
