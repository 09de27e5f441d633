// Runs a special function over columns: across SIMD lanes, and one by one the rows that the lanes leave.
#pragma once

#include <antideriv/special/columns.hpp>
#include <antideriv/special/results.hpp>

namespace antideriv::detail {

template <class Item>
class FunctionArray {
  using Answer = typename OutputTraits<Item>::Answer;
  using T = decltype(Answer::estimate);
  using R = Working<T>;
  static constexpr bool is_complex = ArgumentTraits<decltype(Answer::value)>::is_complex;

 public:
  FunctionArray(std::span<const NumberColumn<R>* const> columns, std::span<Item> out)
      : columns_(columns), out_{out} {}

  RowFault fail_all(const Fault& fault) { return out_.fail_all(fault); }

  RowFault elliptic(EllipticFunction function) {
    return run<8>(
        columns_.size(), Method::elliptic,
        [&](const auto& rows, bool has_complex) {
          elliptic_rows(function, rows);
          for (std::size_t i = 0; has_complex && i < columns_.size() * rows.count; ++i) {
            if (rows.numbers[(columns_.size() + i / rows.count) * rows.stride + i % rows.count] != 0)
              rows.estimates[i % rows.count] = no_estimate;
          }
        },
        [&](std::span<const Complex<R>> z) { return elliptic_result<Answer>(function, z); });
  }

  RowFault lauricella() {
    const std::size_t count = columns_.size() / 2 - 1;
    return run<3 * max_direct_arguments + 2>(
        count, lauricella_method(count),
        [&](const auto& rows, bool has_complex) { lauricella_rows(count, has_complex, rows); },
        [](std::span<const Complex<R>> z) { return lauricella_result<Answer>(z); });
  }

 private:
  // The last `arguments` columns may be complex. A block has room for `Room` real columns.
  template <std::size_t Room, class InLanes, class Single>
  RowFault run(std::size_t arguments, Method method, InLanes in_lanes, Single single) {
    if (!std::all_of(columns_.begin(), columns_.end(),
                     [&](auto* column) { return column->has_rows(out_.items.size()); }))
      return out_.fail_all(length_misfit);
    if constexpr (std::same_as<R, double>) {
      if (arguments > 0 && columns_.size() + arguments <= Room) {
        for (std::size_t first = 0; first < out_.items.size(); first += block_size)
          run_block<Room>(first, arguments, method, in_lanes, single);
        return out_.first;
      }
    }
    for (std::size_t row = 0; row < out_.items.size(); ++row) run_row(row, single);
    return out_.first;
  }

  template <std::size_t Room, class InLanes, class Single>
  void run_block(std::size_t first, std::size_t arguments, Method method, InLanes& in_lanes, Single& single) {
    const std::size_t count = std::min(block_size, out_.items.size() - first);
    alignas(64) std::array<double, Room * block_size> numbers;
    alignas(64) std::array<double, block_size> re, im, estimates;
    bool has_complex = false;
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      const bool has_im = is_complex && j + arguments >= columns_.size();
      has_complex |= columns_[j]->read(first, count, &numbers[j * block_size],
                                       has_im ? &numbers[(j + arguments) * block_size] : nullptr);
    }
    if (is_complex) im.fill(0);
    in_lanes(FunctionRows{numbers.data(), block_size, count, re.data(), im.data(), estimates.data()},
             has_complex);
    for (std::size_t i = 0; i < count; ++i) {
      const double height = is_complex ? im[i] : 0;
      if (is_direct_answer<T>(re[i], height, estimates[i])) [[likely]] {
        out_.store(first + i, direct_result<Answer>(re[i], height, estimates[i], method));
      } else {
        run_row(first + i, single);
      }
    }
  }

  template <class Single>
  [[ANTIDERIV_NOINLINE]] void run_row(std::size_t row, Single& single) {
    std::vector<Complex<R>> z(columns_.size());
    for (std::size_t j = 0; j < z.size(); ++j) columns_[j]->read(row, 1, &z[j].re, &z[j].im);
    out_.put(row, row, single(z));
  }

  std::span<const NumberColumn<R>* const> columns_;
  RowOutput<T, decltype(Answer::value), Item> out_;
};

template <class Out, class... Columns>
RowFault elliptic_array(EllipticFunction function, Out& out, const Columns&... given) {
  using R = Working<decltype(AnswerOf<Out>::estimate)>;
  const std::array<const NumberColumn<R>*, sizeof...(Columns)> columns{&given...};
  return FunctionArray<ItemOf<Out>>(columns, Items<ItemOf<Out>>(out)).elliptic(function);
}

template <class Out>
RowFault lauricella_array(const ParameterColumn<Out>& a, std::span<const ParameterColumn<Out>> b,
                          const ParameterColumn<Out>& c, std::span<const ArgumentColumn<Out>> x, Out& out) {
  using Answer = AnswerOf<Out>;
  if (b.size() != x.size())
    return FunctionArray<ItemOf<Out>>({}, Items<ItemOf<Out>>(out)).fail_all(lengths_differ);
  std::vector<const NumberColumn<Working<decltype(Answer::estimate)>>*> columns{&a};
  for (const auto& column : b) columns.push_back(&column);
  columns.push_back(&c);
  for (const auto& column : x) columns.push_back(&column);
  return FunctionArray<ItemOf<Out>>(columns, Items<ItemOf<Out>>(out)).lauricella();
}

}  // namespace antideriv::detail
