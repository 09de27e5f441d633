#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <utility>

namespace antideriv::detail {

/// A vector whose first `Inline` elements need no heap. Boost's costs too much compile time here.
template <class Element, std::size_t Inline>
class SmallVector {
 public:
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
    clear();
    release();
  }

  void push_back(Element element) {
    if (size_ == capacity_) grow();
    ::new (static_cast<void*>(data_ + size_)) Element(std::move(element));
    ++size_;
  }
  template <class Range>
  void append(const Range& range) {
    for (const auto& element : range) push_back(Element(element));
  }
  void pop_back() { std::destroy_at(data_ + --size_); }
  void clear() {
    std::destroy(data_, data_ + size_);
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
  [[gnu::noinline]] void grow() {
    Element* larger = std::allocator<Element>().allocate(2 * capacity_);
    std::uninitialized_move(data_, data_ + size_, larger);
    std::destroy(data_, data_ + size_);
    release();
    data_ = larger;
    capacity_ *= 2;
  }
  void release() {
    if (capacity_ > Inline) std::allocator<Element>().deallocate(data_, capacity_);
  }

  alignas(Element) std::array<std::byte, Inline * sizeof(Element)> storage_;
  Element* data_ = reinterpret_cast<Element*>(storage_.data());
  std::size_t size_ = 0;
  std::size_t capacity_ = Inline;
};

}  // namespace antideriv::detail
