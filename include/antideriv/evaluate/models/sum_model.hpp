// Sums of products in floating point, and the arithmetic that builds them.
#pragma once

#include <antideriv/evaluate/models/integrable.hpp>
#include <antideriv/exponent.hpp>
#include <antideriv/normal/split_cofactors.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/one_sum.hpp>
#endif

namespace antideriv::detail {

template <class R>
struct SumModel {
  using Real = R;
  static constexpr Features features{};
  /// The dense length of a base when bases in different powers of x meet.
  static constexpr std::size_t max_length = 1 << 20;
  static constexpr std::size_t max_terms = 2000;
  static constexpr std::int64_t max_stride_part = 1'000'000'000;

  FloatSum<R> terms;
  Rational stride{0, 1};  ///< The bases are polynomials in x^stride; 0 while none has more than one term.

  std::shared_ptr<const FloatSum<R>> split;  ///< Stands in for the terms where a cofactor hides a power of x.

  [[nodiscard]] const FloatSum<R>& sum() const { return split ? *split : terms; }

  void finish() {
    // Beside a wave, y is x or a root of it, unless that needs too high a degree.
    const auto has_wave = [](const FloatTerm<R>& term) { return term.wave.varies(); };
    if (stride.numerator > 1 && std::any_of(terms.terms.begin(), terms.terms.end(), has_wave) &&
        stride.denominator <= max_wave_degree &&
        static_cast<std::size_t>(stride.numerator) * (longest() - 1) <= max_degree)
      admit_stride({1, 1});
    const std::size_t hidden = hidden_stride(terms);
    split = hidden > 1 ? std::make_shared<const FloatSum<R>>(with_split_cofactors(terms, hidden)) : nullptr;
  }

  [[nodiscard]] KernelAnswer by_kernel(const KernelRequest& request) const {
    return integrate_terms(terms, request);
  }

  void refuse(const Fault& fault) {
    if (!terms.defect) terms.defect = fault;
  }

  /// Goes over to the largest power of x of which both its own stride and `other` are whole multiples.
  void admit_stride(Rational other) {
    if (other.numerator == 0 ||
        (other.numerator == stride.numerator && other.denominator == stride.denominator))
      return;
    if (stride.numerator == 0 && other.numerator == 1 && other.denominator == 1) {
      stride = other;
      return;
    }
    const Rational common{std::gcd(stride.numerator, other.numerator),
                          std::lcm(stride.denominator, other.denominator)};
    const std::int64_t finer = common.denominator / stride.denominator;
    const std::int64_t coarser = stride.numerator / common.numerator;
    if (common.denominator >= max_stride_part ||
        static_cast<double>(finer) * static_cast<double>(coarser) * static_cast<double>(longest()) >
            max_length)
      return refuse({Status::limit, "the bases' powers of x have no common measure of a workable size"});
    const auto ratio = static_cast<std::size_t>(finer * coarser);
    if (ratio > 1) terms = spread(terms, ratio, 0);
    stride = common;
    terms.variable.power = quotient<R>(common);
    terms.variable.sign_below_zero = common.denominator > 1 ? 0 : common.numerator % 2 == 0 ? 1 : -1;
  }

  void add(const SumModel& other) {
    if (!align(other)) return add(aligned(other));
    if (terms.terms.size() + other.terms.terms.size() > max_terms) return refuse(too_many_terms);
    terms.terms.append(other.terms.terms);
  }

  void multiply(const SumModel& other) {
    if (!align(other)) return multiply(aligned(other));
    const std::size_t count = terms.terms.size();
    if (count * other.terms.terms.size() > max_terms) return refuse(too_many_terms);
    if (other.terms.terms.size() == 1) {
      for (std::size_t t = 0; t < count; ++t) multiply_term(t, other.terms.terms[0]);
      return;
    }
    const auto own = terms.terms;
    terms.terms.clear();
    for (const FloatTerm<R>& first : own) {
      for (const FloatTerm<R>& second : other.terms.terms) {
        terms.terms.push_back(first);
        multiply_term(terms.terms.size() - 1, second);
      }
    }
  }

  /// Gives a term without a wave this one, times a number of halves.
  static void set_wave(FloatTerm<R>& term, const Wave<Twofold<R>>& wave, int halves) {
    term.wave = wave.oscillates() ? wave : Wave<Twofold<R>>{wave.rate, wave.offset};
    const R factor = wave.oscillates() || (wave.phase == 0 && !wave.is_sine) ? R(1) : constant_of(wave);
    if (halves != 2 || factor != 1) term.nodes.push_back(polynomial_node<R>({R(factor * halves / 2)}, 1));
  }

  void raise_to(const Twofold<R>& exponent) {
    if (terms.terms.size() != 1 || terms.terms[0].wave.oscillates()) {
      return refuse({Status::unsupported, "pow takes a product without cos or sin; multiply a sum out"});
    }
    FloatTerm<R> raised{{}, terms.terms[0].wave};
    raised.wave.rate *= exponent;
    raised.wave.offset *= exponent;
    raised.nodes.push_back({BaseKind::group, {}, exponent});
    append_nodes(raised, terms.terms[0], 0);
    terms.terms[0] = raised;
  }

 private:
  static constexpr Fault too_many_terms{Status::limit, "the integrand has more than 2000 terms"};

  [[nodiscard]] std::size_t longest() const {
    std::size_t length = 1;
    for (const FloatTerm<R>& term : terms.terms) {
      for (const auto& node : term.nodes) length = std::max(length, node.coefficients.size());
    }
    return length;
  }

  // False if the other has to go over to this one's new stride.
  bool align(const SumModel& other) {
    admit_stride(other.stride);
    if (other.terms.defect) refuse(other.terms.defect);
    return terms.defect || other.stride.numerator == 0 ||
           (other.stride.numerator == stride.numerator && other.stride.denominator == stride.denominator);
  }

  [[ANTIDERIV_COLD]] SumModel aligned(SumModel other) const {
    other.admit_stride(stride);
    return other;
  }

  static void append_nodes(FloatTerm<R>& term, const FloatTerm<R>& other, std::size_t parent) {
    const std::size_t shift = term.nodes.size();
    term.nodes.append(other.nodes);
    for (std::size_t n = shift; n < term.nodes.size(); ++n)
      term.nodes[n].parent = term.nodes[n].parent == no_parent ? parent : term.nodes[n].parent + shift;
  }

  // Two oscillations give a second term, which goes to the end.
  void multiply_term(std::size_t t, const FloatTerm<R>& other) {
    append_nodes(terms.terms[t], other, no_parent);
    Wave<Twofold<R>>& own = terms.terms[t].wave;
    if (!other.wave.varies() && other.wave.offset.hi == 0) return;
    if (!own.varies() && own.offset.hi == 0) return set_wave(terms.terms[t], other.wave, 2);
    const auto waves = wave_product(own, other.wave);
    if (waves.size() == 2) {
      terms.terms.push_back(terms.terms[t]);
      set_wave(terms.terms.back(), waves[1].first, waves[1].second);
    }
    set_wave(terms.terms[t], waves[0].first, waves[0].second);
  }

  static R constant_of(const Wave<Twofold<R>>& wave) {
    const Complex<Twofold<R>> unit = unit_circle(wave.phase, false);
    return wave.is_sine ? unit.im.hi : unit.re.hi;
  }
};

#ifdef ANTIDERIV_COMPILED
extern template struct GeneralPath<SumModel<double>>;
extern template Reduction<double> reduction_of<double>(const SumModel<double>&, const double*,
                                                       const Resolution<double>&);
#endif

}  // namespace antideriv::detail
