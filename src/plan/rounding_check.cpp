#include "plan/rounding_check.hpp"

namespace antideriv::detail {
namespace {

using Group = Pattern::Group;

// The relative error of the integrand that a term's rounded numbers may cause without a trial.
constexpr double harmless_error = 128 * 0x1p-52;
// Relative steps: one that rounds to an ulp, and one far beyond the rounding.
constexpr double ulp_step = 0x1.4p-53;
constexpr double long_step = 0x1p-36;

class RoundingCheck {
 public:
  RoundingCheck(const Pattern& pattern, const Job& job, PatternRun& run, const RoundedRows& rows,
                const Request<double>& request, std::span<Result<double>> results)
      : pattern_(pattern), job_(job), run_(run), rows_(rows), request_(request), results_(results) {
    // A limit on a root has to stay on it when the root moves.
    request_.limit_epsilon *= 4;
  }

  void check(const Group& group) {
    const auto columns = std::span(rows_.columns).subspan(group.first, group.count);
    if (std::all_of(columns.begin(), columns.end(), [](const RoundedColumn& own) { return own.low.empty(); }))
      return;
    if (changes_.empty()) start();
    std::array<std::vector<std::size_t>, 2> by_side;  // For y > 0 and y < 0.
    std::vector<std::size_t> failed;
    for (std::size_t row = 0; row < rows_.count; ++row) {
      const double error = relative_error(group, row);
      const bool is_harmless = error * static_cast<double>(pattern_.longest_term) <= harmless_error;
      if (is_harmless) errors_[row] += error;
      // Poles of several terms cancel only if their coefficients are exact.
      if (has_failed_[row] != 0 && error != 0 && pattern_.model.terms.terms.size() > 1)
        has_failed_[row] = cancels;
      if (is_harmless) continue;
      if (has_failed_[row] != 0) failed.push_back(row);
      by_side[0].push_back(row);
      if (group.count > 1 && ranges_[row].has_negative) by_side[1].push_back(row);
    }
    for (const int side : {1, -1}) {
      try_moved(group, by_side[side > 0 ? 0 : 1], ulp_step, side, request_);
      for (const double step : {long_step, -long_step}) {
        if (side > 0 || group.count > 1) try_moved(group, failed, step, side, request_);
      }
    }
    Request<double> merging = request_;
    merging.resolution.is_exact = false;
    try_moved(group, failed, 0, 1, merging);
  }

  void finish() {
    const bool shares_scale = job_.kind == Job::Kind::gradient || job_.kind == Job::Kind::complex_value;
    for (std::size_t start = 0; start < changes_.size(); start += rows_.count) {
      for (std::size_t row = 0, i = start; row < rows_.count; ++row, ++i) {
        Result<double>& result = results_[i];
        const double size =
            max(abs(result.value), shares_scale && results_[row] ? abs(results_[row].value) : 0.0);
        const bool is_spoilt =
            result ? !(changes_[i] <= allowed_change(size, result.estimate))
                   : changes_[i] != 0 || (has_failed_[row] == cancels && result.status == Status::divergent);
        if (is_spoilt) {
          result = failure<double>(needs_text);
        } else {
          // The estimate is at least half an ulp of the scale, which the value may be far below.
          result.estimate += changes_[i] + errors_[row] * max(size, result.estimate / harmless_error);
        }
      }
    }
  }

 private:
  static constexpr char cancels = 2;

  struct Range {
    double largest_x, largest_y;
    bool has_negative;
  };

  void start() {
    changes_.assign(results_.size(), 0);
    errors_.assign(rows_.count, 0);
    has_failed_.assign(rows_.count, 0);
    for (std::size_t start = 0; start < results_.size(); start += rows_.count) {
      for (std::size_t row = 0; row < rows_.count; ++row) {
        const Status status = results_[start + row].status;
        if (status == Status::divergent || status == Status::domain) has_failed_[row] = 1;
      }
    }
    ranges_.resize(rows_.count);
    const auto columns = std::span(rows_.columns).subspan(pattern_.limit(0));
    for (std::size_t row = 0; row < rows_.count; ++row) {
      const double from = columns[0][row], to = columns[1][row];
      const double offset = columns[2][row], slope = columns[3][row], power = columns[4][row];
      const double first = offset + slope * from, second = offset + slope * to;
      const double u = max(abs(first), abs(second));
      ranges_[row] = {max(abs(from), abs(to)),
                      power == 1   ? u
                      : power == 2 ? u * u
                                   : std::pow(u, power),
                      min(first, second) < 0 && pattern_.model.terms.variable.sign_below_zero < 0};
    }
  }

  // A bound on the integrand's relative change over the whole range; infinite or NaN if there is none.
  [[nodiscard]] double relative_error(const Group& group, std::size_t row) const {
    const RoundedColumn* c = &rows_.columns[group.first];
    bool is_rounded = false;
    for (std::size_t k = 0; k < group.count; ++k) is_rounded = is_rounded || c[k].rest(row) != 0;
    if (!is_rounded) return 0;
    if (group.kind == Group::Kind::offset) return abs(c->rest(row));
    if (group.kind == Group::Kind::slope) return abs(c->rest(row)) * ranges_[row].largest_x;
    if (group.kind != Group::Kind::base) return HUGE_VAL;
    // If the terms that may oppose c_0 are at most N, the sum of all sizes is at most (|c_0| + N) / (|c_0| -
    // N) |B|.
    const double first = c[0][row];
    double opposed = 0;
    for (std::size_t k = group.count; k-- > 1;) {
      const bool may_oppose = !(c[k][row] * first > 0) || (k % 2 == 1 && ranges_[row].has_negative);
      if (may_oppose) opposed += abs(c[k][row]);
      if (opposed != 0) opposed *= ranges_[row].largest_y;
    }
    if (!(opposed < abs(first))) return HUGE_VAL;
    // A derivative or a member has the base to a further power.
    const double power = abs(rows_.columns[group.exponent][row]) + group.largest_shift +
                         (job_.kind == Job::Kind::gradient ? 1 : 0);
    return 0x1p-53 * power * (opposed == 0 ? 1 : (abs(first) + opposed) / (abs(first) - opposed));
  }

  // Moves the group's rounded numbers so that, on one side of y = 0, all change the base the same way.
  void try_moved(const Group& group, const std::vector<std::size_t>& chosen, double step, int side,
                 const Request<double>& request) {
    if (chosen.empty()) return;
    RoundedRows moved = rows_.subset(chosen);
    for (std::size_t k = 0; k < group.count; ++k) {
      RoundedColumn& column = moved.columns[group.first + k];
      for (std::size_t i = 0; i < column.low.size(); ++i) {
        if (column.low[i] != 0) column.high[i] += abs(column.high[i]) * step * (k % 2 == 1 ? side : 1);
      }
    }
    const std::size_t width = results_.size() / rows_.count;
    std::vector<Result<double>> others(width * chosen.size());
    run_.run(moved, request, others);
    for (std::size_t item = 0; item < width; ++item) {
      for (std::size_t i = 0; i < chosen.size(); ++i) {
        const std::size_t place = item * rows_.count + chosen[i];
        const Result<double>& other = others[item * chosen.size() + i];
        if (!results_[place]) {
          if (other.status != results_[place].status) changes_[place] = HUGE_VAL;
        } else if (step == ulp_step && other.value != results_[place].value) {
          changes_[place] += abs(other.value - results_[place].value);
        }
      }
    }
  }

  const Pattern& pattern_;
  const Job& job_;
  PatternRun& run_;
  const RoundedRows& rows_;
  Request<double> request_;
  std::span<Result<double>> results_;
  std::vector<double> changes_;  // Of each item in the trials.
  std::vector<double> errors_;   // Of each row's integrand, by the groups that needed no trial.
  std::vector<char> has_failed_;
  std::vector<Range> ranges_;
};

}  // namespace

void check_rounding(const Pattern& pattern, const Job& job, PatternRun& run, const RoundedRows& rows,
                    const Request<double>& request, std::span<Result<double>> results) {
  RoundingCheck check(pattern, job, run, rows, request, results);
  for (const Group& group : pattern.groups) check.check(group);
  check.finish();
}

}  // namespace antideriv::detail
