#include "plan/function_rows.hpp"

#include <antideriv/special/arrays.hpp>
#include <antideriv/special/derivatives/results.hpp>

#include "plan/pattern_run.hpp"
#include "text/read/function_call.hpp"

namespace antideriv::detail {
namespace {

constexpr Fault complex_parameter{Status::unsupported, "the parameters must be real"};

/// Value is double or std::complex<double>.
template <class Value>
class FunctionBlock {
  static constexpr bool is_complex = !std::same_as<Value, double>;
  using Answer = Result<double, Value>;

 public:
  FunctionBlock(const FunctionJob& job, std::optional<EllipticFunction> elliptic,
                std::span<const InputColumn> inputs)
      : job_(job), elliptic_(elliptic), inputs_(inputs), arguments_(inputs.size() / (is_complex ? 2 : 1)) {}

  void operator()(std::size_t first, std::size_t count, std::span<Result<double>> results) {
    if constexpr (is_complex) {
      answers_.resize(count);
      fill(first, answers_);
      for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t j = 0; !elliptic_ && j <= arguments_.size() / 2; ++j) {
          if (argument(j, first + i).imag() != 0) answers_[i] = failure<double, Value>(complex_parameter);
        }
        results[i] = part_of(answers_[i], false);
        results[count + i] = part_of(answers_[i], true);
      }
    } else {
      fill(first, results);
    }
  }

 private:
  [[nodiscard]] Value argument(std::size_t j, std::size_t row) const {
    if constexpr (is_complex) {
      return {inputs_[2 * j][row], inputs_[2 * j + 1][row]};
    } else {
      return inputs_[j][row];
    }
  }

  void fill(std::size_t first, std::span<Answer> answers) {
    std::vector<CheckedColumn<double, is_complex>> columns;
    std::vector<const NumberColumn<double>*> views;
    columns.reserve(arguments_.size());
    views.reserve(arguments_.size());
    for (std::size_t j = 0; j < arguments_.size(); ++j) {
      if (answers.size() == 1 || inputs_[is_complex ? 2 * j : j].stride == 0) {
        views.push_back(&columns.emplace_back(argument(j, first)));
        continue;
      }
      arguments_[j].resize(answers.size());
      for (std::size_t i = 0; i < answers.size(); ++i) arguments_[j][i] = argument(j, first + i);
      views.push_back(&columns.emplace_back(arguments_[j]));
    }
    FunctionArray<Answer> array(views, answers);
    elliptic_ ? array.elliptic(*elliptic_) : array.lauricella();
    for (std::size_t i = 0; job_.derivative && i < answers.size(); ++i) {
      InterruptScope::poll();
      std::vector<Complex<double>> z(arguments_.size());
      for (std::size_t j = 0; j < z.size(); ++j) z[j] = to_working<double>(argument(j, first + i));
      if (answers[i]) answers[i] = derivative_result<Answer, double>(elliptic_, z, *job_.derivative);
    }
  }

  const FunctionJob& job_;
  std::optional<EllipticFunction> elliptic_;
  std::span<const InputColumn> inputs_;
  std::vector<std::vector<Value>> arguments_;
  std::vector<Answer> answers_;
};

}  // namespace

FirstFailure run_function(const FunctionJob& job, std::span<const InputColumn> inputs,
                          const OutputTable& out) {
  const std::size_t parts = job.is_complex ? 2 : 1;
  const std::optional<EllipticFunction> elliptic = function_named(job.name, inputs.size() / parts);
  if (job.derivative >= inputs.size() / parts)
    throw Error(Status::domain, "the function has no argument with this index");
  return fill_rows(out, parts, [&]() -> BlockWork {
    if (job.is_complex) return FunctionBlock<std::complex<double>>(job, elliptic, inputs);
    return FunctionBlock<double>(job, elliptic, inputs);
  });
}

}  // namespace antideriv::detail
