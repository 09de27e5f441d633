#include "plan/block.hpp"

#include "plan/rounding_check.hpp"

namespace antideriv::detail {

PlanBlock::PlanBlock(const Plan& plan, const Job& job, std::span<const InputColumn> inputs,
                     bool stops_at_failure)
    : plan_(plan), job_(job), inputs_(inputs), stops_at_failure_(stops_at_failure), text_(plan.text(), job) {
  if (plan.pattern() == nullptr) return;
  numbers_.emplace(plan.pattern()->program);
  run_.emplace(*plan.pattern(), job);
}

std::vector<std::size_t> PlanBlock::rows_outside_pattern() const {
  const Pattern& pattern = *plan_.pattern();
  std::vector<std::size_t> outside;
  const auto add_where = [&](bool is_shared, auto is_outside) {
    for (std::size_t row = 0; row < rows_.count && (!is_shared || is_outside(0)); ++row) {
      if (is_outside(row)) outside.push_back(row);
    }
  };
  for (std::size_t j = 0; j < pattern.value_columns; ++j) {
    const RoundedColumn& column = rows_.columns[j];
    const double largest =
        j == pattern.limit(0) || j == pattern.limit(1) ? HUGE_VAL : std::numeric_limits<double>::max();
    add_where(column.is_shared(), [&](std::size_t row) { return !(abs(column[row]) <= largest); });
  }
  const auto own = std::span(rows_.columns).subspan(pattern.limit(0));
  const RoundedColumn &offset = own[2], &slope = own[3], &power = own[4];
  add_where(!pattern.is_half_line && power.is_shared(), [&](std::size_t row) {
    const auto is_below_zero = [&](const RoundedColumn& x) {
      return std::fma(slope[row], x[row], offset[row]) < 0;
    };
    return !(power[row] > 0) || (pattern.is_half_line && (offset.rest(row) != 0 || slope.rest(row) != 0 ||
                                                          is_below_zero(own[0]) || is_below_zero(own[1])));
  });
  return outside;
}

void PlanBlock::by_pattern(std::size_t first, std::size_t count, std::span<Result<double>> results) {
  const Pattern& pattern = *plan_.pattern();
  const std::size_t columns =
      job_.kind == Job::Kind::gradient ? pattern.columns.size() : pattern.value_columns;
  rows_.count = count;
  rows_.columns.resize(columns + 1);
  numbers_->start(inputs_, first, count);
  for (std::size_t j = 0; j < columns; ++j)
    numbers_->round(pattern.columns[j].slot, pattern.columns[j].is_exponent ? 1 : 0, rows_.columns[j]);
  if (job_.kind == Job::Kind::inverse) numbers_->read(plan_.text().goal_input(), rows_.columns.back().high);

  const Request<double> request{{.principal_value = job_.principal_value},
                                {epsilon<double>(), pattern.has_rounded_roots}};
  const auto run_checked = [&](const RoundedRows& rows, std::span<Result<double>> answers) {
    run_->run(rows, request, answers);
    check_rounding(pattern, job_, *run_, rows, request, answers);
  };
  const std::vector<std::size_t> outside = rows_outside_pattern();
  if (outside.empty()) return run_checked(rows_, results);

  std::fill(results.begin(), results.end(), failure<double>(needs_text));
  std::vector<std::size_t> inside(count);
  std::iota(inside.begin(), inside.end(), 0);
  for (const std::size_t row : outside) inside[row] = count;
  std::erase(inside, count);
  if (inside.empty()) return;
  std::vector<Result<double>> answers(results.size() / count * inside.size());
  run_checked(rows_.subset(inside), answers);
  for (std::size_t i = 0; i < answers.size(); ++i)
    results[i / inside.size() * count + inside[i % inside.size()]] = answers[i];
}

void PlanBlock::run(std::size_t first, std::size_t count, std::span<Result<double>> results) {
  text_.forget();
  if (run_) {
    by_pattern(first, count, results);
  } else {
    std::fill(results.begin(), results.end(), failure<double>(needs_text));
  }
  if (std::all_of(results.begin(), results.end(), [](const Result<double>& result) { return bool(result); }))
    return;
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t item = 0; item * count < results.size(); ++item) {
      Result<double>& result = results[item * count + row];
      if (result.status == Status::unsupported || result.status == Status::limit) {
        InterruptScope::poll();
        result = text_.item(inputs_, first + row, item);
        has_used_text_ = true;
      }
      if (!result && stops_at_failure_) return;
    }
  }
}

std::array<double, 2> PlanBlock::limits() const {
  return {rows_.columns[plan_.pattern()->limit(0)][0], rows_.columns[plan_.pattern()->limit(1)][0]};
}

const SumModel<double>* PlanBlock::model() {
  return has_used_text_ ? nullptr : &run_->model_at(rows_, 0);
}

}  // namespace antideriv::detail
