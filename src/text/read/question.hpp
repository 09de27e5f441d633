// From text to exact integrands and limits.
#pragma once

#include <antideriv/integrand/term.hpp>
#include <span>

#include "enclose/derivative.hpp"
#include "text/read/names.hpp"

namespace antideriv::detail {

/// The integrand on one stretch of the range, with from < to.
struct Segment {
  ExactSum sum;
  Extended from, to;
  bool is_half_line = false;          ///< The sum holds only for u >= 0.
  std::optional<Motion> motion = {};  ///< With it, the sum is a differentiated integrand.
  Preimages preimages = {};           ///< With it, the sum is in a substituted variable.
};

struct Integral {
  std::vector<Segment> segments;  ///< Two where a sum has fractional powers of a base that changes sign.
  bool is_reversed = false;
};

/// What the sums are for. In floating point, the bases beside a wave may be polynomials in any real power of
/// x. Only Arb takes a wave that is not linear.
enum class Engine { formula, floating_point, arb };

class WrittenIntegrand {
 public:
  WrittenIntegrand(std::string_view text, const Naming& naming);
  /// Another tree for the same text, in the variable of this name.
  [[nodiscard]] WrittenIntegrand with_tree(Expression tree, const std::string& variable) const;
  [[nodiscard]] const std::string& text() const { return text_; }

  [[nodiscard]] Integral over(const Extended& from, const Extended& to,
                              Engine engine = Engine::formula) const;
  /// The same for the derivative in a parameter, in which the limits have these derivatives.
  [[nodiscard]] Integral derivative_over(const std::string& parameter, const Extended& from,
                                         const Extended& to, const std::array<Exact, 2>& velocities,
                                         Engine engine) const;
  /// For an integrand with parameters: on the whole line if that can be had, and else where u > 0.
  [[nodiscard]] ExactSum with_parameters() const;
  /// For floating point, with parameters: several integrands in one variable, on the whole line or where u >=
  /// 0.
  static std::vector<Segment> in_one_variable(std::span<const WrittenIntegrand> integrands);
  [[nodiscard]] const Resolved& names() const { return names_; }

 private:
  std::string text_;
  Resolved names_;
};

Complex<Exact> read_constant(std::string_view text, const std::map<std::string, Exact>& values = {});
/// The derivative of a constant in one of the parameters.
Complex<Exact> read_derivative(std::string_view text, const std::map<std::string, Exact>& values,
                               const std::string& parameter);
Exact read_real(std::string_view text, const std::map<std::string, Exact>& values = {});
/// The sign of infinity in any of its spellings, and 0 for other text.
int infinite_sign(std::string_view text);
/// A real constant, or infinity.
Extended read_limit(std::string_view text, const std::map<std::string, Exact>& values = {});

}  // namespace antideriv::detail
