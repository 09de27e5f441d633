#pragma once

#include <array>
#include <complex>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace antideriv {

enum class Status {
  ok,
  divergent,    ///< The integral does not exist.
  domain,       ///< Undefined input, or a complex value where a real one was asked for.
  unsupported,  ///< Outside the class of integrands.
  syntax,       ///< Text that cannot be read.
  limit,        ///< Past a stated limit, or outside the range of the number type.
};

/// What produced a number: the direct series, or a closed form, named after its highest terminal.
enum class Method {
  algebraic,
  elementary,
  elliptic,
  gamma,
  hypergeometric,
  appell,
  humbert,
  lauricella,
  series
};

enum class Route {
  automatic,    ///< The closed form where it is cheaper and does not cancel, else the series.
  closed_form,  ///< Reduce and evaluate the terminals even if they cancel; the estimate shows it.
  series,       ///< Integrate the unreduced integrand's series.
};

struct Options {
  Route route = Route::automatic;
  bool principal_value = false;  ///< Take Cauchy's principal value at poles inside the range.
};

constexpr const char* name(Status status) {
  constexpr std::array names{"ok", "divergent", "domain", "unsupported", "syntax", "limit"};
  return names[static_cast<std::size_t>(status)];
}

constexpr const char* name(Method method) {
  constexpr std::array names{"algebraic", "elementary", "elliptic",   "gamma", "hypergeometric",
                             "appell",    "humbert",    "lauricella", "series"};
  return names[static_cast<std::size_t>(method)];
}

/// Thrown by every call whose name does not start with `try_`.
class Error : public std::runtime_error {
 public:
  Error(Status status, const std::string& message) : std::runtime_error(message), status_(status) {}
  Error(Status status, const char* message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] Status status() const noexcept { return status_; }

 private:
  Status status_;
};

namespace detail {

/// Why a computation stopped, and where. It holds no heap memory.
struct Fault {
  Status status = Status::ok;
  const char* reason = "";
  bool has_place = false;
  double place = 0;

  explicit operator bool() const { return status != Status::ok; }

  [[nodiscard]] std::array<char, 200> text() const {
    std::array<char, 200> text{};
    std::snprintf(text.data(), text.size(), has_place ? "%s x = %.15g" : "%s", reason, place + 0.0);
    return text;
  }
};

[[noreturn]] inline void raise(Status status, const char* message) {
#if defined(__cpp_exceptions)
  throw Error(status, message);
#else
  std::fprintf(stderr, "antideriv: %s: %s\n", name(status), message);
  std::abort();
#endif
}

[[noreturn]] inline void raise(const Fault& fault) {
  raise(fault.status, fault.text().data());
}

inline void raise_if(const Fault& fault) {
  if (fault) raise(fault);
}

}  // namespace detail

/// The answer of a `try_` call. After a failure `value` and `estimate` are NaN.
template <class T, class Value = T>
struct Result {
  Value value{};
  T estimate{};  ///< Estimated absolute error of `value` (of each part, if it is complex).
  Status status = Status::ok;
  Method method = Method::series;
  detail::Fault fault;

  explicit operator bool() const noexcept { return status == Status::ok; }
  /// The cause and the place of a failure.
  [[nodiscard]] std::string message() const { return fault.text().data(); }
};

template <class T>
using ComplexResult = Result<T, std::complex<T>>;

namespace detail {

template <class T, class Value>
Value value_or_raise(const Result<T, Value>& result) {
  if (!result) raise(result.fault);
  return result.value;
}

}  // namespace detail
}  // namespace antideriv
