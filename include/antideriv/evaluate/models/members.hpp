// The members of a family: from the kernel's products, and each one that they do not give on its own.
#pragma once

#include <antideriv/evaluate/models/patterns.hpp>
#include <antideriv/kernel/shared/family_plan.hpp>
#include <antideriv/number/row_output.hpp>

namespace antideriv::detail {

template <class R>
class Members {
 public:
  /// `cofactor` is not empty.
  void add(const std::vector<int>& shifts, const std::vector<R>& cofactor) {
    Member& member = members_.emplace_back(Member{shifts, cofactor, {}});
    exponent_count_ = std::max(exponent_count_, shifts.size());
    const auto is_small = [](int shift) { return shift > -max_planned && shift < max_planned; };
    if (!std::all_of(shifts.begin(), shifts.end(), is_small) || cofactor.size() > max_shared_sums) return;
    FamilyPlan longer = plan_;
    std::size_t product = longer.product_for(shifts);
    std::vector<Share> shares;
    for (std::size_t k = 0; k < cofactor.size(); ++k) {
      if (k > 0) product = longer.times(product, FamilyPlan::x_factor);
      if (cofactor[k] != 0) shares.push_back({product, static_cast<double>(cofactor[k])});
    }
    if (longer.products.size() > max_shared_sums) return;
    longer.degree = std::max(longer.degree, static_cast<int>(cofactor.size()) - 1);
    plan_ = std::move(longer);
    if (shares.size() == 1 && shares[0].weight == 1) member.product = shares[0].product;
    member.shares = std::move(shares);
  }

  [[nodiscard]] std::size_t size() const { return members_.size(); }
  [[nodiscard]] const FamilyPlan& plan() const { return plan_; }
  /// The plan's product that a member is, or else max_shared_sums.
  [[nodiscard]] std::size_t product_of(std::size_t m) const { return members_[m].product; }

  template <class Model>
  [[nodiscard]] Fault misfit(const Model& model) const {
    if (exponent_count_ <= static_cast<std::size_t>(model.exponent_count)) return {};
    return {Status::domain, "a member has more shifts than the integrand has exponents"};
  }

  /// The sum whose terms the plan runs on. Powers of x need x itself as the variable.
  template <class Model>
  [[nodiscard]] FloatSum<double> pattern_of(const Model& model) const {
    const FloatSum<double>& sum = model.sum();
    const bool needs_x = plan_.degree > 0 || plan_.raised + plan_.lowered > 0;
    return needs_x && whole_stride(sum) > 1 && whole_stride(sum) < 16 ? spread_out(sum) : sum;
  }

  /// The member of an integrand with one term, for a row that the kernel has not declined.
  [[nodiscard, ANTIDERIV_ALWAYS_INLINE]] Combination of_one_term(std::size_t m, const SharedSums& sums,
                                                                 std::size_t row) const {
    Combination own;
    if (const std::size_t product = members_[m].product; product < max_shared_sums) [[likely]] {
      own = {sums.values[product * sums.stride + row], sums.estimates[product * sums.stride + row], 1};
    } else {
      add_term(m, sums, row, own);
    }
    return own;
  }

  /// Adds a row of one term's products to the member.
  [[ANTIDERIV_ALWAYS_INLINE]] void add_term(std::size_t m, const SharedSums& sums, std::size_t row,
                                            Combination& own) const {
    if (members_[m].shares.empty()) own.estimate = no_estimate;
    for (const auto& [product, weight] : members_[m].shares) own.add(sums, product, row, weight);
  }

  template <class T, class Model>
  [[nodiscard, ANTIDERIV_NOINLINE]] Result<T> on_its_own(Model model, std::size_t m, const R& from,
                                                         const R& to, const Request<R>& request) const {
    const Member& member = members_[m];
    for (std::size_t j = 0; j < member.shifts.size(); ++j) model.shift(j, member.shifts[j]);
    model.finish();

    if (member.cofactor == std::vector<R>{1}) return integrate_model<T, T, false>(model, from, to, request);
    return integrate_model<T, T, false>(SumModel<R>{times_cofactor(model.sum(), member.cofactor)}, from, to,
                                        request);
  }

  template <class T, class Item, class Model>
  [[ANTIDERIV_ALWAYS_INLINE]] RowFault integrate(const Model& model, const R& from, const R& to,
                                                 std::span<Item> items,
                                                 const Request<R>& request = {{}, resolution_of<T>()}) const {
    RowOutput<T, T, Item> out{items};
    if (items.size() != size())
      return out.fail_all({Status::domain, "the family and the output differ in length"});
    if (const Fault fault = misfit(model)) return out.fail_all(fault);
    const auto finish = [&](std::size_t m, const Combination& own, int terms) ANTIDERIV_INLINE_LAMBDA {
      if (own.is_answer<T>(0, terms)) [[likely]]
        return out.store(m, own.result<T>());
      out.put(m, m, on_its_own<T>(model, m, from, to, request));
    };
    std::array<double, max_shared_sums> values, estimates;
    const SharedSums sums{values.data(), estimates.data(), 1};
    const auto finish_one_term = [&]() ANTIDERIV_INLINE_LAMBDA {
      std::size_t m = 0;
      // As long as each is one product that the kernel has answered.
      for (const Member* member = members_.data(); m < items.size() && !isnan(estimates[0]); ++m, ++member) {
        if (member->product == max_shared_sums) break;
        const Combination own{values[member->product], estimates[member->product], 1};
        if (!own.is_answer<T>(0)) break;
        out.store(m, own.result<T>());
      }
      for (; m < items.size(); ++m)
        finish(m, isnan(estimates[0]) ? Combination{0, no_estimate} : of_one_term(m, sums, 0), 1);
    };
    if constexpr (!std::same_as<R, double>) {
      for (std::size_t m = 0; m < size(); ++m) out.put(m, m, on_its_own<T>(model, m, from, to, request));
    } else if constexpr (requires { model.lines; }) {
      shared_sums_of_lines(model.lines, model.cofactor, &plan_, kernel_request(from, to, request), sums);
      finish_one_term();
    } else if (const FloatSum<double>& written = model.sum();
               written.terms.size() == 1 && written.variable.power == 1 && is_its_pattern(model)) {
      shared_sums_of_term(written, 0, &plan_, one_row(from, to), request.limit_epsilon, sums);
      finish_one_term();
    } else {
      const FloatSum<double> pattern = pattern_of(model);
      SmallVector<Combination, 32> own;
      for (std::size_t m = 0; m < size(); ++m) own.push_back({0, is_its_pattern(model) ? 0 : no_estimate});
      for (std::size_t t = 0; t < pattern.terms.size() && is_its_pattern(model); ++t) {
        shared_sums_of_term(pattern, t, &plan_, one_row(from, to), request.limit_epsilon, sums);
        for (std::size_t m = 0; m < size(); ++m) add_term(m, sums, 0, own[m]);
      }
      for (std::size_t m = 0; m < size(); ++m) finish(m, own[m], static_cast<int>(pattern.terms.size()));
    }
    if (!out.first.fault) return {};
    return out.first;
  }

 private:
  static constexpr int max_planned = 64;

  struct Share {
    std::size_t product;
    double weight;
  };
  struct Member {
    std::vector<int> shifts;
    std::vector<R> cofactor;
    std::vector<Share> shares;              // None if the plan has no room for it.
    std::size_t product = max_shared_sums;  // The one that it is, if any.
  };

  // Unless the bases' variable is x, each power of u makes a term of its own.
  static FloatSum<R> times_cofactor(FloatSum<R> sum, const std::vector<R>& cofactor) {
    const auto& variable = sum.variable;
    if (variable.offset == 0 && variable.slope == 1 && variable.power == 1) {
      for (FloatTerm<R>& term : sum.terms) term.nodes.push_back(polynomial_node<R>(cofactor, 1));
      return sum;
    }
    using Wide = Twofold<R>;
    const auto in_u = Polynomial<Wide>(std::vector<Wide>(cofactor.begin(), cofactor.end()))
                          .shifted(Wide(-variable.offset) / variable.slope, 1 / Wide(variable.slope));
    FloatSum<R> product{variable, {}, sum.defect};
    for (const FloatTerm<R>& term : sum.terms) {
      for (int k = 0; k <= in_u.degree(); ++k) {
        // Both words, since the terms may cancel.
        for (const R& word : std::array<R, 2>{in_u[k].hi, in_u[k].lo}) {
          if (word == 0) continue;
          product.terms.push_back(term);
          product.terms.back().nodes.push_back(polynomial_node<R>({word}, 1));
          product.terms.back().nodes.push_back({BaseKind::variable, {}, k});
        }
      }
    }
    return product;
  }

  std::vector<Member> members_;
  FamilyPlan plan_;
  std::size_t exponent_count_ = 0;
};

}  // namespace antideriv::detail
