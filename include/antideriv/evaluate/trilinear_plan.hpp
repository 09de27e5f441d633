#pragma once

#include <antideriv/evaluate/chord.hpp>

namespace antideriv::detail {

/// All that the fast path can know from a trilinear integrand's exponents and its cofactor's degree.
struct TrilinearPlan {
  enum class Kind : std::uint8_t { series, first_kind, second_kind };

  Exponents<4> exponents;          ///< Of the three lines and infinity; 0 for a line of the cofactor.
  std::array<double, 4> parity{};  ///< 1 or -1 for an even or odd whole exponent that is not 0, else 0.
  std::array<int, 3> cofactor_powers{};
  std::array<std::uint8_t, 4> order{};  ///< The lines as second_kind takes them.
  Kind kind = Kind::series;
  bool has_cofactor;
  bool has_poles = false;
  bool is_quick;

  /// `polynomial_size` counts the cofactor's coefficients.
  [[gnu::always_inline]] TrilinearPlan(const std::array<Twofold<double>, 3>& given,
                                       std::size_t polynomial_size)
      : has_cofactor(polynomial_size > 0) {
    int degree = has_cofactor ? static_cast<int>(polynomial_size) - 1 : 0;
    double power = degree;
    ExponentSum total{2.0 + degree};
    bool are_short = true;
#pragma GCC unroll 3
    for (std::size_t j = 0; j < 3; ++j) {
      const auto [coarse, fine] = ExponentSum().plus(given[j].hi, given[j].lo);
      total = {total.coarse + coarse, total.fine + fine};
      are_short = are_short && fine == 0;
      power += abs(coarse);
      exponents.set(j, given[j]);
      if (fine == 0 && (coarse + 0x1.8p52) - 0x1.8p52 == coarse && abs(coarse) <= most_quick_power) {
        take_whole(j, static_cast<int>(coarse), degree);
      }
    }
    exponents.set(3, total.value(-1));
    is_quick = power <= most_quick_power && degree <= ChordCofactor<double>::most_degree;
    if (are_short && !has_cofactor) choose_elliptic_kind();
  }

 private:
  [[gnu::always_inline]] void take_whole(std::size_t j, int whole, int& degree) {
    if (whole > 0 && degree + whole <= 8) {
      cofactor_powers[j] = whole;
      degree += whole;
      has_cofactor = true;
      exponents.high[j] = 0;
    } else if (whole != 0) {
      parity[j] = whole % 2 == 0 ? 1 : -1;
      has_poles = true;
    }
  }

  [[gnu::always_inline]] void choose_elliptic_kind() {
    unsigned halves = 0;
    int others = 0;
#pragma GCC unroll 4
    for (std::uint8_t j = 0; j < 4; ++j) {
      if (exponents.high[j] == -0.5) {
        order[1 + halves++ % 2] = j;
      } else if (exponents.high[j] == 0.5 || exponents.high[j] == -1.5) {
        order[exponents.high[j] > 0 ? 0 : 3] = j;
        ++others;
      }
    }
    if (halves == 4) kind = Kind::first_kind;
    if (halves == 2 && others == 2) kind = Kind::second_kind;
  }
};

}  // namespace antideriv::detail
