#include "plan/pattern_run.hpp"

#include <antideriv/evaluate/models/sweep.hpp>

namespace antideriv::detail {
namespace {

// A derivative's shares may be this much larger than it and the value; each has an error of a few ulp.
constexpr double max_share_cancellation = 32;

}  // namespace

RoundedRows RoundedRows::subset(std::span<const std::size_t> rows) const {
  RoundedRows chosen{rows.size(), std::vector<RoundedColumn>(columns.size())};
  for (std::size_t j = 0; j < columns.size(); ++j) {
    const RoundedColumn& own = columns[j];
    if (own.high.size() <= 1) {
      chosen.columns[j] = own;
      continue;
    }
    for (const std::size_t row : rows) {
      chosen.columns[j].high.push_back(own.high[row]);
      if (!own.low.empty()) chosen.columns[j].low.push_back(own.low[row]);
    }
  }
  return chosen;
}

PatternRun::PatternRun(const Pattern& pattern, const Job& job)
    : pattern_(pattern), job_(job), model_(pattern.model) {
  for (const std::size_t input : job.derivatives) {
    if (!pattern.shares[input]) continue;
    for (const Pattern::Share& share : *pattern.shares[input]) wanted_.push_back(share.number);
  }
  std::sort(wanted_.begin(), wanted_.end());
  wanted_.erase(std::unique(wanted_.begin(), wanted_.end()), wanted_.end());
}

const SumModel<double>& PatternRun::model_at(const RoundedRows& rows, std::size_t row) {
  const auto column = [&](int number) -> const RoundedColumn& {
    return rows.columns[static_cast<std::size_t>(number)];
  };
  for (FloatTerm<double>& term : model_.terms.terms) {
    for (auto& node : term.nodes) {
      int number = node.origin.first;
      for (double& coefficient : node.coefficients) coefficient = column(number++)[row];
      node.exponent = snap_to_whole(column(number).twofold(row));
    }
  }
  for (WrittenWave<double>& wave : model_.waves) {
    wave.slope = column(wave.number)[row];
    wave.offset = column(wave.number + 1)[row];
  }
  auto& variable = model_.terms.variable;
  variable.offset = rows.columns[pattern_.variable(0)][row];
  variable.slope = rows.columns[pattern_.variable(1)][row];
  variable.power = rows.columns[pattern_.variable(2)].twofold(row);
  model_.finish();
  return model_;
}

bool PatternRun::fits_sweep(const RoundedRows& rows) const {
  for (std::size_t j = 0; j < pattern_.value_columns; ++j) {
    const bool shapes_pattern = pattern_.columns[j].is_exponent || j >= pattern_.variable(0);
    if (shapes_pattern && !rows.columns[j].is_shared()) return false;
  }
  return rows.count > 1;
}

void PatternRun::by_sweep(const RoundedRows& rows, const Request<double>& request,
                          std::span<Result<double>> results) {
  const auto view = [](const RoundedColumn& column) {
    return column.is_shared() ? Column<double>(column[0]) : Column<double>(column.high);
  };
  std::vector<std::size_t> numbers;
  std::vector<Column<double>> columns;
  for (std::size_t j = 0; j < pattern_.limit(2); ++j) {
    if (j < pattern_.limit(0) && rows.columns[j].is_shared()) continue;
    if (j < pattern_.limit(0)) numbers.push_back(j);
    columns.push_back(view(rows.columns[j]));
  }
  if (job_.kind == Job::Kind::complex_value) {
    std::vector<ComplexResult<double>> values(rows.count);
    SweepRun<double, SumModel<double>, ComplexResult<double>, std::complex<double>, true>(
        model_at(rows, 0), numbers, columns, values, 1, request)
        .values();
    for (std::size_t i = 0; i < results.size(); ++i)
      results[i] = part_of(values[i % rows.count], i >= rows.count);
    return;
  }
  SweepRun<double, SumModel<double>, Result<double>, double, true> sweep(
      model_at(rows, 0), numbers, columns, results, results.size() / rows.count, request);
  if (job_.kind == Job::Kind::gradient) {
    sweep.gradients(wanted_);
  } else if (job_.kind == Job::Kind::inverse) {
    sweep.inverses(view(rows.columns.back()));
  } else if (pattern_.members.size() > 0) {
    sweep.members(pattern_.members);
  } else {
    sweep.values();
  }
}

void PatternRun::on_row(const RoundedRows& rows, std::size_t row, const Request<double>& request,
                        std::span<Result<double>> results) {
  const SumModel<double>& model = model_at(rows, row);
  const double from = rows.columns[pattern_.limit(0)][row];
  const double to = rows.columns[pattern_.limit(1)][row];
  const auto integral_to = [&](double x) {
    return integrate_model<double, double, true>(model, from, x, request);
  };
  std::size_t item = 0;
  const auto put = [&](const Result<double>& result) { results[row + rows.count * item++] = result; };
  if (job_.kind == Job::Kind::gradient) {
    item = 1;
    results[row] = gradient_of_model<double, double>(model, from, to, request, wanted_, put);
  } else if (job_.kind == Job::Kind::inverse) {
    put(search_limit(from, to, rows.columns.back()[row], integral_to));
  } else if (job_.kind == Job::Kind::complex_value) {
    const auto result = integrate_model<double, std::complex<double>, true>(model, from, to, request);
    for (const bool is_imaginary : {false, true}) put(part_of(result, is_imaginary));
  } else if (pattern_.members.size() > 0) {
    std::vector<Result<double>> members(pattern_.members.size());
    pattern_.members.integrate<double, Result<double>>(model, from, to, members, request);
    for (const Result<double>& member : members) put(member);
  } else {
    put(integral_to(to));
  }
}

void PatternRun::apply_chain_rule(const RoundedRows& rows, std::span<Result<double>> results) const {
  std::copy_n(in_numbers_.begin(), rows.count, results.begin());
  std::vector<double> sizes;
  for (std::size_t d = 0; d < job_.derivatives.size(); ++d) {
    const std::span<Result<double>> sums = results.subspan((d + 1) * rows.count, rows.count);
    const std::optional<std::vector<Pattern::Share>>& shares = pattern_.shares[job_.derivatives[d]];
    std::fill(sums.begin(), sums.end(), shares ? Result<double>() : failure<double>(needs_text));
    sizes.assign(rows.count, 0);
    for (const auto& [number, factor] : shares ? std::span(*shares) : std::span<const Pattern::Share>()) {
      const auto place =
          static_cast<std::size_t>(std::find(wanted_.begin(), wanted_.end(), number) - wanted_.begin());
      for (std::size_t row = 0; row < rows.count; ++row) {
        const Result<double>& own = in_numbers_[(place + 1) * rows.count + row];
        const double weight = rows.columns[factor][row];
        sums[row].value += own.value * weight;
        sums[row].estimate += (own.estimate + 0x1p-52 * abs(own.value)) * abs(weight);
        sizes[row] += abs(own.value * weight);
      }
    }
    for (std::size_t row = 0; row < rows.count; ++row) {
      if (!results[row]) {
        sums[row] = results[row];
      } else if (!isfinite(sums[row].value) ||
                 sizes[row] > max_share_cancellation * max(abs(sums[row].value), abs(results[row].value))) {
        sums[row] = failure<double>(needs_text);
      }
    }
  }
}

void PatternRun::run(const RoundedRows& rows, const Request<double>& request,
                     std::span<Result<double>> results) {
  const bool is_gradient = job_.kind == Job::Kind::gradient;
  if (is_gradient) in_numbers_.resize((wanted_.size() + 1) * rows.count);
  const std::span<Result<double>> own = is_gradient ? in_numbers_ : results;
  if (fits_sweep(rows)) {
    by_sweep(rows, request, own);
  } else {
    for (std::size_t row = 0; row < rows.count; ++row) {
      if (row > 0) InterruptScope::poll();
      on_row(rows, row, request, own);
    }
  }
  if (is_gradient) apply_chain_rule(rows, results);
}

}  // namespace antideriv::detail
