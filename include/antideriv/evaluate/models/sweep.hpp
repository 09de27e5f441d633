// Runs a table of coefficients and limits across SIMD lanes, and one by one the rows that the lanes leave.
#pragma once

#include <antideriv/evaluate/models/integrable.hpp>
#include <antideriv/simd/items.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/sweep.hpp>
#endif

namespace antideriv::detail {

/// One number for all integrals of a sweep, or a view of an array with one for each.
template <class T>
class Column {
 public:
  // NOLINTBEGIN(google-explicit-constructor)
  template <std::convertible_to<T> Number>
  requires(!ContiguousOf<const Number, const T>) Column(const Number& shared)
      : shared_(static_cast<T>(shared)) {}
  template <ContiguousOf<const T> Array>
  Column(const Array& array) : items_(Items<const T>(array)), is_shared_(false) {}
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] bool has_rows(std::size_t count) const { return is_shared_ || items_.size() == count; }
  const T& operator[](std::size_t row) const { return is_shared_ ? shared_ : items_[row]; }

  /// The rows from `first` on, in double.
  [[nodiscard]] ColumnView view(std::size_t first, std::size_t rows,
                                std::array<double, block_size>& buffer) const {
    if (is_shared_) return {as_doubles(&shared_, 1, buffer).data(), 0};
    return {as_doubles(&items_[first], rows, buffer).data(), 1};
  }

 private:
  T shared_{};
  std::span<const T> items_;
  bool is_shared_ = true;
};

/// A family has a `width` in columns, of which the last two are the limits, and `single(row)` for the Result
/// of one row. For the lanes it has a `pattern`, and the `place(column)` in it of each other column's number.
template <class T, class Family>
class Sweep {
  static constexpr std::size_t width = Family::width;

 public:
  using Columns = std::array<const Column<T>*, width>;

  Sweep(const Family& family, const Columns& columns) : family_(family), columns_(columns) {}

  void values(std::span<T> out) const {
    if (!has_rows(out.size())) raise(misfit);
    const auto one_by_one = [&](std::size_t row) {
      const Result<T> result = single(row);
      if (!result) raise(result.status, ("row " + std::to_string(row) + ": " + result.message()).c_str());
      out[row] = result.value;
    };
    run(out.size(), one_by_one,
        [&](std::size_t first, std::size_t rows, const auto& block, bool is_complete) {
          store_items(std::span(block.values).first(rows), is_complete, out, first, one_by_one);
        });
  }

  /// Returns the status of the first row that fails.
  [[nodiscard]] Status results(std::span<Result<T>> out) const {
    if (!has_rows(out.size())) {
      std::fill(out.begin(), out.end(), failure<T, T>(misfit));
      return misfit.status;
    }
    run(
        out.size(), [&](std::size_t row) { out[row] = single(row); },
        [&](std::size_t first, std::size_t rows, const auto& block, bool /*is_complete*/) {
          for (std::size_t i = 0; i < rows; ++i)
            out[first + i] =
                isnan(block.values[i])
                    ? single(first + i)
                    : kernel_result<T, T>({block.values[i], 0, block.estimates[i], block.methods[i], false});
        });
    const auto failed = std::find_if(out.begin(), out.end(), [](const Result<T>& result) { return !result; });
    return failed == out.end() ? Status::ok : failed->status;
  }

 private:
  static constexpr Fault misfit{Status::domain, "a column and the output differ in length"};

  [[nodiscard]] bool has_rows(std::size_t count) const {
    return std::all_of(columns_.begin(), columns_.end(),
                       [&](const Column<T>* column) { return column->has_rows(count); });
  }

  template <class PutOne, class PutBlock>
  void run(std::size_t count, PutOne put_one, PutBlock put_block) const {
    if constexpr (std::same_as<Working<T>, double>) {
      if (family_.has_lanes()) {
        KernelBlock block;
        for (std::size_t first = 0; first < count; first += block_size) {
          const std::size_t rows = std::min(block_size, count - first);
          put_block(first, rows, block, in_lanes(first, rows, block));
        }
        return;
      }
    }
    for (std::size_t row = 0; row < count; ++row) put_one(row);
  }

  [[nodiscard, ANTIDERIV_NOINLINE]] Result<T> single(std::size_t row) const {
    std::array<T, width> numbers;
    for (std::size_t j = 0; j < width; ++j) numbers[j] = (*columns_[j])[row];
    return family_.single(numbers);
  }

  /// False if some row has no answer; its value is NaN.
  bool in_lanes(std::size_t first, std::size_t rows, KernelBlock& block) const {
    std::array<std::array<double, block_size>, width> buffers;
    const auto view = [&](std::size_t j) { return columns_[j]->view(first, rows, buffers[j]); };
    std::array<VaryingNumber, width - 2> numbers;
    for (std::size_t j = 0; j < numbers.size(); ++j) numbers[j] = {family_.place(j), view(j)};
    bool is_complete =
        sweep_terms(family_.pattern, {numbers, view(width - 2), view(width - 1), rows}, epsilon<T>(), block);
    if constexpr (std::same_as<T, float>) {
      for (double& value : std::span(block.values).first(rows)) {
        if (abs(value) > 0x1p-126 && abs(value) < 0x1p127) continue;
        value = no_estimate;
        is_complete = false;
      }
    }
    return is_complete;
  }

  const Family& family_;
  Columns columns_;
};

}  // namespace antideriv::detail
