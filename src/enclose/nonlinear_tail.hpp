// The tail to +infinity under exp(R), for a rational function R that grows. docs/substitutions.md derives the
// bounds.
#pragma once

#include "enclose/weight.hpp"

namespace antideriv::detail {

class NonlinearTail {
 public:
  NonlinearTail(const BallWeight& weight, slong fine, slong bits);

  /// Otherwise the real part of R is bounded.
  [[nodiscard]] bool decays() const { return weight_.wave.exponent.growth() > 0; }
  /// A rational that is not left of any singular point or turning point. The tail starts a gap beyond it.
  [[nodiscard]] const Exact& edge() const { return edge_; }
  [[nodiscard]] const Exact& least_gap() const { return least_gap_; }

  /// Nothing if the powers still outweigh the decay.
  [[nodiscard]] std::optional<Ball> decaying_bound(const Exact& gap) const;
  /// The oscillating tail, by repeated integration by parts.
  [[nodiscard]] Ball by_parts(const Exact& gap) const;

 private:
  [[nodiscard]] Ball shrinking_ratio(const Exact& gap) const;

  const BallWeight& weight_;
  WaveSlope slope_;
  slong fine_, bits_, terms_;
  slong root_count_;
  Exact edge_, least_gap_;
};

}  // namespace antideriv::detail
