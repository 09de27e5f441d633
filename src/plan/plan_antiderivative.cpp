#include "plan/plan_antiderivative.hpp"

#include "plan/block.hpp"

namespace antideriv::detail {
namespace {

struct ModelIntegrand : Integrable<double, SumModel<double>> {
  explicit ModelIntegrand(const SumModel<double>& model) : Integrable([&] { return model; }) {}
};

constexpr Fault outside_range{Status::domain, "the point is outside the prepared range"};

std::vector<InputColumn> shared_columns(const std::vector<double>& numbers) {
  std::vector<InputColumn> columns;
  columns.reserve(numbers.size() + 1);
  for (const double& number : numbers) columns.push_back({&number, 0});
  return columns;
}

}  // namespace

PlanAntiderivative::PlanAntiderivative(const Plan& plan, std::vector<double> inputs)
    : inputs_(std::move(inputs)) {
  if (!plan.text().factors.empty()) throw Error(Status::unsupported, "a family has no antiderivative");
  const Job job;
  const std::vector<InputColumn> columns = shared_columns(inputs_);
  PlanBlock block(plan, job, columns, true);
  Result<double> whole;
  block.run(0, 1, {&whole, 1});
  raise_if(whole.fault);
  if (const SumModel<double>* model = block.model()) {
    limits_ = block.limits();
    fitted_ = ModelIntegrand(*model).try_antiderivative(limits_[0], limits_[1]);
    if (fitted_) return;
  }
  limits_ = TextRow(plan.text(), job).limits(columns, 0);
  PlanText text = plan.text();
  text.limits[1].clear();
  inputs_.back() = limits_[1];
  open_.emplace(std::move(text));
}

FirstFailure PlanAntiderivative::by_fit(bool is_inverse, InputColumn points, const OutputTable& out) const {
  return fill_rows(out, 1, [&]() -> BlockWork {
    return [&, numbers = std::vector<double>(), reason = std::string()](
               std::size_t first, std::size_t count, std::span<Result<double>> results) mutable {
      const Antiderivative<double>& prepared = fitted_.value;
      numbers.resize(count);
      for (std::size_t i = 0; i < count; ++i) numbers[i] = points[first + i];
      const Status status =
          is_inverse ? prepared.try_inverse(numbers, numbers) : prepared.try_evaluate(numbers, numbers);
      // The fit's estimate is one of values.
      const double estimate = is_inverse ? not_a_number<double>() : fitted_.estimate;
      reason.clear();
      for (std::size_t i = 0; i < count; ++i) {
        results[i] = {numbers[i], estimate, Status::ok, Method::series, {}};
        if (!isnan(numbers[i])) continue;
        try {
          if (reason.empty())
            static_cast<void>(is_inverse ? prepared.inverse(points[first + i]) : prepared(points[first + i]));
        } catch (const Error& error) {
          reason = error.what();
        }
        results[i] = failure<double>({status, reason.c_str()});
      }
    };
  });
}

FirstFailure PlanAntiderivative::by_integrals(bool is_inverse, InputColumn points,
                                              const OutputTable& out) const {
  const Job job{is_inverse ? Job::Kind::inverse : Job::Kind::value};
  std::vector<InputColumn> columns = shared_columns(inputs_);
  if (!is_inverse) columns.pop_back();
  columns.push_back(points);
  const auto [low, high] = std::minmax(limits_[0], limits_[1]);
  return fill_rows(out, 1, [&, low = low, high = high]() -> BlockWork {
    return [&, low, high, block = std::make_shared<PlanBlock>(*open_, job, columns, false)](
               std::size_t first, std::size_t count, std::span<Result<double>> results) {
      block->run(first, count, results);
      for (std::size_t i = 0; i < count && !is_inverse; ++i) {
        if (!(low <= points[first + i] && points[first + i] <= high))
          results[i] = failure<double>(outside_range);
      }
    };
  });
}

FirstFailure PlanAntiderivative::run(bool is_inverse, InputColumn points, const OutputTable& out) const {
  return open_ ? by_integrals(is_inverse, points, out) : by_fit(is_inverse, points, out);
}

}  // namespace antideriv::detail
