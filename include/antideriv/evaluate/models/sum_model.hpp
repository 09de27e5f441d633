// Sums of products in floating point, and the arithmetic that builds them.
#pragma once

#include <antideriv/evaluate/models/integrable.hpp>
#include <antideriv/evaluate/models/written_waves.hpp>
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

  SmallVector<WrittenWave<R>, 2> waves = {};  ///< `finish` gives them to their terms.
  int numbers = 0, exponent_count = 0;
  bool is_spread = false;  ///< Some base is longer than it was written.
  /// Stands in for the terms where oscillations are multiplied out, or a cofactor hides a power of x.
  std::shared_ptr<const FloatSum<R>> split = {};

  [[nodiscard]] const FloatSum<R>& sum() const { return split ? *split : terms; }

  [[ANTIDERIV_ALWAYS_INLINE]] void finish() {
    const bool has_all_waves = set_waves(waves, terms);
    if (!has_all_waves || split || is_spread || numbers > max_cofactor_degree ||
        (stride.numerator > 1 && !waves.empty()))
      rearrange(has_all_waves);
  }

  [[nodiscard]] std::size_t number_count() const { return static_cast<std::size_t>(numbers); }

  /// Multiplies the first term by a node whose numbers are the next ones.
  template <class Coefficients>
  [[ANTIDERIV_ALWAYS_INLINE]] void append(BaseKind kind, const Coefficients& coefficients,
                                          const Twofold<R>& exponent, bool lists_exponent) {
    auto& node = terms.terms[0].nodes.emplace_back();
    node.kind = kind;
    node.exponent = exponent;
    node.coefficients.assign(coefficients);
    list(node, lists_exponent);
  }

  /// Counts a node's numbers as the next ones.
  void list(Node<R, Twofold<R>>& node, bool with_exponent) {
    node.origin = {numbers, static_cast<int>(node.coefficients.size()),
                   with_exponent ? exponent_count++ : -1};
    numbers += node.origin.coefficients + (with_exponent ? 1 : 0);
  }

  template <class T>
  void set(std::size_t number, const T& value) {
    const auto own = static_cast<int>(number);
    for (FloatTerm<R>& term : terms.terms) {
      for (auto& node : term.nodes) {
        if (const auto k = node.origin.index_of(own, node.coefficients.size()))
          node.coefficients[*k] = static_cast<R>(value);
        if (node.origin.exponent_number() == own) node.exponent = held(Exponent<T>(value));
      }
    }
    for (WrittenWave<R>& wave : waves) {
      if (own == wave.number || own == wave.number + 1)
        (own == wave.number ? wave.slope : wave.offset) = static_cast<R>(value);
    }
  }

  void shift(std::size_t exponent, int whole) {
    for (FloatTerm<R>& term : terms.terms) {
      for (auto& node : term.nodes) {
        if (node.origin.exponent == static_cast<int>(exponent)) node.exponent += whole;
      }
    }
  }

  /// Whether each term's wave is made of the numbers as they are, as the lanes and the shared sums need it.
  [[nodiscard]] bool has_plain_waves() const {
    for (const WrittenWave<R>& wave : waves) {
      const auto is_twin = [&](const WrittenWave<R>& other) {
        return other.term == wave.term && other.kind == wave.kind;
      };
      if (wave.parent != no_parent || std::count_if(waves.begin(), waves.end(), is_twin) > 1) return false;
    }
    return !split;
  }

  [[nodiscard]] KernelAnswer by_kernel(const KernelRequest& request) const {
    return integrate_terms(sum(), request);
  }

  void refuse(const Fault& fault) {
    if (!terms.defect) terms.defect = fault;
  }

  /// Goes over to the largest power of x of which both its own stride and `other` are whole multiples.
  /// `other` is in lowest terms.
  [[ANTIDERIV_ALWAYS_INLINE]] void admit_stride(const Rational& other) {
    if (!has_stride(other)) change_stride(other);
  }

  void add(const SumModel& other) {
    if (!align(other)) return add(aligned(other));
    if (terms.terms.size() + other.terms.terms.size() > max_terms) return refuse(too_many_terms);
    for (std::size_t t = 0; t < other.terms.terms.size(); ++t) {
      terms.terms.emplace_back();
      multiply_term(terms.terms.size() - 1, other, t);
    }
    count_in(other);
  }

  void multiply(const SumModel& other) {
    if (!align(other)) return multiply(aligned(other));
    const std::size_t count = terms.terms.size();
    if (count * other.terms.terms.size() > max_terms) return refuse(too_many_terms);
    for (std::size_t second = 1; second < other.terms.terms.size(); ++second) {
      for (std::size_t t = 0; t < count; ++t) multiply_term(copy_term(*this, t), other, second);
    }
    for (std::size_t t = 0; t < count; ++t) multiply_term(t, other, 0);
    count_in(other);
  }

  /// Appends a term of a model that has the same numbers, with its waves. Returns its index.
  [[ANTIDERIV_NOINLINE]] std::size_t copy_term(const SumModel& source, std::size_t t) {
    terms.terms.push_back(source.terms.terms[t]);
    for (std::size_t w = 0, count = source.waves.size(); w < count; ++w) {
      if (source.waves[w].term != t) continue;
      waves.push_back(source.waves[w]);
      waves.back().term = terms.terms.size() - 1;
    }
    return terms.terms.size() - 1;
  }

  /// The exponent is no number of the integrand if it is not `is_listed`, or if it is that of a logarithm.
  void raise_to(const Twofold<R>& exponent, bool is_listed) {
    if (!is_one_product())
      return refuse({Status::unsupported, "pow takes a product without cos or sin; multiply a sum out"});
    const bool has_logarithm = has_logarithms(terms.terms[0]);
    if (has_logarithm && !(exponent > 0 && is_whole(exponent)))
      return refuse({Status::unsupported, "a logarithm's power must be whole and positive"});
    if (has_logarithm && exponent > max_logarithm_products) return refuse(too_many_logarithms);
    group(exponent);
    for (auto& node : terms.terms[0].nodes) {
      if (node.logarithms == 0) continue;
      node.logarithms =
          std::min(node.logarithms * static_cast<int>(nearest_whole(exponent).hi), max_logarithm_products);
      node.parent = no_parent;
    }
    if (is_listed && !has_logarithm) list(terms.terms[0].nodes[0], true);
  }

  void take_logarithm() {
    if (!is_one_product() || !waves.empty() || has_logarithms(terms.terms[0]))
      return refuse({Status::unsupported, "log takes a product of powers"});
    group(0);
    terms.terms[0].nodes[0].logarithms = 1;
  }

 private:
  static constexpr Fault too_many_terms{Status::limit, "the integrand has more than 2000 terms"};

  [[ANTIDERIV_NOINLINE]] void rearrange(bool has_all_waves) {
    // Beside a wave, y is x or a root of it, unless that needs too high a degree.
    const auto varies = [](const WrittenWave<R>& wave) { return wave.slope != 0; };
    if (stride.numerator > 1 && std::any_of(waves.begin(), waves.end(), varies) &&
        stride.denominator <= max_wave_degree &&
        static_cast<std::size_t>(stride.numerator) * (longest() - 1) <= max_degree)
      admit_stride({1, 1});
    split = nullptr;
    if (!has_all_waves) {
      split = std::make_shared<const FloatSum<R>>(
          with_merged_oscillations(waves, terms, max_terms).value_or(FloatSum<R>{{}, {}, too_many_terms}));
    }
    if (numbers <= max_cofactor_degree && !is_spread) return;
    if (const std::size_t hidden = hidden_stride(sum()); hidden > 1)
      split = std::make_shared<const FloatSum<R>>(with_split_cofactors(sum(), hidden));
  }

  [[nodiscard]] bool has_stride(const Rational& other) const {
    return other.numerator == 0 ||
           (other.numerator == stride.numerator && other.denominator == stride.denominator);
  }

  [[ANTIDERIV_NOINLINE]] void change_stride(const Rational& other) {
    if (stride.numerator == 0) return set_stride(other);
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
    is_spread = is_spread || ratio > 1;
    set_stride(common);
  }

  void set_stride(Rational own) {
    stride = own;
    terms.variable.power = own.denominator == 1 ? static_cast<R>(own.numerator) : quotient<R>(own);
    terms.variable.sign_below_zero = own.denominator > 1 ? 0 : own.numerator % 2 == 0 ? 1 : -1;
  }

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
    return terms.defect || has_stride(other.stride);
  }

  [[ANTIDERIV_COLD, ANTIDERIV_NOINLINE]] SumModel aligned(SumModel other) const {
    other.admit_stride(stride);
    return other;
  }

  [[nodiscard]] bool is_one_product() const {
    return terms.terms.size() == 1 && std::all_of(waves.begin(), waves.end(), [](const WrittenWave<R>& wave) {
             return wave.kind == WaveKind::exponential;
           });
  }

  // Makes the one term the base of a power.
  void group(const Twofold<R>& exponent) {
    const auto inner = terms.terms[0].nodes;
    auto& nodes = terms.terms[0].nodes;
    nodes.clear();
    nodes.push_back({BaseKind::group, {}, exponent});
    nodes.append(inner);
    for (std::size_t n = 1; n < nodes.size(); ++n)
      nodes[n].parent = nodes[n].parent == no_parent ? 0 : nodes[n].parent + 1;
    for (WrittenWave<R>& wave : waves) wave.parent = wave.parent == no_parent ? 0 : wave.parent + 1;
  }

  // The other model's numbers come after this one's.
  void multiply_term(std::size_t t, const SumModel& other, std::size_t second) {
    auto& nodes = terms.terms[t].nodes;
    const std::size_t first = nodes.size();
    nodes.append(other.terms.terms[second].nodes);
    for (std::size_t n = first; n < nodes.size(); ++n) {
      if (nodes[n].parent != no_parent) nodes[n].parent += first;
      nodes[n].origin.first += numbers;
      if (nodes[n].origin.has_exponent()) nodes[n].origin.exponent += exponent_count;
    }
    for (const WrittenWave<R>& wave : other.waves) {
      if (wave.term == second)
        waves.push_back({wave.kind, wave.slope, wave.offset, wave.number + numbers, t,
                         wave.parent == no_parent ? no_parent : wave.parent + first});
    }
  }

  void count_in(const SumModel& other) {
    numbers += other.numbers;
    is_spread = is_spread || other.is_spread;
    exponent_count += other.exponent_count;
  }
};

#ifdef ANTIDERIV_COMPILED
extern template struct GeneralPath<SumModel<double>>;
extern template Reduction<double> reduction_of<double>(const SumModel<double>&, const double*,
                                                       const Resolution<double>&);
#endif

}  // namespace antideriv::detail
