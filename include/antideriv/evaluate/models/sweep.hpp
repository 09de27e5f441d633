// Runs a table across SIMD lanes, and one by one the rows that the lanes leave. An output with several items
// for each row has a column for each of them.
#pragma once

#include <antideriv/evaluate/limit_search.hpp>
#include <antideriv/evaluate/models/gradient.hpp>
#include <antideriv/evaluate/models/members.hpp>
#include <antideriv/evaluate/models/table.hpp>

#ifndef ANTIDERIV_COMPILED
#include <antideriv/kernel/sweep.hpp>
#endif

namespace antideriv::detail {

/// Item is Value or its Result. A complex Value and AnyRoute serve `values` alone.
template <class T, class Model, class Item, class Value = T, bool AnyRoute = false>
class SweepRun {
  using R = Working<T>;
  static constexpr bool has_lanes = std::same_as<R, double>;

 public:
  SweepRun(const Model& model, std::span<const std::size_t> numbers, std::span<const Column<T>> columns,
           std::span<Item> items, std::size_t width = 1, const Request<R>& request = {{}, resolution_of<T>()})
      : table_(model, numbers, columns, items.size(), width), out_{items}, request_(request) {}

  RowFault values() {
    if (table_.fault) return out_.fail_all(table_.fault);
    const auto single = [&](std::size_t row) {
      out_.put(row, row,
               integrate_model<T, Value, AnyRoute>(table_.model_at(row), table_.from(row), table_.to(row),
                                                   request_));
    };
    if constexpr (has_lanes) {
      constexpr bool is_complex = !std::same_as<T, Value>;
      const SweepRequest request{request_.limit_epsilon, is_complex, request_.options.principal_value};
      if (const FloatSum<double> pattern = table_.pattern().sum();
          request_.options.route == Route::automatic && table_.bind(pattern)) {
        KernelBlock block;
        for (std::size_t first = 0; first < table_.rows; first += block_size) {
          const std::size_t count = std::min(block_size, table_.rows - first);
          const bool is_complete = sweep_terms(pattern, table_.block(first, count), request, block);
          if constexpr (std::same_as<Item, double>) {
            store_items(std::span(block.values).first(count), is_complete, out_.items, first, single);
          } else {
            for (std::size_t i = 0; i < count; ++i) {
              const double re = block.values[i];
              const double im = is_complex && !isnan(re) ? block.imaginary[i] : 0;
              const bool is_answer = !isnan(re) && is_direct_answer<T>(re, im, block.estimates[i]);
              is_answer
                  ? out_.store(first + i,
                               kernel_result<T, Value>({re, im, block.estimates[i], block.methods[i], false}))
                  : single(first + i);
            }
          }
        }
        return out_.first;
      }
    }
    for (std::size_t row = 0; row < table_.rows; ++row) single(row);
    return out_.first;
  }

  RowFault members(const Members<R>& family) {
    if (const Fault fault = table_.fault ? table_.fault : family.misfit(table_.pattern()))
      return out_.fail_all(fault);
    const auto single = [&](std::size_t row) {
      std::vector<Result<T>> results(family.size());
      family.template integrate<T, Result<T>>(table_.model_at(row), table_.from(row), table_.to(row), results,
                                              request_);
      for (std::size_t m = 0; m < results.size(); ++m) put(m, row, results[m]);
    };
    if constexpr (has_lanes) {
      if (const FloatSum<double> pattern = family.pattern_of(table_.pattern()); has_shared_lanes(pattern)) {
        return in_shared_blocks(pattern, &family.plan(),
                                [&](std::span<const SharedSums> terms, std::size_t first, std::size_t count) {
                                  if (terms.size() == 1 && copy_members(family, terms[0], first, count))
                                    return;
                                  for (std::size_t i = 0, row = first; i < count; ++i, ++row)
                                    is_declined(terms, i) ? single(row) : put_members(family, terms, i, row);
                                });
      }
    }
    for (std::size_t row = 0; row < table_.rows; ++row) single(row);
    return out_.first;
  }

  /// The value, and the derivative in each column.
  RowFault gradients() {
    const std::size_t count = table_.pattern().number_count();
    std::vector<std::size_t> wanted(table_.numbers.begin(), table_.numbers.end());
    wanted.insert(wanted.end(), {count, count + 1});
    return gradients(wanted);
  }

  /// The value, and the derivative in each of these numbers, among which the limits are the last two.
  RowFault gradients(const std::vector<std::size_t>& wanted) {
    if (table_.fault) return out_.fail_all(table_.fault);
    const std::size_t count = table_.pattern().number_count();
    const auto single = [&](std::size_t row) {
      std::size_t j = 0;
      put(0, row,
          gradient_of_model<T, T>(table_.model_at(row), table_.from(row), table_.to(row), request_, wanted,
                                  [&](const Result<T>& result) { put(++j, row, result); }));
    };
    if constexpr (has_lanes) {
      if (const FloatSum<double> pattern = gradient_pattern(table_.pattern()); has_shared_lanes(pattern)) {
        std::vector<Combination> own;
        return in_shared_blocks(
            pattern, nullptr, [&](std::span<const SharedSums> terms, std::size_t first, std::size_t rows) {
              for (std::size_t i = 0, row = first; i < rows; ++i, ++row) {
                own.assign(count + 3, {});
                for (std::size_t t = 0; t < terms.size(); ++t)
                  add_term_gradient(table_.pattern(), pattern, t, terms[t], i, table_.from(row),
                                    table_.to(row), own.data());
                own.back().template is_answer<T>(0, own.back().shares) ? put_gradient(row, own, wanted)
                                                                       : single(row);
              }
            });
      }
    }
    for (std::size_t row = 0; row < table_.rows; ++row) single(row);
    return out_.first;
  }

  /// The point between each row's limits at which its integral reaches the goal.
  RowFault inverses(const Column<T>& goals) {
    if (table_.fault || !goals.has_rows(table_.rows))
      return out_.fail_all(table_.fault ? table_.fault : length_misfit);
    FloatSum<R> pattern;
    bool is_bound = false;
    if constexpr (has_lanes) is_bound = table_.bind(pattern = table_.pattern().sum());
    std::vector<LimitSearch<R>> searches;
    for (std::size_t first = 0; first < table_.rows; first += block_size, searches.clear()) {
      const std::size_t count = std::min(block_size, table_.rows - first);
      if constexpr (has_lanes) {
        if (is_bound) search_in_lanes(pattern, goals, first, count, searches);
      }
      for (std::size_t i = 0, row = first; i < count; ++i, ++row) {
        if (!is_bound) {
          const Result<R> total = integral_to(row, table_.to(row));
          searches.emplace_back(table_.from(row), table_.to(row), static_cast<R>(goals[row]), total.value,
                                total.estimate);
        }
        while (!searches[i].is_done()) step_on_its_own(row, searches[i]);
        out_.put(row, row, searches[i].template result<T>());
      }
    }
    return out_.first;
  }

 private:
  static constexpr std::size_t shared_block_size = 128;  // A multiple of every set's lanes.
  static constexpr std::size_t max_shared_terms = 32;    // Each has sums for a block.

  [[ANTIDERIV_ALWAYS_INLINE]] void put(std::size_t column, std::size_t row, const Result<T>& result) {
    out_.put(column * table_.rows + row, row, result);
  }

  bool has_shared_lanes(const FloatSum<double>& pattern) {
    return pattern.terms.size() <= max_shared_terms && table_.bind(pattern);
  }

  static bool is_declined(std::span<const SharedSums> terms, std::size_t i) {
    return std::any_of(terms.begin(), terms.end(),
                       [&](const SharedSums& sums) { return isnan(sums.estimates[i]); });
  }

  // Calls use(each term's sums, first row, rows) for each block.
  template <class Use>
  RowFault in_shared_blocks(const FloatSum<double>& pattern, const FamilyPlan* plan, Use use) {
    const std::size_t size = (plan != nullptr ? plan->products.size() : max_shared_sums) * shared_block_size;
    std::vector<double> numbers(2 * size * pattern.terms.size());
    std::vector<SharedSums> terms;
    for (std::size_t t = 0; t < pattern.terms.size(); ++t)
      terms.push_back({&numbers[2 * t * size], &numbers[(2 * t + 1) * size], shared_block_size});
    for (std::size_t first = 0; first < table_.rows; first += shared_block_size) {
      const std::size_t count = std::min(shared_block_size, table_.rows - first);
      for (std::size_t t = 0; t < terms.size(); ++t)
        shared_sums_of_term(pattern, t, plan, table_.block(first, count), request_.limit_epsilon, terms[t]);
      use(terms, first, count);
    }
    return out_.first;
  }

  // Copies whole columns, in half the time of rows. False unless each member is a product that all rows have.
  bool copy_members(const Members<R>& family, const SharedSums& sums, std::size_t first, std::size_t count) {
    if constexpr (std::same_as<Item, double>) {
      if (std::any_of(sums.estimates, sums.estimates + count, [](double own) { return isnan(own); }))
        return false;
      for (std::size_t m = 0; m < family.size(); ++m) {
        if (family.product_of(m) == max_shared_sums) return false;
        const std::size_t start = family.product_of(m) * sums.stride;
        for (std::size_t i = start; i < start + count; ++i) {
          if (!(sums.estimates[i] >= 0 && is_direct_answer<T>(sums.values[i], 0, sums.estimates[i])))
            return false;
        }
        std::copy_n(sums.values + start, count, &out_.items[m * table_.rows + first]);
      }
    }
    return std::same_as<Item, double>;
  }

  [[ANTIDERIV_ALWAYS_INLINE]] void put_members(const Members<R>& family, std::span<const SharedSums> terms,
                                               std::size_t i, std::size_t row) {
    for (std::size_t m = 0, index = row; m < family.size(); ++m, index += table_.rows) {
      Combination own = family.of_one_term(m, terms[0], i);
      for (const SharedSums& sums : terms.subspan(1)) family.add_term(m, sums, i, own);
      if (own.is_answer<T>(0, static_cast<int>(terms.size()))) [[likely]] {
        out_.store(index, own.result<T>());
      } else {
        put(m, row,
            family.template on_its_own<T>(table_.model_at(row), m, table_.from(row), table_.to(row),
                                          request_));
      }
    }
  }

  // The value is the last of `own`.
  void put_gradient(std::size_t row, const std::vector<Combination>& own,
                    const std::vector<std::size_t>& wanted) {
    out_.store(row, own.back().result<T>());
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      const auto put_own = [&](const Result<T>& result) ANTIDERIV_INLINE_LAMBDA { put(j + 1, row, result); };
      put_derivative<T, T>(own[wanted[j]], abs(own.back().value), put_own, [&] {
        return derivative_generally<T, T>(table_.model_at(row), wanted[j], table_.from(row), table_.to(row),
                                          request_);
      });
    }
  }

  [[ANTIDERIV_NOINLINE]] Result<R> integral_to(std::size_t row, const R& x) {
    return integrate_model<R, R, false>(table_.model_at(row), table_.from(row), x, request_);
  }

  void step_on_its_own(std::size_t row, LimitSearch<R>& search) {
    const Result<R> integral = integral_to(row, search.x());
    integral ? search.take(integral.value, integral.estimate) : search.take_failure(integral.fault);
  }

  // Runs the searches of a block together for as long as many of them go on.
  void search_in_lanes(const FloatSum<double>& pattern, const Column<T>& goals, std::size_t first,
                       std::size_t count, std::vector<LimitSearch<R>>& searches) {
    SweepRows rows = table_.block(first, count);
    KernelBlock block;
    sweep_terms(pattern, rows, {request_.limit_epsilon}, block);
    for (std::size_t i = 0; i < count; ++i)
      searches.emplace_back(table_.from(first + i), table_.to(first + i), goals[first + i], block.values[i],
                            block.estimates[i]);
    std::array<double, block_size> points;
    rows.to = {points.data(), 1};
    for (std::size_t open = count; 4 * open > count;) {
      for (std::size_t i = 0; i < count; ++i) points[i] = searches[i].x();
      sweep_terms(pattern, rows, {request_.limit_epsilon}, block);
      open = 0;
      for (std::size_t i = 0; i < count; ++i) {
        if (searches[i].is_done()) continue;
        isnan(block.values[i]) ? step_on_its_own(first + i, searches[i])
                               : searches[i].take(block.values[i], block.estimates[i]);
        open += searches[i].is_done() ? 0U : 1U;
      }
    }
  }

  Table<T, Model> table_;
  RowOutput<T, Value, Item> out_;
  Request<R> request_;
};

}  // namespace antideriv::detail
