// Finds an antiderivative in the lowest class: reduces, and then tries the terminal's own form and each
// substitution that its symmetry allows.
#pragma once

#include "reduce/terminal_forms.hpp"

namespace antideriv::detail {

/// One line of the derivation: the integral of `before` is `split_off` plus the integral of `after`.
struct Note {
  std::string rule;
  std::string variable;
  Formula before, split_off, after;
  std::string next_variable;  ///< After a substitution, in which `split_off` is the new variable's value.
};

struct Solution {
  Formula formula;
  Method kind = Method::algebraic;
  std::vector<Note> notes;
  std::vector<Exact> folds =
      {};  ///< The x at which a substitution turns back, and the formula may have a kink.

  void add(const Solution& other);
};

/// Prefers the lower class, then a formula without I and root sums, and then the shorter one.
void keep_better(std::optional<Solution>& best, std::optional<Solution> next);

class Solver {
 public:
  /// `variables` names the variable of each depth of substitution; without any, no notes are taken.
  Solver(const Style& style, std::vector<std::string> variables)
      : style_(style), variables_(std::move(variables)) {}

  [[nodiscard]] std::optional<Solution> solve(const Product<Exact>& product,
                                              const Substitution& substitution) const;
  [[nodiscard]] Solution solve_wave(const ExactPart& part, const Substitution& substitution) const;

  /// Integrates by parts until no logarithm is left. `logarithms` are the part's own, as they are printed.
  [[nodiscard]] std::optional<Solution> solve_part(ExactPart part, const std::vector<Formula>& logarithms,
                                                   const Substitution& substitution) const;

  /// Notes the substitution that leads from `outer` to the product `after` in `inner`.
  void note_substitution(Solution& solution, const Substitution& outer, const Product<Exact>& before,
                         const Substitution& inner, const Product<Exact>& after) const;

 private:
  using Finish = std::function<std::optional<Solution>(const Product<Exact>&, const Substitution&)>;

  [[nodiscard]] std::optional<Solution> reduce_then(const Product<Exact>& product,
                                                    const Substitution& substitution,
                                                    const Finish& finish) const;
  [[nodiscard]] std::optional<Solution> reduced(const Product<Exact>& product,
                                                const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> unreduced(Product<Exact> product,
                                                  const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> by_real_elliptic(const Product<Exact>& rest,
                                                         const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> best_terminal(const Product<Exact>& rest,
                                                      const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> named(const std::optional<Formula>& formula, Method kind,
                                              const Product<Exact>& rest,
                                              const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> by_moebius(const Product<Exact>& product,
                                                   const Substitution& substitution,
                                                   const ExactPolynomial& top, const ExactPolynomial& bottom,
                                                   int index = 1, const Finish& finish = {}) const;
  [[nodiscard]] std::optional<Solution> by_power(const Product<Exact>& rest, const Substitution& substitution,
                                                 const Exact& centre, const Finish& finish = {}) const;
  [[nodiscard]] std::optional<Solution> by_legendre(const Product<Exact>& rest,
                                                    const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> by_genus_one(const Product<Exact>& rest,
                                                     const Substitution& substitution) const;
  [[nodiscard]] std::optional<Solution> by_lauricella(const Product<Exact>& rest,
                                                      const Substitution& substitution) const;
  [[nodiscard]] Substitution in_own_variable(const Substitution& substitution) const;

  Style style_;
  bool seeks_genus_one_ = true;
  std::vector<std::string> variables_;
};

/// The part without its constants and logarithms, as Re(product exp(i phase)) and ready for the recurrences.
Product<ExactComplex> complex_product(const ExactPart& part);
/// That real part for a product with this wave, and with each exponent raised by `shift`.
Formula real_value(const Polynomial<ExactComplex>& numerator,
                   const std::vector<Factor<ExactComplex>>& factors, int shift, const Wave<Exact>& wave,
                   const Substitution& in);

constexpr int max_substitution_depth = 7;

}  // namespace antideriv::detail
