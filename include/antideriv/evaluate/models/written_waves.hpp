// The factors exp, cos and sin as they were written, and the one wave that each term has in the end.
#pragma once

#include <antideriv/normal/weight.hpp>

namespace antideriv::detail {

enum class WaveKind { exponential, cosine, sine };

/// A function of slope x + offset.
template <class R>
struct WrittenWave {
  WaveKind kind;
  R slope, offset;
  int number = 0;  ///< The slope's, which the offset's follows.
  std::size_t term = 0;
  std::size_t parent = no_parent;  ///< An exponential may stand in a group.

  /// The power to which it is raised.
  [[nodiscard]] Twofold<R> power_in(const FloatSum<R>& sum) const {
    return parent == no_parent ? 1 : total_exponent(sum.terms[term], parent);
  }
  [[nodiscard]] Wave<Twofold<R>> oscillation() const { return {0, 0, slope, offset, kind == WaveKind::sine}; }
};

/// Gives each term its exponentials and its oscillation. False if one has several, or one without a
/// frequency.
template <class R, class Waves>
[[ANTIDERIV_ALWAYS_INLINE]] inline bool set_waves(const Waves& waves, FloatSum<R>& sum) {
  for (const WrittenWave<R>& wave : waves) sum.terms[wave.term].wave = {};
  bool is_complete = true;
  for (const WrittenWave<R>& wave : waves) {
    Wave<Twofold<R>>& own = sum.terms[wave.term].wave;
    if (wave.kind != WaveKind::exponential) {
      is_complete = is_complete && !own.oscillates() && wave.slope != 0;
      if (wave.slope != 0) own = {own.rate, own.offset, wave.slope, wave.offset, wave.kind == WaveKind::sine};
    } else if (wave.parent == no_parent && own.rate.hi == 0 && own.offset.hi == 0) {
      own.rate = wave.slope;
      own.offset = wave.offset;
    } else {
      own.rate += wave.power_in(sum) * wave.slope;
      own.offset += wave.power_in(sum) * wave.offset;
    }
  }
  return is_complete;
}

/// The sum with each product of oscillations multiplied out, unless that makes more than `max_terms`.
template <class R, class Waves>
[[ANTIDERIV_COLD]] std::optional<FloatSum<R>> with_merged_oscillations(const Waves& waves,
                                                                       const FloatSum<R>& sum,
                                                                       std::size_t max_terms) {
  FloatSum<R> merged{sum.variable, {}, sum.defect};
  for (std::size_t t = 0; t < sum.terms.size(); ++t) {
    const std::size_t first = merged.terms.size();
    merged.terms.push_back({sum.terms[t].nodes, {sum.terms[t].wave.rate, sum.terms[t].wave.offset}});
    const auto multiply = [&](std::size_t i, const Wave<Twofold<R>>& wave, int halves) {
      FloatTerm<R>& term = merged.terms[i];
      term.wave = wave.oscillates() ? wave : Wave<Twofold<R>>{wave.rate, wave.offset};
      const Complex<Twofold<R>> unit = wave.oscillates() ? 1 : unit_circle(wave.phase, false);
      const R factor = (wave.is_sine && !wave.oscillates() ? unit.im.hi : unit.re.hi) * halves / 2;
      if (factor == 1) return;
      term.nodes.push_back({BaseKind::polynomial, {}, 1});
      term.nodes.back().coefficients.push_back(factor);
    };
    for (const WrittenWave<R>& wave : waves) {
      for (std::size_t i = first, end = merged.terms.size();
           i < end && wave.term == t && wave.kind != WaveKind::exponential; ++i) {
        const Wave<Twofold<R>> own = merged.terms[i].wave;
        if (wave.slope == 0) {
          multiply(i, wave.oscillation(), 2);
          merged.terms[i].wave = own;
          continue;
        }
        const auto products = wave_product(own, wave.oscillation());
        if (products.size() == 2) {
          if (merged.terms.size() >= max_terms) return std::nullopt;
          merged.terms.push_back(merged.terms[i]);
          multiply(merged.terms.size() - 1, products[1].first, products[1].second);
        }
        multiply(i, products[0].first, products[0].second);
      }
    }
  }
  return merged;
}

}  // namespace antideriv::detail
