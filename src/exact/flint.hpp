// FLINT and Arb, as FLINT 2 with Arb beside it or as FLINT 3, which includes Arb.
#pragma once

// FLINT declares its GMP and MPFR conversions only if these come first.
#include <gmp.h>
#include <mpfr.h>

#include <flint/flint.h>

#include <flint/fmpq.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpq_mpoly_factor.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz.h>
#include <flint/fmpz_factor.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>

#if __FLINT_RELEASE >= 30000
#include <flint/acb.h>
#include <flint/acb_calc.h>
#include <flint/acb_elliptic.h>
#include <flint/acb_hypgeom.h>
#include <flint/acb_poly.h>
#include <flint/arb.h>
#include <flint/arb_fmpz_poly.h>
#include <flint/arf.h>
#include <flint/mag.h>
#else
#include <acb.h>
#include <acb_calc.h>
#include <acb_elliptic.h>
#include <acb_hypgeom.h>
#include <acb_poly.h>
#include <arb.h>
#include <arb_fmpz_poly.h>
#endif

#include <string>
#include <utility>

namespace antideriv::detail {

/// Owns one FLINT value, and converts to the pointer that FLINT's functions take.
template <class Traits>
class Owned {
 public:
  using Struct = typename Traits::Struct;

  Owned() { Traits::init(&value_); }
  Owned(const Owned& other) : Owned() { Traits::set(&value_, &other.value_); }
  Owned(Owned&& other) noexcept : Owned() { std::swap(value_, other.value_); }
  Owned& operator=(Owned other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Owned() { Traits::clear(&value_); }

  operator Struct*() { return &value_; }              // NOLINT(google-explicit-constructor)
  operator const Struct*() const { return &value_; }  // NOLINT(google-explicit-constructor)
  Struct* operator->() { return &value_; }
  const Struct* operator->() const { return &value_; }

 private:
  Struct value_;
};

struct RatioTraits {
  using Struct = fmpq;
  static void init(fmpq* x) { fmpq_init(x); }
  static void clear(fmpq* x) { fmpq_clear(x); }
  // Into a new value. Ratios are copied so often that FLINT's two calls would take 3% of a short integral.
  static void set(fmpq* x, const fmpq* y) {
    if (COEFF_IS_MPZ(y->num) || COEFF_IS_MPZ(y->den)) return fmpq_set(x, y);
    *x = *y;
  }
};
using Ratio = Owned<RatioTraits>;

// NOLINTBEGIN(bugprone-macro-parentheses)
#define ANTIDERIV_OWNED(Name, Type, prefix)                             \
  struct Name##Traits {                                                 \
    using Struct = Type;                                                \
    static void init(Struct* x) { prefix##_init(x); }                   \
    static void clear(Struct* x) { prefix##_clear(x); }                 \
    static void set(Struct* x, const Struct* y) { prefix##_set(x, y); } \
  };                                                                    \
  using Name = Owned<Name##Traits>

ANTIDERIV_OWNED(Integer, fmpz, fmpz);
ANTIDERIV_OWNED(IntegerPolynomial, fmpz_poly_struct, fmpz_poly);
ANTIDERIV_OWNED(IntegerPolynomialFactors, fmpz_poly_factor_struct, fmpz_poly_factor);
ANTIDERIV_OWNED(Magnitude, mag_struct, mag);
ANTIDERIV_OWNED(Midpoint, arf_struct, arf);
ANTIDERIV_OWNED(Arb, arb_struct, arb);
ANTIDERIV_OWNED(Acb, acb_struct, acb);
ANTIDERIV_OWNED(AcbPolynomial, acb_poly_struct, acb_poly);
#undef ANTIDERIV_OWNED
// NOLINTEND(bugprone-macro-parentheses)

inline std::string decimal(const fmpz* value) {
  std::string text(fmpz_sizeinbase(value, 10) + 2, '\0');
  fmpz_get_str(text.data(), 10, value);
  text.resize(text.find('\0'));
  return text;
}

}  // namespace antideriv::detail
