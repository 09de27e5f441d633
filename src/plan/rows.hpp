// Tables in a caller's memory, and work on their rows in blocks and threads.
#pragma once

#include <antideriv/result.hpp>
#include <functional>
#include <optional>
#include <span>
#include <string>

namespace antideriv::detail {

/// A number for each row; the stride 0 gives all rows the same.
struct InputColumn {
  const double* first = nullptr;
  std::ptrdiff_t stride = 0;

  double operator[](std::size_t row) const { return first[static_cast<std::ptrdiff_t>(row) * stride]; }
  [[nodiscard]] InputColumn from(std::size_t row) const {
    return {first + static_cast<std::ptrdiff_t>(row) * stride, stride};
  }
};

/// Where the answers go. A row has one or several items, and a complex number is two.
struct OutputTable {
  std::size_t rows = 0;
  double* values = nullptr;
  double* estimates = nullptr;  ///< May be null.
  int* statuses = nullptr;      ///< May be null.
  std::size_t row_stride = 1, item_stride = 1;
  unsigned threads = 1;           ///< 0 is one for each core.
  bool stops_at_failure = false;  ///< The rows after one may then stay unwritten.

  [[nodiscard]] OutputTable from_item(std::size_t item) const;
};

struct RowFailure {
  std::size_t row, item;
  Status status;
  std::string message;
};

/// That of the lowest row that failed.
using FirstFailure = std::optional<RowFailure>;

void keep_first(FirstFailure& first, FirstFailure other);

/// Fills `results`, a column for each item, for `count` rows from `first` on. The reasons of its faults last
/// until its next call.
using BlockWork =
    std::function<void(std::size_t first, std::size_t count, std::span<Result<double>> results)>;

/// Each thread makes its own work. The blocks are the same for any number of threads, and so are the values.
FirstFailure fill_rows(const OutputTable& out, std::size_t width,
                       const std::function<BlockWork()>& make_work);

}  // namespace antideriv::detail
