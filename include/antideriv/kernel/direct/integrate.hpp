// The direct path: one integral over a finite range with no root inside, in one panel or a few.
#pragma once

#include <antideriv/kernel/direct/panel.hpp>
#include <antideriv/kernel/piece.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Narrower registers make nodes too dear for it.
constexpr bool has_direct_path = batch_width >= 4;

/// Source gives `limit_epsilon()`, and `read(panel)`, which adds the factors.
template <class Source>
class DirectIntegral {
  using Limit = std::conditional_t<Source::has_low, Twofold<double>, double>;

 public:
  /// False if the direct path declines the term.
  [[ANTIDERIV_ALWAYS_INLINE]] static bool find(const Source& source, Limit from, Limit to,
                                               RuleSum<double>& total) {
    if (!(is_moderate(high(to) - high(from)) && is_usual(high(from)) && is_usual(high(to)))) return false;
    double cut;
    const DirectOutcome outcome = sum_panel(source, from, to, total, cut);
    if (outcome == DirectOutcome::summed) [[likely]]
      return true;
    return outcome == DirectOutcome::needs_cut && sum_parts(source, from, to, cut, total);
  }

 private:
  static double high(const Twofold<double>& x) { return x.hi; }

  // No product with a slope underflows unseen.
  static bool is_usual(double x) { return abs(x) > 0x1p-200 || abs(x) <= 0; }

  [[ANTIDERIV_FLATTEN, ANTIDERIV_NOINLINE]] static DirectOutcome sum_panel(const Source& source, Limit from,
                                                                           Limit to, RuleSum<double>& total,
                                                                           double& cut) {
    DirectTerm term;
    DirectShape::Points points;
    DirectShape shape(points);
    DirectStorage storage{term, shape};
    DirectPanel<Source::has_low> panel(storage, from, to, source.limit_epsilon());
    return source.read(panel) ? panel.sum(total, cut) : DirectOutcome::declined;
  }

  [[ANTIDERIV_NOINLINE]] static bool sum_parts(const Source& source, Limit from, Limit to, double cut,
                                               RuleSum<double>& total) {
    constexpr std::size_t max_cuts = 4;
    std::array<Limit, max_cuts> ends;
    std::size_t waiting = 0;
    total = {};
    for (std::size_t cuts = 0; cuts < max_cuts; ++cuts) {
      const double x = mul_add(high(to) - high(from), cut / (1 + cut), high(from));
      if (!(high(from) < x && x < high(to) && is_usual(x))) return false;
      ends[waiting++] = std::exchange(to, x);
      RuleSum<double> part;
      DirectOutcome outcome;
      while ((outcome = sum_panel(source, from, to, part, cut)) == DirectOutcome::summed) {
        total.add(part);
        if (waiting == 0) return true;
        from = std::exchange(to, ends[--waiting]);
      }
      if (outcome == DirectOutcome::declined) return false;
    }
    return false;
  }
};

/// A product of principal powers of polynomials in x, with an exponential at most.
struct DirectProduct {
  static constexpr bool has_low = false;

  const FloatTerm<double>& given;
  const KernelRequest& request;
  DirectMoments* moments;

  [[ANTIDERIV_ALWAYS_INLINE]] static bool integrate(const FloatTerm<double>& given,
                                                    const KernelRequest& request, RuleSum<double>& total,
                                                    DirectMoments* moments = nullptr) {
    return given.nodes.size() <= DirectTerm::capacity && is_plus_zero(given.wave.frequency.hi) &&
           DirectIntegral<DirectProduct>::find({given, request, moments}, request.from, request.to, total);
  }

  [[nodiscard]] double limit_epsilon() const { return request.limit_epsilon; }

  [[ANTIDERIV_ALWAYS_INLINE]] bool read(DirectPanel<has_low>& panel) const {
    if (moments != nullptr) panel.add_moments(*moments);
    if (!is_plus_zero(given.wave.rate.hi) || !is_plus_zero(given.wave.offset.hi))
      panel.add_exponential(given.wave.rate, given.wave.offset);
    for (const auto& node : given.nodes) {
      if (node.branch != Branch::principal || node.logarithms != 0) return false;
      const double* c = node.coefficients.begin();
      const std::size_t size = node.coefficients.size();
      // Only a polynomial has coefficients.
      double offset = 0, slope = 1;
      if (size == 2) [[likely]] {
        offset = c[0];
        slope = c[1];
      } else if (size > 2) {
        if (abs(node.exponent.hi) <= 0 ||
            !(size == 3 ? panel.add_quadratic(c, node.exponent, request.resolution)
                        : panel.add_dense(c, size - 1, node.exponent, request.resolution)))
          return false;
        continue;
      } else if (size == 1) {
        if (node.exponent == 1) {
          if (!panel.add_constant(c[0])) return false;
          continue;
        }
        offset = c[0];
        slope = 0;
      } else if (node.kind != BaseKind::variable) {
        return false;
      }
      if (!panel.add_line(offset, slope, node.exponent)) return false;
    }
    return true;
  }
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
