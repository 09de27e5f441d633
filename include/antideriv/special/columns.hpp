// The arguments and the output of a special function's array form.
#pragma once

#include <antideriv/number/row_output.hpp>
#include <antideriv/simd/items.hpp>
#include <antideriv/special/arguments.hpp>

namespace antideriv::detail {

template <class Array>
using ItemOf = std::remove_reference_t<decltype(*std::declval<Array&>().data())>;

/// An output holds values, real or complex, or their Results.
template <class Item>
struct OutputTraits {
  using Answer = Result<typename ArgumentTraits<Item>::Real, Item>;
};
template <class T, class Value>
struct OutputTraits<Result<T, Value>> {
  using Answer = Result<T, Value>;
};

template <class Array>
concept OutputArray =
    ContiguousOf<std::remove_reference_t<Array>, ItemOf<Array>> && !std::is_const_v<ItemOf<Array>> &&
    (is_result<ItemOf<Array>> || Scalar<typename ArgumentTraits<ItemOf<Array>>::Real>);

template <class Array>
using AnswerOf = typename OutputTraits<ItemOf<Array>>::Answer;

/// One number for all rows, or a view of an array with one for each, read as R.
template <class R>
class NumberColumn {
 public:
  [[nodiscard]] bool has_rows(std::size_t count) const { return array_ == nullptr || size_ == count; }

  /// Writes the parts of `count` rows from `first` on. Returns whether one is not real.
  bool read(std::size_t first, std::size_t count, R* re, R* im) const {
    if (array_ != nullptr) return read_(array_, first, count, re, im);
    std::fill_n(re, count, shared_.re);
    if (im != nullptr) std::fill_n(im, count, shared_.im);
    return shared_.im != 0;
  }

 protected:
  template <class Given>
  explicit NumberColumn(const Given& given) {
    if constexpr (FunctionArgument<Given>) {
      shared_ = to_working<R>(given);
    } else {
      array_ = &given;
      size_ = static_cast<std::size_t>(given.size());
      read_ = [](const void* array, std::size_t first, std::size_t count, R* re, R* im) {
        bool is_complex = false;
        for (std::size_t i = 0; i < count; ++i) {
          const Complex<R> z = to_working<R>(item(*static_cast<const Given*>(array), first + i));
          re[i] = z.re;
          if (im != nullptr) im[i] = z.im;
          is_complex = is_complex || z.im != 0;
        }
        return is_complex;
      };
    }
  }

  template <class Array>
  static auto item(const Array& array, std::size_t i) {
    if constexpr (ContiguousOf<const Array, const typename Array::value_type>) {
      return array.data()[i];
    } else {
      return
          typename Array::value_type(array(static_cast<std::ptrdiff_t>(i)));  // An Eigen vector's expression.
    }
  }

 private:
  Complex<R> shared_;
  const void* array_ = nullptr;
  std::size_t size_ = 0;
  bool (*read_)(const void*, std::size_t, std::size_t, R*, R*) = nullptr;
};

template <class A, bool MayBeComplex>
concept ColumnItem = FunctionParameter<A> ||(MayBeComplex&& FunctionArgument<A>);

template <class R, bool MayBeComplex>
struct CheckedColumn : NumberColumn<R> {
  template <class Given>
  requires ColumnItem<Given, MayBeComplex> || ColumnItem<typename Given::value_type, MayBeComplex>
  CheckedColumn(const Given& given) : NumberColumn<R>(given) {}  // NOLINT(google-explicit-constructor)
};

template <class Out>
using ParameterColumn = CheckedColumn<Working<decltype(AnswerOf<Out>::estimate)>, false>;

/// Complex ones need a complex output.
template <class Out>
using ArgumentColumn = CheckedColumn<Working<decltype(AnswerOf<Out>::estimate)>,
                                     ArgumentTraits<decltype(AnswerOf<Out>::value)>::is_complex>;

}  // namespace antideriv::detail
