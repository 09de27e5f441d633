#pragma once

#include <antideriv/number/attributes.hpp>
#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

namespace antideriv::detail {

/// A vector whose first `Inline` elements need no heap. Boost's, and even the standard
/// library's memory helpers, cost too much compile time here.
template <class Element, std::size_t Inline>
class SmallVector {
 public:
  static constexpr std::size_t inline_capacity = Inline;

  // Provided, so that value-initialisation does not clear the storage.
  SmallVector() {}  // NOLINT(modernize-use-equals-default)
  SmallVector(const SmallVector& other) { append(other); }
  SmallVector& operator=(const SmallVector& other) {
    if (this != &other) {
      clear();
      append(other);
    }
    return *this;
  }
  ~SmallVector() {
    destroy();
    release();
  }

  void push_back(Element element) {
    if (size_ == capacity_) grow();
    ::new (static_cast<void*>(data_ + size_)) Element(static_cast<Element&&>(element));
    ++size_;
  }
  /// Default-initialised, and so built in place.
  Element& emplace_back() {
    if (size_ == capacity_) grow();
    return *::new (static_cast<void*>(data_ + size_++)) Element;
  }
  /// The same for a vector that is known to have room in its own storage.
  [[ANTIDERIV_ALWAYS_INLINE]] Element& emplace_inline(std::size_t index) {
    size_ = index + 1;
    return *::new (static_cast<void*>(storage_ + index * sizeof(Element))) Element;
  }
  /// Of a range that is not this vector.
  template <class Range>
  void append(const Range& range) {
    while (size_ + range.size() > capacity_) grow();
    Element* place = end();
    for (const auto& element : range) ::new (static_cast<void*>(place++)) Element(element);
    size_ += range.size();
  }
  /// For a new vector. A short copy is unrolled, and stays apart from its neighbours.
  template <class Range>
  [[ANTIDERIV_ALWAYS_INLINE]] void assign(const Range& range) {
    const std::size_t count = range.size();
    if (count > Inline) return append(range);
    ANTIDERIV_UNROLL(8)
    for (std::size_t i = 0; i < Inline; ++i) {
      if (i == count) break;
      ::new (static_cast<void*>(storage_ + i * sizeof(Element))) Element(range[i]);
    }
    size_ = count;
  }
  void pop_back() { data_[--size_].~Element(); }
  void clear() {
    destroy();
    size_ = 0;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  Element& operator[](std::size_t i) { return data_[i]; }
  const Element& operator[](std::size_t i) const { return data_[i]; }
  Element& back() { return data_[size_ - 1]; }
  [[nodiscard]] const Element& back() const { return data_[size_ - 1]; }
  Element* begin() { return data_; }
  Element* end() { return data_ + size_; }
  [[nodiscard]] const Element* begin() const { return data_; }
  [[nodiscard]] const Element* end() const { return data_ + size_; }

 private:
  [[ANTIDERIV_NOINLINE, ANTIDERIV_COLD]] void grow() {
    auto* larger = static_cast<Element*>(::operator new(2 * capacity_ * sizeof(Element)));
    for (std::size_t i = 0; i < size_; ++i) {
      ::new (static_cast<void*>(larger + i)) Element(static_cast<Element&&>(data_[i]));
      data_[i].~Element();
    }
    release();
    data_ = larger;
    capacity_ *= 2;
  }
  void destroy() {
    if constexpr (!std::is_trivially_destructible_v<Element>) {
      for (Element& element : *this) element.~Element();
    }
  }
  void release() {
    if (capacity_ > Inline) ::operator delete(data_);
  }

  alignas(Element) std::byte storage_[Inline * sizeof(Element)];
  Element* data_ = reinterpret_cast<Element*>(storage_);
  std::size_t size_ = 0;
  std::size_t capacity_ = Inline;
};

}  // namespace antideriv::detail
