// 2F1, F1 and FD by their series: in double first, and in pairs where that cancels.
#pragma once

#include <antideriv/special/direct/gauss_series.hpp>
#include <antideriv/special/direct/lauricella_series.hpp>
#include <numeric>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

template <int>
std::array<double, 2> gauss_value(double a, double b, double c, double x) {
  SeriesAnswer<double> answer = GaussSeries<double, false, false>::evaluate(a, b, c, x);
  if (answer.is_accurate() || std::isnan(answer.estimate)) return {answer.re, answer.estimate};
  answer = GaussSeries<double, false, true>::evaluate(a, b, c, x);
  return {answer.re, answer.is_accurate() ? answer.estimate : no_estimate};
}

template <bool IsComplex>
class SeriesRows {
  using V = Batch;

 public:
  SeriesRows(std::size_t arguments, const FunctionRows& rows) : arguments_(arguments), rows_(rows) {}

  void evaluate() {
    order_by_radius();
    pass<true>(pass<false>(rows_.count));
  }

 private:
  // All lanes run as long as the slowest, so rows of like radius go together.
  void order_by_radius() {
    constexpr std::size_t classes = 32;
    std::array<std::uint8_t, block_size> class_of;
    std::array<std::uint16_t, classes + 1> starts{};
    for (std::size_t i = 0; i < rows_.count; ++i) {
      double norm = 0;
      double transformed_norm = 0;
      for (std::size_t j = 0; j < arguments_; ++j) {
        const double re = number(arguments_ + 2 + j, i);
        const double im = IsComplex ? number(2 * arguments_ + 2 + j, i) : 0;
        const double own = re * re + im * im;
        norm = max(norm, own);
        transformed_norm = max(transformed_norm, own / (own + 1 - 2 * re));
      }
      class_of[i] = static_cast<std::uint8_t>(min(min(norm, transformed_norm), 1.0) * (classes - 1));
      ++starts[class_of[i] + 1U];
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (std::size_t i = 0; i < rows_.count; ++i)
      order_[starts[class_of[i]]++] = static_cast<std::uint16_t>(i);
  }

  // Takes the first `count` of the order, and leaves there those that cancel. Returns their number.
  template <bool IsPrecise>
  std::size_t pass(std::size_t count) {
    std::size_t left = 0;
    for (std::size_t first = 0; first < count; first += batch_width) {
      const auto column = [&](std::size_t j) {
        return gathered<V>([&](std::size_t i) { return number(j, order_[std::min(first + i, count - 1)]); });
      };
      LauricellaLanes<V> f{column(0), column(arguments_ + 1), {}, {}, arguments_};
      for (std::size_t j = 0; j < arguments_; ++j) {
        f.b[j] = column(1 + j);
        f.x[j] = {column(arguments_ + 2 + j), IsComplex ? column(2 * arguments_ + 2 + j) : V(0.0)};
      }
      const SeriesAnswer<V> answer =
          arguments_ == 1 ? GaussSeries<V, IsComplex, IsPrecise>::evaluate(f.a, f.b[0], f.c, f.x[0])
                          : LauricellaSeries<V, IsComplex, IsPrecise>::evaluate(f);
      const auto re = lanes_of(answer.re);
      const auto im = lanes_of(answer.im);
      const auto estimates = lanes_of(answer.estimate);
      const auto accepted = lanes_of(select(answer.is_accurate(), answer.estimate, V(no_estimate)));
      for (std::size_t i = 0; i < std::min(batch_width, count - first); ++i) {
        const std::uint16_t row = order_[first + i];
        rows_.re[row] = re[i];
        rows_.im[row] = im[i];
        rows_.estimates[row] = accepted[i];
        order_[left] = row;
        left += std::isnan(accepted[i]) && !std::isnan(estimates[i]) ? 1U : 0U;
      }
    }
    return left;
  }

  [[nodiscard]] double number(std::size_t j, std::size_t row) const {
    return rows_.numbers[j * rows_.stride + row];
  }

  std::size_t arguments_;
  const FunctionRows& rows_;
  std::array<std::uint16_t, block_size> order_;
};

template <int Unused>
void lauricella_rows(std::size_t arguments, bool is_complex, const FunctionRows& rows) {
  // The template argument keeps both from being compiled where they are not used.
  is_complex ? SeriesRows<Unused == 0>(arguments, rows).evaluate()
             : SeriesRows<Unused != 0>(arguments, rows).evaluate();
}

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
