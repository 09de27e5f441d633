// Where a model's numbers stand in the sum that the lanes or the shared sums take in its place.
#pragma once

#include <antideriv/evaluate/models/sum_model.hpp>
#include <antideriv/evaluate/models/trilinear_model.hpp>
#include <antideriv/evaluate/models/trinomial_model.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/shared/rows.hpp>
#endif

namespace antideriv::detail {

/// False if the kernel must not take the model's sum for the model.
template <class Model>
bool is_its_pattern(const Model& model) {
  if constexpr (requires { model.has_plain_waves(); }) {
    return model.has_plain_waves();
  } else {
    return true;
  }
}

/// Calls add(place) for each coefficient of the pattern that is this number. False if it is no coefficient.
template <class Model, class Add>
bool for_each_place(const Model& model, const FloatSum<double>& pattern, std::size_t number, Add add) {
  const auto own = static_cast<int>(number);
  for (const FloatTerm<double>& term : pattern.terms) {
    for (const auto& node : term.nodes) {
      if (node.origin.exponent_number() == own) return false;
      if (const auto k = node.origin.index_of(own, node.coefficients.size())) add(&node.coefficients[*k]);
    }
  }
  if constexpr (requires { model.waves; }) {
    for (const WrittenWave<double>& written : model.waves) {
      const Wave<Twofold<double>>& wave = pattern.terms[written.term].wave;
      const bool is_exponential = written.kind == WaveKind::exponential;
      if (own == written.number) add(is_exponential ? &wave.rate.hi : &wave.frequency.hi);
      if (own == written.number + 1) add(is_exponential ? &wave.offset.hi : &wave.phase.hi);
    }
  }
  return true;
}

template <class Add>
bool for_each_place(const TrinomialModel<double>& model, const FloatSum<double>& pattern, std::size_t number,
                    Add add) {
  const auto& c = pattern.terms[0].nodes.back().coefficients;
  if (!model.is_coefficient(number)) return false;
  add(&c[model.index_of(number) * (c.size() / 2)]);
  return true;
}

/// One integral as a block of one row.
inline SweepRows one_row(const double& from, const double& to) {
  return {{}, {&from, 0}, {&to, 0}, 1};
}

/// A number that is summed from the kernel's sums.
struct Combination {
  double value = 0, estimate = 0;
  int shares = 0;

  [[ANTIDERIV_ALWAYS_INLINE]] void add(const SharedSums& sums, std::size_t j, std::size_t row, double weight,
                                       double weight_error = 0) {
    if (weight == 0 && weight_error == 0) return;
    const double own = sums.values[j * sums.stride + row];
    const double error = sums.estimates[j * sums.stride + row];
    if (isnan(sums.estimates[row]) || estimate < 0 || (error < 0 && shares > 0)) {
      estimate = no_estimate;
    } else {
      value += weight * own;
      estimate += error < 0 ? error
                            : abs(weight) * error + abs(own) * weight_error +
                                  (abs(weight * own) + abs(value)) * 0x1p-53;
    }
    ++shares;
  }

  /// Its scale is not known if several sums are in it, but is at least `least_scale`.
  template <class T>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] bool is_answer(double least_scale, int plain_shares = 1) const {
    return estimate >= 0 &&
           (shares <= plain_shares ||
            estimate <= max_kernel_error * 0x1p-52 * max(abs(value), least_scale)) &&
           (std::same_as<T, double> || value == 0 || is_direct_answer<T>(value, 0, estimate));
  }

  template <class T, class Value = T>
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Result<T, Value> result() const {
    return kernel_result<T, Value>({value, 0, estimate, Method::series, false});
  }
};

}  // namespace antideriv::detail
