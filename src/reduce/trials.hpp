// Tests formulas with parameters: at seeded draws of every sign, their differences are compared with a
// quadrature of the integrand as written, between its real roots and across those at which it is bounded.
#pragma once

#include <deque>
#include <random>

#include "exact/normal_form.hpp"
#include "formula/program.hpp"
#include "text/read/names.hpp"

namespace antideriv::detail {

enum class Outcome { passes, fails, unknown };

class Trials {
 public:
  /// One stretch of x at one draw.
  struct Trial {
    std::size_t draw;
    std::size_t point;           ///< It runs from this point of the draw to the next.
    std::optional<double> root;  ///< The one that it crosses. It counts if the integrand is bounded there.
  };

  Trials(const Resolved& names, const ExactSum& sum);

  /// The slot of a formula or of a condition.
  Program::Slot add(const Expression& tree) { return program_.add(tree, variable_); }
  [[nodiscard]] bool has_variable(Program::Slot slot) const { return program_.has_variable(slot); }

  /// The trials of the draw with this number, which is made if it is new.
  const std::vector<Trial>& of_draw(std::size_t draw);
  /// Whether a condition without the variable is positive there, which is far cheaper to find than its
  /// trials.
  bool holds_at(std::size_t draw, Program::Slot condition);
  [[nodiscard]] std::size_t parameter_count() const { return parameters_.size(); }

  Outcome outcome(const Trial& trial, Program::Slot formula);
  /// 1 or -1 if the condition is real and has that sign throughout, and else 0.
  int sign(const Trial& trial, Program::Slot condition);
  [[nodiscard]] bool is_real(const Trial& trial);
  /// The share of the parameters that are positive.
  [[nodiscard]] double positive_share(const Trial& trial) const { return draws_[trial.draw].positive_share; }

 private:
  struct Reference {
    std::complex<double> integral;
    double scale = 0;
  };

  struct Draw {
    Evaluation evaluation;
    std::map<std::string, double> parameters;
    double positive_share = 0;
    std::vector<double> points = {};
    std::vector<Trial> trials = {};
    std::map<std::pair<Program::Slot, std::size_t>, ComplexBall> values = {};
    std::map<std::pair<Program::Slot, std::size_t>, Outcome> outcomes = {};
    std::map<std::pair<Program::Slot, std::size_t>, int> signs = {};
  };

  double uniform(double low, double high);
  void add_draw();
  void add_trials(Draw& draw, std::size_t number);
  std::vector<double> real_roots(Draw& draw) const;
  bool is_bounded(Draw& draw, double root, double margin) const;
  Reference quadrature(const Trial& trial, double tolerance);
  Outcome compare(const Trial& trial, Program::Slot formula);
  Outcome compare_derivative(const Trial& trial, Program::Slot formula);

  Program program_;
  std::string variable_;
  std::vector<std::string> parameters_;
  Program::Slot integrand_, offset_, slope_, power_;
  std::vector<std::pair<Program::Slot, int>> roots_;  // Each is a root in this power of y.
  std::mt19937_64 random_;
  std::vector<std::uint64_t> sign_patterns_;
  std::deque<Draw> draws_;
};

}  // namespace antideriv::detail
