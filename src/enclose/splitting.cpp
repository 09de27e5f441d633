#include "enclose/splitting.hpp"

namespace antideriv::detail {
namespace {

// Tuned for speed; the result does not depend on them.
constexpr double split_crossover = 18;
constexpr double run_length_factor = 1.2;
constexpr double max_leaf_bits = 900;
constexpr slong min_leaf_steps = 8;

/// What a run makes of each unit window: the window after it over `divisor`, and its terms' sum over
/// divisor * sum_divisor.
struct Run {
  struct Column {
    std::vector<Integer> window, sums;
  };
  std::vector<Column> columns;
  Integer divisor, sum_divisor;

  Run(std::size_t size, std::size_t parts)
      : columns(size, {std::vector<Integer>(size), std::vector<Integer>(parts)}) {}

  /// Row i of the matrix `member`, times a window.
  void apply(std::vector<Integer> Column::*member, std::size_t i, std::span<const Integer> window,
             Integer& result) const {
    fmpz_mul(result, (columns[0].*member)[i], window[0]);
    for (std::size_t j = 1; j < columns.size(); ++j) fmpz_addmul(result, (columns[j].*member)[i], window[j]);
  }
};

class Splitting {
 public:
  Splitting(StepEquation& next, const Summand& summand, std::size_t size)
      : next_(next), summand_(summand), size_(size), length_(size / next.parts()), newest_(next.parts()) {}

  /// The next 2^depth leaves of `steps` each.
  Run run(int depth, slong steps) {
    // Each level keeps its two halves, so that their memory serves again.
    halves_.assign(2 * static_cast<std::size_t>(depth), Run(size_, next_.parts()));
    Run whole(size_, next_.parts());
    fill(whole, static_cast<std::size_t>(depth), steps);
    return whole;
  }

 private:
  void fill(Run& run, std::size_t depth, slong steps) {
    if (depth == 0) return fill_leaf(run, steps);
    Run& first = halves_[2 * depth - 2];
    Run& second = halves_[2 * depth - 1];
    fill(first, depth - 1, steps);
    fill(second, depth - 1, steps);
    fmpz_mul(factor_, second.divisor, second.sum_divisor);
    for (std::size_t j = 0; j < size_; ++j) {
      InterruptScope::poll();
      const Run::Column& before = first.columns[j];
      Run::Column& after = run.columns[j];
      for (std::size_t i = 0; i < size_; ++i)
        second.apply(&Run::Column::window, i, before.window, after.window[i]);
      for (std::size_t part = 0; part < next_.parts(); ++part) {
        second.apply(&Run::Column::sums, part, before.window, term_);
        fmpz_mul(after.sums[part], term_, first.sum_divisor);
        fmpz_addmul(after.sums[part], before.sums[part], factor_);
      }
    }
    fmpz_mul(run.divisor, first.divisor, second.divisor);
    fmpz_mul(run.sum_divisor, first.sum_divisor, second.sum_divisor);
  }

  void fill_leaf(Run& run, slong steps) {
    fmpz_one(run.divisor);
    fmpz_one(run.sum_divisor);
    for (std::size_t j = 0; j < size_; ++j) {
      for (std::size_t i = 0; i < size_; ++i) fmpz_set_ui(run.columns[j].window[i], i == j ? 1 : 0);
      for (Integer& sum : run.columns[j].sums) fmpz_zero(sum);
    }
    for (slong k = 0; k < steps; ++k, next_.advance()) {
      add_term(run);
      for (Run::Column& column : run.columns) {
        for (std::size_t part = 0; part < next_.parts(); ++part)
          next_.apply(column.window, part, newest_[part]);
        push_front(column.window, newest_);
        for (std::size_t newest = 0; newest < size_; newest += length_) {
          for (std::size_t i = newest + 1; i < newest + length_; ++i)
            fmpz_mul(column.window[i], column.window[i], next_.divisor());
        }
      }
      fmpz_mul(run.divisor, run.divisor, next_.divisor());
    }
  }

  // Leaves the sums over the divisors that hold after this step.
  void add_term(Run& run) {
    const bool is_skipped = summand_.is_even_only && next_.index() % 2 == 1;
    factor_ = next_.divisor();
    if (fmpz_is_one(summand_.first_divisor) != 0 && fmpz_is_one(summand_.stride) != 0) {
      fmpz_set(weight_, next_.lead());  // The term's divisor, k + 1, is in the step's.
    } else if (!is_skipped) {
      fmpz_set(term_, summand_.first_divisor);
      fmpz_addmul_ui(term_, summand_.stride, static_cast<ulong>(next_.index()));
      fmpz_mul(weight_, run.sum_divisor, factor_);
      fmpz_mul(factor_, factor_, term_);
      fmpz_mul(run.sum_divisor, run.sum_divisor, term_);
    }
    for (Run::Column& column : run.columns) {
      for (std::size_t part = 0; part < next_.parts(); ++part) {
        fmpz_mul(column.sums[part], column.sums[part], factor_);
        if (is_skipped) continue;
        inner_product(summand_.numerator, std::span(column.window).subspan(part * length_), term_);
        fmpz_addmul(column.sums[part], term_, weight_);
      }
    }
  }

  StepEquation& next_;
  const Summand& summand_;
  std::size_t size_;
  std::size_t length_;  // Of each part of a window.
  std::vector<Run> halves_;
  std::vector<Integer> newest_;
  Integer factor_, weight_, term_;
};

}  // namespace

void inner_product(std::span<const Integer> a, std::span<const Integer> b, Integer& sum) {
  fmpz_mul(sum, b[0], a[0]);
  for (std::size_t i = 1; i < a.size(); ++i) fmpz_addmul(sum, b[i], a[i]);
}

bool SplitRuns::try_split_run(FixedPointSeries& series, const Summand& summand, std::vector<Integer>& sums) {
  // A product of matrices costs size^3 products, and a single step size short ones.
  const auto size = static_cast<double>(series.window.size());
  const auto bits = static_cast<double>(series.bits_left());
  const double step_bits = static_cast<double>(fmpz_bits(series.next.lead())) + std::log2(bits + 2);
  if (bits < split_crossover * size * size * size * step_bits || series.has_converged()) return false;
  auto steps = static_cast<slong>(run_length_factor * bits / size / step_bits);
  int depth = 0;
  for (; static_cast<double>(steps) * step_bits > max_leaf_bits && steps > min_leaf_steps; steps /= 2)
    ++depth;

  const Run run = Splitting(series.next, summand, series.window.size()).run(depth, steps);
  slong twos = 0;
  const double significand = fmpz_get_d_2exp(&twos, run.divisor);
  excess_bits_ += static_cast<double>(twos) + std::log2(std::abs(significand));
  const auto shift = static_cast<ulong>(std::max(excess_bits_ - 0.01, 0.0));
  excess_bits_ -= static_cast<double>(shift);

  Stage stage{std::exchange(sums, std::vector<Integer>(sums.size())), sums, run.divisor, shift};
  for (std::size_t part = 0; part < sums.size(); ++part) {
    run.apply(&Run::Column::sums, part, series.window, stage.terms[part]);
    fmpz_tdiv_q(stage.terms[part], stage.terms[part], run.sum_divisor);
  }
  stages_.push_back(std::move(stage));
  std::vector<Integer> window(series.window.size());
  for (std::size_t i = 0; i < window.size(); ++i) {
    run.apply(&Run::Column::window, i, series.window, window[i]);
    fmpz_tdiv_q_2exp(window[i], window[i], shift);
  }
  series.window = std::move(window);
  return true;
}

void SplitRuns::unwind(std::vector<Integer>& sums) const {
  for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
    for (std::size_t part = 0; part < sums.size(); ++part) {
      Integer& sum = sums[part];
      fmpz_mul_2exp(sum, sum, stage->shift);
      fmpz_add(sum, sum, stage->terms[part]);
      fmpz_tdiv_q(sum, sum, stage->divisor);
      fmpz_add(sum, sum, stage->before[part]);
    }
  }
}

}  // namespace antideriv::detail
