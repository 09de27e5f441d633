// A model with a column for some of its numbers and for its limits: one row at a time, or a block for the
// lanes.
#pragma once

#include <antideriv/evaluate/models/patterns.hpp>
#include <antideriv/number/row_output.hpp>
#include <antideriv/simd/items.hpp>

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

  [[nodiscard]] bool is_shared() const { return is_shared_; }
  [[nodiscard]] bool has_rows(std::size_t count) const { return is_shared_ || items_.size() == count; }
  const T& operator[](std::size_t row) const { return is_shared_ ? shared_ : items_[row]; }

  /// The rows from `first` on, in double.
  [[nodiscard]] ColumnView view(std::size_t first, std::size_t rows, std::span<double> buffer) const {
    if (is_shared_) return {as_doubles(&shared_, 1, buffer).data(), 0};
    return {as_doubles(&items_[first], rows, buffer).data(), 1};
  }

 private:
  T shared_{};
  std::span<const T> items_;
  bool is_shared_ = true;
};

template <class T, class Model>
class Table {
  using R = Working<T>;

 public:
  /// The columns are those of the `numbers`, and then of the two limits. The output has `width` items for
  /// each row.
  Table(const Model& model, std::span<const std::size_t> own, std::span<const Column<T>> given,
        std::size_t items, std::size_t width)
      : numbers(own), columns(given), rows(width == 0 ? 0 : items / width), pattern_(model), row_(model) {
    if (columns.size() != numbers.size() + 2) {
      fault = {Status::domain, "a sweep takes a column for each of its numbers, and two for the limits"};
    } else if (std::any_of(numbers.begin(), numbers.end(), [&](std::size_t number) {
                 return number >= model.number_count() ||
                        std::count(numbers.begin(), numbers.end(), number) > 1;
               })) {
      fault = {Status::domain, "a sweep names a number twice, or one that the integrand does not have"};
    } else if (rows * width != items ||
               (width > 0 && !std::all_of(columns.begin(), columns.end(),
                                          [&](const Column<T>& column) { return column.has_rows(rows); }))) {
      fault = length_misfit;
    }
    // The kernel leaves out what is zero in a pattern.
    for (std::size_t j = 0; j < numbers.size() && !fault; ++j)
      pattern_.set(numbers[j], columns[j].is_shared() ? columns[j][0] : T(1));
    pattern_.finish();
  }

  [[nodiscard]] R from(std::size_t row) const { return static_cast<R>(columns[numbers.size()][row]); }
  [[nodiscard]] R to(std::size_t row) const { return static_cast<R>(columns.back()[row]); }
  [[nodiscard]] const Model& pattern() const { return pattern_; }

  /// It holds until the next call.
  const Model& model_at(std::size_t row) {
    for (std::size_t j = 0; j < numbers.size(); ++j) {
      if (!has_row_ || !columns[j].is_shared()) row_.set(numbers[j], columns[j][row]);
    }
    has_row_ = true;
    row_.finish();
    return row_;
  }

  /// Finds the columns' places in a sum that stands for the pattern. False unless the lanes can take them
  /// all.
  bool bind(const FloatSum<double>& sum) {
    for (std::size_t j = 0; j < numbers.size(); ++j) {
      const auto add = [&](const double* place) {
        places_.push_back({place, {}});
        place_columns_.push_back(j);
      };
      if (!columns[j].is_shared() && !for_each_place(pattern_, sum, numbers[j], add)) return false;
    }
    if (!std::same_as<T, double> || has_one_coefficient()) buffers_.resize((columns.size() + 1) * block_size);
    return is_its_pattern(pattern_);
  }

  /// After `bind`. It holds until the next call.
  SweepRows block(std::size_t first, std::size_t count) {
    const auto view = [&](std::size_t j) {
      return columns[j].view(first, count,
                             std::span(buffers_).subspan(buffers_.empty() ? 0 : j * block_size));
    };
    for (std::size_t i = 0; i < places_.size(); ++i) places_[i].column = view(place_columns_[i]);
    if constexpr (requires { pattern_.gap; }) {
      for (std::size_t i = 0; i < count && has_one_coefficient(); ++i) {
        const auto& [a, b, c] = model_at(first + i).written;
        buffers_[columns.size() * block_size + i] = (Twofold<double>::sum(a, b) + c).hi;
      }
      if (has_one_coefficient())
        for (VaryingNumber& number : places_) number.column = {&buffers_[columns.size() * block_size], 1};
    }
    return {{places_.begin(), places_.size()}, view(numbers.size()), view(numbers.size() + 1), count};
  }

  std::span<const std::size_t> numbers;
  std::span<const Column<T>> columns;
  std::size_t rows;
  Fault fault;

 private:
  // A trinomial with n = q has a + b + c in their place.
  [[nodiscard]] bool has_one_coefficient() const {
    if constexpr (requires { pattern_.gap; }) return pattern_.gap.hi == 0;
    return false;
  }

  Model pattern_, row_;
  bool has_row_ = false;
  SmallVector<VaryingNumber, 16> places_;
  SmallVector<std::size_t, 16> place_columns_;
  std::vector<double> buffers_;
};

}  // namespace antideriv::detail
