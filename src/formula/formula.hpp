// A closed form while it is built. Like terms add up and powers of one base merge, so that what a
// substitution brings in cancels again.
#pragma once

#include <antideriv/integrand/term.hpp>
#include <antideriv/reduce/recurrence.hpp>
#include <functional>

#include "exact/wave.hpp"

namespace antideriv::detail {

/// The integral of the product times the wave from `start`, for the headers to evaluate.
struct WaveIntegral {
  Product<Exact> product;
  Wave<Exact> wave;
  Exact start;
  bool starts_beside = false;  ///< `start` is a pole, and the integral starts one unit from it towards x.
};

class Formula {
 public:
  enum class Kind { number, symbol, polynomial, sum, product, power, call, root_sum, root_of };

  Formula(const Exact& value = {});              // NOLINT(google-explicit-constructor)
  Formula(int whole) : Formula(Exact(whole)) {}  // NOLINT(google-explicit-constructor)

  static Formula imaginary_unit();
  /// The root that a root_sum runs over.
  static Formula bound_root();
  static Formula of(const Complex<Exact>& z);
  static Formula polynomial(const ExactPolynomial& polynomial, const std::string& variable);
  static Formula sum(const std::vector<Formula>& terms);
  static Formula product(const std::vector<Formula>& factors);
  static Formula call(const std::string& name, std::vector<Formula> arguments);
  static Formula root_sum(const ExactPolynomial& polynomial, const Formula& body);
  /// Real roots come first, in rising order.
  static Formula root_of(const ExactPolynomial& polynomial, int index);
  /// `named` as it is, or for C++ the integrals up to `end` that sum to it up to a constant.
  static Formula with_integrals(const Formula& named, std::vector<WaveIntegral> integrals,
                                const Formula& end);

  [[nodiscard]] Kind kind() const { return node_->kind; }
  /// A number's value, a product's coefficient, a power's exponent or a root's index.
  [[nodiscard]] const Exact& number() const { return node_->number; }
  [[nodiscard]] const std::string& name() const { return node_->name; }
  [[nodiscard]] const ExactPolynomial& polynomial() const { return node_->polynomial; }
  [[nodiscard]] const std::vector<Formula>& operands() const { return node_->operands; }
  [[nodiscard]] const std::vector<WaveIntegral>& integrals() const { return node_->integrals; }
  /// Equal for equal formulas; its length is a cheap measure of theirs.
  [[nodiscard]] const std::string& key() const { return node_->key; }
  [[nodiscard]] bool is_zero() const { return kind() == Kind::number && number().is_zero(); }
  [[nodiscard]] bool is_polynomial_in_x() const { return kind() == Kind::polynomial && name() != bound_name; }

  /// coefficient * prod base^exponent
  struct Powers {
    Exact coefficient = 1;
    std::vector<std::pair<Formula, Exact>> factors;
  };
  [[nodiscard]] Powers powers() const;
  [[nodiscard]] std::vector<Formula> terms() const;
  /// The same node over changed operands.
  [[nodiscard]] Formula mapped(const std::function<Formula(const Formula&)>& change) const;

  friend Formula operator+(const Formula& a, const Formula& b) { return sum({a, b}); }
  friend Formula operator*(const Formula& a, const Formula& b) { return product({a, b}); }
  friend Formula operator-(const Formula& a) { return a * -1; }
  friend Formula operator-(const Formula& a, const Formula& b) { return a + -b; }
  friend Formula operator/(const Formula& a, const Formula& b) { return a * raised(b, -1); }
  /// The principal value. A product is taken apart only for a whole exponent.
  friend Formula raised(const Formula& base, const Exact& exponent);

 private:
  static constexpr std::string_view bound_name = "@root";

  struct Node {
    Kind kind;
    Exact number;
    std::string name;
    ExactPolynomial polynomial;
    std::vector<Formula> operands;
    std::vector<WaveIntegral> integrals;
    std::string key;
  };

  explicit Formula(Node node);
  static Formula from(const Powers& powers);

  std::shared_ptr<const Node> node_;
};

Formula raised(const Formula& base, const Exact& exponent);

/// The value at a point. A symbolic power of zero is taken as zero; the verification shows where that is not
/// so.
Formula at_number(const Formula& formula, const Exact& x);

/// exp(i pi half_turns)
Formula unit_power(const Exact& half_turns);

/// The logarithm of a product of positive factors, up to a constant.
Formula logarithm(const Formula& product);

}  // namespace antideriv::detail
