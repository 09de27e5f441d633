// Many integrals of one shape, across SIMD lanes. Each column is one number for all of them, or a
// span, a vector or an Eigen array with one for each; it is not copied.
#pragma once

#include <antideriv/evaluate/models/sweep.hpp>
#include <antideriv/family.hpp>
#include <antideriv/integrand.hpp>
#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>

namespace antideriv {
/// An integrand some of whose numbers vary from row to row. They are named by their places in the order in
/// which the integrand was written, as in its Gradient.
///
/// Each call takes a column for each of them, and then those of the two limits. It throws Error for the first
/// row that fails; a `try_` call gives every item its own result, and returns that row's status. An output
/// with several items for each row holds them as columns, one after the other.
template <Scalar T, template <class> class Class = Integrand>
class Sweep {
  using Model = std::remove_cvref_t<decltype(model_of(std::declval<const Class<T>&>()))>;
  using Values = detail::Items<T>;
  using Results = std::span<Result<T>>;

 public:
  using Column = detail::Column<T>;
  using Columns = std::vector<Column>;

  Sweep(const Class<T>& integrand, std::vector<std::size_t> numbers)
      : model_(model_of(integrand)), numbers_(std::move(numbers)) {}

  void integrate(const Columns& columns, Values values) const {
    over<T>(columns, values).values().raise_if_any();
  }
  [[nodiscard]] Status try_integrate(const Columns& columns, Results results) const noexcept {
    return over(columns, results).values().fault.status;
  }

  /// The same with options, such as the principal value.
  void integrate(const Columns& columns, Values values, Options options) const {
    values_with<T, T>(options, columns, values).raise_if_any();
  }
  [[nodiscard]] Status try_integrate(const Columns& columns, Results results,
                                     Options options) const noexcept {
    return values_with<T>(options, columns, results).fault.status;
  }

  /// With each power's principal value where its base is negative.
  void integrate_complex(const Columns& columns, detail::Items<std::complex<T>> values,
                         Options options = {}) const {
    values_with<std::complex<T>, std::complex<T>>(options, columns, values).raise_if_any();
  }
  [[nodiscard]] Status try_integrate_complex(const Columns& columns, std::span<ComplexResult<T>> results,
                                             Options options = {}) const noexcept {
    return values_with<std::complex<T>>(options, columns, results).fault.status;
  }

  /// A column for each member.
  void integrate(const Family<T>& family, const Columns& columns, Values values) const {
    over<T>(columns, values, family.size()).members(members_of(family)).raise_if_any();
  }
  [[nodiscard]] Status try_integrate(const Family<T>& family, const Columns& columns,
                                     Results results) const noexcept {
    return over(columns, results, family.size()).members(members_of(family)).fault.status;
  }

  /// The values, and then the derivatives in each of the columns.
  void gradient(const Columns& columns, Values values) const {
    over<T>(columns, values, columns.size() + 1).gradients().raise_if_any();
  }
  [[nodiscard]] Status try_gradient(const Columns& columns, Results results) const noexcept {
    return over(columns, results, columns.size() + 1).gradients().fault.status;
  }

  /// The x between the limits at which the integral from the first has the value `goals`.
  void inverse(const Columns& columns, const Column& goals, Values points) const {
    over<T>(columns, points).inverses(goals).raise_if_any();
  }
  [[nodiscard]] Status try_inverse(const Columns& columns, const Column& goals,
                                   Results results) const noexcept {
    return over(columns, results).inverses(goals).fault.status;
  }

 private:
  template <Scalar>
  friend class TrilinearSweep;
  template <Scalar>
  friend class TrinomialSweep;

  template <class Item>
  [[nodiscard]] detail::SweepRun<T, Model, Item> over(std::span<const Column> columns, std::span<Item> items,
                                                      std::size_t width = 1) const {
    return {model_, numbers_, columns, items, width};
  }

  template <class Value, class Item>
  [[nodiscard]] detail::RowFault values_with(Options options, std::span<const Column> columns,
                                             std::span<Item> items) const {
    return detail::SweepRun<T, Model, Item, Value, true>(model_, numbers_, columns, items, 1,
                                                         {options, detail::resolution_of<T>()})
        .values();
  }

  Model model_;
  std::vector<std::size_t> numbers_;
};

/// P(x) (a + b x)^m (c + d x)^n (e + f x)^p
template <Scalar T>
class TrilinearSweep {
  using Column = detail::Column<T>;

 public:
  struct Columns {
    Column a, b, c = 1, d = 0, e = 1, f = 0, from, to;
  };

  /// The cofactor P, in rising order, is the same for all.
  explicit TrilinearSweep(const Exponent<T>& m, const Exponent<T>& n = 0, const Exponent<T>& p = 0,
                          const std::vector<T>& cofactor = {1})
      : sweep_(cofactor == std::vector<T>{1} ? Trilinear<T>({1, 1, m}, {1, 1, n}, {1, 1, p})
                                             : Trilinear<T>({1, 1, m}, {1, 1, n}, {1, 1, p}, cofactor),
               {0, 1, 3, 4, 6, 7}) {}

  /// Throws Error for the first row that fails.
  void integrate(const Columns& columns, detail::Items<T> values) const {
    run<T>(columns, values).raise_if_any();
  }
  /// Every row's own result, and the status of the first that fails.
  [[nodiscard]] Status try_integrate(const Columns& columns, std::span<Result<T>> results) const noexcept {
    return run(columns, results).fault.status;
  }

 private:
  template <class Item>
  [[nodiscard]] detail::RowFault run(const Columns& c, std::span<Item> items) const {
    return sweep_.over(std::array{c.a, c.b, c.c, c.d, c.e, c.f, c.from, c.to}, items).values();
  }

  Sweep<T, Trilinear> sweep_;
};

/// x^m (a x^q + b x^n + c x^(2n-q))^p.
template <Scalar T>
class TrinomialSweep {
  using Column = detail::Column<T>;

 public:
  struct Exponents {
    Exponent<T> m = 0, q = 0, n = 1, p = 1;
  };
  struct Columns {
    Column a, b, c, from, to;
  };

  explicit TrinomialSweep(const Exponents& exponents)
      : sweep_(Trinomial<T>({exponents.m, 1, exponents.q, 1, exponents.n, 1, exponents.p}), {1, 3, 5}) {}

  void integrate(const Columns& columns, detail::Items<T> values) const {
    run<T>(columns, values).raise_if_any();
  }
  [[nodiscard]] Status try_integrate(const Columns& columns, std::span<Result<T>> results) const noexcept {
    return run(columns, results).fault.status;
  }

 private:
  template <class Item>
  [[nodiscard]] detail::RowFault run(const Columns& c, std::span<Item> items) const {
    return sweep_.over(std::array{c.a, c.b, c.c, c.from, c.to}, items).values();
  }

  Sweep<T, Trinomial> sweep_;
};

}  // namespace antideriv
