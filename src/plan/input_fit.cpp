#include "plan/input_fit.hpp"

#include <numbers>

#include "plan/block.hpp"

namespace antideriv::detail {
namespace {

// A piece is sampled at cos(j pi / 24), and the nine coefficients that it drops show its error.
constexpr std::size_t fit_order = 24, fit_samples = fit_order + 1;
// With this many rows for each piece that is tried, failed fits add at most a fifth to the work.
constexpr std::size_t least_rows_per_piece = 256, least_fitted_rows = 8 * least_rows_per_piece;
constexpr std::size_t surveyed_rows = 1024;
// Relative to the least sample.
constexpr double max_fit_growth = 4, max_fit_tail = 16 * 0x1p-52, max_fit_estimate = 300 * 0x1p-52;
constexpr double lebesgue_constant = 3;

double chebyshev_node(std::size_t j) {
  static const auto nodes = [] {
    std::array<double, 2 * fit_order> table{};
    for (std::size_t k = 0; k < table.size(); ++k)
      table[k] = static_cast<double>(std::cos(std::numbers::pi_v<long double> * k / fit_order));
    return table;
  }();
  return nodes[j % nodes.size()];
}

// Some of the rows' finite values, rising.
std::vector<double> survey_of(InputColumn given, std::size_t rows) {
  std::vector<double> survey;
  for (std::size_t k = 0; k < surveyed_rows; ++k) {
    if (const double x = given[k * (rows - 1) / (surveyed_rows - 1)]; std::abs(x) < 0x1p500)
      survey.push_back(x);
  }
  std::sort(survey.begin(), survey.end());
  return survey;
}

}  // namespace

bool InputFit::Piece::fit(std::span<const double> values, std::span<const double> estimates) {
  const double middle = values[fit_order / 2];
  double least = HUGE_VAL, largest = 0;
  for (const double value : values) {
    if (!(value / middle > 0)) return false;
    least = std::min(least, std::abs(value));
    largest = std::max(largest, std::abs(value));
  }
  if (largest > max_fit_growth * least || least < 0x1p-900 || least > 0x1p900) return false;
  double tail = 0;
  for (std::size_t k = 0; k <= fit_order; ++k) {
    double sum = 0;
    for (std::size_t j = 0; j <= fit_order; ++j)
      sum += (values[j] - middle) * chebyshev_node(j * k) * (j % fit_order == 0 ? 1 : 2);
    sum /= k % fit_order == 0 ? 2 * fit_order : fit_order;
    k <= degree ? coefficients[k] = sum : tail += std::abs(sum);
  }
  coefficients[0] += middle;
  estimate =
      tail + lebesgue_constant * *std::max_element(estimates.begin(), estimates.end()) + 0x1p-51 * largest;
  return tail <= max_fit_tail * least && estimate <= max_fit_estimate * least;
}

std::optional<InputFit> InputFit::of(const Plan& plan, const Job& job, std::span<const InputColumn> inputs,
                                     std::size_t rows) {
  const auto varies = [](const InputColumn& column) { return column.stride != 0; };
  // In a sum, a term that is too small to be seen could diverge between the samples.
  if (rows < least_fitted_rows || plan.width(job) > 1 || job.kind != Job::Kind::value ||
      plan.pattern() == nullptr || plan.pattern()->model.terms.terms.size() != 1 ||
      std::count_if(inputs.begin(), inputs.end(), varies) != 1)
    return std::nullopt;
  InputFit fit;
  fit.input_ = static_cast<std::size_t>(std::find_if(inputs.begin(), inputs.end(), varies) - inputs.begin());
  const std::vector<double> survey = survey_of(inputs[fit.input_], rows);

  std::vector<Piece> tried;
  const auto try_if_full = [&](double low, double high) {
    const auto inside = static_cast<std::size_t>(std::upper_bound(survey.begin(), survey.end(), high) -
                                                 std::lower_bound(survey.begin(), survey.end(), low));
    if (inside >= 2 && inside * rows >= least_rows_per_piece * surveyed_rows &&
        high - low > 0x1p-30 * std::abs(low) + 0x1p-500)
      tried.push_back({low, high});
  };
  if (!survey.empty()) try_if_full(survey.front(), survey.back());
  std::vector<InputColumn> sampled(inputs.begin(), inputs.end());
  for (std::size_t budget = 2 * rows / least_rows_per_piece; !tried.empty() && tried.size() <= budget;) {
    budget -= tried.size();
    std::vector<double> points;
    for (const Piece& piece : tried) {
      for (std::size_t j = 0; j < fit_order; ++j)
        points.push_back(piece.high - (piece.high - piece.low) * (1 - chebyshev_node(j)) / 2);
      points.push_back(piece.low);
    }
    std::vector<double> values(points.size()), estimates(points.size());
    sampled[fit.input_] = {points.data(), 1};
    static_cast<void>(plan.run_rows(job, sampled, {points.size(), values.data(), estimates.data()}));
    std::size_t first = 0;
    for (Piece& piece : std::exchange(tried, {})) {
      const auto own = std::span(values).subspan(first, fit_samples);
      if (piece.fit(own, std::span(estimates).subspan(first, fit_samples))) {
        fit.pieces_.push_back(piece);
      } else if (std::any_of(own.begin(), own.end(), [](double value) { return std::isnormal(value); })) {
        const double product = piece.low * piece.high;
        const double cut =
            product > 0 ? std::copysign(std::sqrt(product), piece.low) : (piece.low + piece.high) / 2;
        try_if_full(piece.low, cut);
        try_if_full(cut, piece.high);
      }
      first += fit_samples;
    }
  }
  if (fit.pieces_.empty()) return std::nullopt;
  std::sort(fit.pieces_.begin(), fit.pieces_.end(),
            [](const Piece& a, const Piece& b) { return a.low < b.low; });
  return fit;
}

// A binary search without branches, since the rows come in any order.
const InputFit::Piece& InputFit::piece_at(double x) const {
  std::size_t first = 0;
  for (std::size_t count = pieces_.size(); count > 1; count -= count / 2)
    first += static_cast<std::size_t>(pieces_[first + count / 2].low <= x) * (count / 2);
  return pieces_[first];
}

std::vector<std::size_t> InputFit::evaluate(InputColumn given, std::span<Result<double>> results) const {
  // Clenshaw's recurrence, on several rows at once to hide its latency.
  constexpr std::size_t together = 4;
  std::vector<std::size_t> outside;
  for (std::size_t first = 0; first < results.size(); first += together) {
    std::array<const Piece*, together> pieces{};
    std::array<double, together> t{}, last{}, before{};
    for (std::size_t i = 0; i < together; ++i) {
      const double x = given[std::min(first + i, results.size() - 1)];
      const Piece& piece = *(pieces[i] = &piece_at(x));
      t[i] = ((x - piece.low) - (piece.high - x)) / (piece.high - piece.low);
    }
    for (std::size_t k = degree; k > 0; --k) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < together; ++i)
        before[i] = std::exchange(last[i], 2 * t[i] * last[i] + (pieces[i]->coefficients[k] - before[i]));
    }
    for (std::size_t i = 0; i < together && first + i < results.size(); ++i) {
      const Piece& piece = *pieces[i];
      results[first + i] = {piece.coefficients[0] + (t[i] * last[i] - before[i]), piece.estimate};
      if (!(piece.low <= given[first + i] && given[first + i] <= piece.high)) outside.push_back(first + i);
    }
  }
  return outside;
}

BlockWork InputFit::work(const Plan& plan, const Job& job, std::span<const InputColumn> inputs,
                         bool stops_at_failure) const {
  const auto own = std::make_shared<std::vector<InputColumn>>(inputs.begin(), inputs.end());
  const auto block = std::make_shared<PlanBlock>(plan, job, *own, stops_at_failure);
  return [this, own, block, given = inputs[input_]](std::size_t first, std::size_t,
                                                    std::span<Result<double>> results) {
    const std::vector<std::size_t> outside = evaluate(given.from(first), results);
    if (outside.empty()) return;
    std::vector<double> points(outside.size());
    for (std::size_t i = 0; i < outside.size(); ++i) points[i] = given[first + outside[i]];
    (*own)[input_] = {points.data(), 1};
    std::vector<Result<double>> answers(outside.size());
    block->run(0, outside.size(), answers);
    for (std::size_t i = 0; i < outside.size(); ++i) results[outside[i]] = answers[i];
  };
}

}  // namespace antideriv::detail
