// Many integrals at once whose exponents differ by whole numbers, or whose cofactors differ.
#pragma once

#include <antideriv/evaluate/models/members.hpp>
#include <antideriv/simd/items.hpp>

namespace antideriv {

/// How one integral differs from the integrand.
template <Scalar T>
struct Member {
  std::vector<int> shifts = {};   ///< Added to the exponents, in the order in which those were written.
  std::vector<T> cofactor = {1};  ///< A further polynomial in x, in rising order.
};

/// It is planned once, and serves any Trilinear, Trinomial or Integrand that has as many exponents.
template <Scalar T>
class Family {
  using R = detail::Working<T>;

 public:
  Family(std::initializer_list<Member<T>> members) : Family(std::span(members.begin(), members.end())) {}
  explicit Family(std::span<const Member<T>> members) {
    for (const auto& [shifts, cofactor] : members)
      members_.add(shifts,
                   cofactor.empty() ? std::vector<R>(1) : std::vector<R>(cofactor.begin(), cofactor.end()));
  }

  /// The cofactors 1, x, ..., x^(count - 1).
  static Family moments(std::size_t count) {
    std::vector<Member<T>> members(count);
    for (std::size_t k = 0; k < count; ++k) members[k].cofactor.insert(members[k].cofactor.begin(), k, T(0));
    return Family(members);
  }

  [[nodiscard]] std::size_t size() const noexcept { return members_.size(); }

  /// Throws Error for the first member that fails.
  template <class Model>
  void integrate(const detail::Integrable<T, Model>& integrand, const T& from, const T& to,
                 detail::Items<T> values) const {
    members_.template integrate<T, T>(model_of(integrand), static_cast<R>(from), static_cast<R>(to), values)
        .raise_if_any("member ");
  }

  /// Every member's own result, and the status of the first that fails.
  template <class Model>
  [[nodiscard]] Status try_integrate(const detail::Integrable<T, Model>& integrand, const T& from,
                                     const T& to, std::span<Result<T>> results) const noexcept {
    return members_
        .template integrate<T>(model_of(integrand), static_cast<R>(from), static_cast<R>(to), results)
        .fault.status;
  }

  friend const detail::Members<R>& members_of(const Family& family) { return family.members_; }

 private:
  detail::Members<R> members_;
};

}  // namespace antideriv
