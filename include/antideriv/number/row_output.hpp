// An array that takes an answer for each row: its value, or its whole Result.
#pragma once

#include <antideriv/number/rounding.hpp>

#include <optional>
#include <span>
#include <string>

namespace antideriv::detail {

template <class Item>
inline constexpr bool is_result = false;
template <class T, class Value>
inline constexpr bool is_result<Result<T, Value>> = true;

/// Member by member, since a wide copy of what was just written would have to wait.
template <class T, class Value>
[[ANTIDERIV_ALWAYS_INLINE]] inline void assign_result(Result<T, Value>& target,
                                                      const Result<T, Value>& source) {
  target.value = on_its_own(source.value);
  target.estimate = on_its_own(source.estimate);
  target.status = source.status;
  target.method = source.method;
  target.fault.status = source.fault.status;
  target.fault.reason = source.fault.reason;
  target.fault.has_place = source.fault.has_place;
  target.fault.place = source.fault.place;
}

constexpr Fault length_misfit{Status::domain, "a column and the output differ in length"};

/// The first row that failed, if one did.
struct RowFault {
  Fault fault;
  std::optional<std::size_t> row;

  void raise_if_any(const char* noun = "row ") const {
    if (fault && row) raise(fault.status, (noun + std::to_string(*row) + ": " + fault.text().data()).c_str());
    raise_if(fault);
  }
};

template <class T, class Value, class Item>
struct RowOutput {
  std::span<Item> items;
  RowFault first = {};

  /// For an answer that is known not to have failed.
  [[ANTIDERIV_ALWAYS_INLINE]] void store(std::size_t index, const Result<T, Value>& answer) {
    if constexpr (is_result<Item>) {
      assign_result(items[index], answer);
    } else {
      items[index] = answer.value;
    }
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void put(std::size_t index, std::size_t row, const Result<T, Value>& answer) {
    if (!answer && (!first.fault || row < first.row)) first = {answer.fault, row};
    store(index, answer);
  }

  RowFault fail_all(const Fault& fault) {
    for (std::size_t index = 0; index < items.size(); ++index) store(index, failure<T, Value>(fault));
    return {fault, {}};
  }
};

}  // namespace antideriv::detail
