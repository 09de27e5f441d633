// The numbers of a sweep's rows, a register at a time.
#pragma once

#include <antideriv/kernel/row_order.hpp>

namespace antideriv::detail {
inline namespace ANTIDERIV_INSTRUCTION_SET {

/// Gives each number of a pattern's term a register, which holds the pattern's number or a column's.
template <class V>
class RowNumbers {
 public:
  bool is_full = false;

  V from, to;

  explicit RowNumbers(const SweepRows& given) : varying_(given.numbers), rows_(given.count) {
    take(given.from, from);
    take(given.to, to);
  }

  [[ANTIDERIV_NOINLINE]] const V* of(std::span<const double> numbers) {
    is_full = is_full || count_ + numbers.size() > capacity;
    if (is_full) return registers_.data();
    for (const double& number : numbers) bind(number, registers_[count_++]);
    return &registers_[count_ - numbers.size()];
  }

  const Wave<Twofold<V>>* of(const Wave<Twofold<double>>& wave) {
    const auto bind_both = [&](const Twofold<double>& number, Twofold<V>& target) {
      bind(number.hi, target.hi);
      target.lo = V(number.lo);
    };
    bind_both(wave.rate, wave_.rate);
    bind_both(wave.offset, wave_.offset);
    bind_both(wave.frequency, wave_.frequency);
    bind_both(wave.phase, wave_.phase);
    wave_.is_sine = wave.is_sine;
    return &wave_;
  }

  /// From here on, the lines' numbers go straight to where the kernel reads them.
  [[ANTIDERIV_NOINLINE]] void load_lines_into(KernelTerm<V>& term) {
    const auto redirect = [&](const V& source, V& target) {
      target = source;
      for (Load& own : std::span(loads_).first(load_count_))
        own.target = own.target == &source ? &target : own.target;
    };
    for (RootSet rest = term.lines; rest != 0; rest &= rest - 1) {
      const std::size_t j = first_of(rest);
      redirect(term.coefficients[j][0], term.offset[j]);
      if (term.degree[j] == 1) redirect(term.coefficients[j][1], term.slope[j]);
    }
    term.has_lines_in_place = true;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void load(const RowOrder& order, std::size_t first) {
    order.with_loader<V>(first, rows_, [&](auto load_column) ANTIDERIV_INLINE_LAMBDA {
      for (const auto& [items, target] : std::span(loads_).first(load_count_)) *target = load_column(items);
    });
  }

 private:
  static constexpr std::size_t capacity = 64;

  [[ANTIDERIV_NOINLINE]] void bind(const double& number, V& target) {
    target = V(number);
    for (const auto& [place, column] : varying_) {
      if (place == &number) take(column, target);
    }
  }

  void take(const ColumnView& column, V& target) {
    target = V(*column.items);
    if (column.stride != 0) loads_[load_count_++] = {column.items, &target};
  }

  struct Load {
    const double* items;
    V* target;
  };

  std::array<V, capacity> registers_;
  Wave<Twofold<V>> wave_;
  std::array<Load, capacity + 6> loads_;
  std::span<const VaryingNumber> varying_;
  std::size_t rows_, count_ = 0, load_count_ = 0;
};

}  // namespace ANTIDERIV_INSTRUCTION_SET
}  // namespace antideriv::detail
