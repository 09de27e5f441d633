// The special functions at seeded random arguments, singly and on arrays, beside Boost without promotion and
// GSL. A time is the mean over all rows, and an error the largest in the first rows.
#include <fmt/core.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf.h>

#include <antideriv/certified.hpp>
#include <antideriv/elliptic.hpp>
#include <antideriv/hypergeometric.hpp>
#include <boost/math/special_functions/ellint_1.hpp>
#include <boost/math/special_functions/ellint_2.hpp>
#include <boost/math/special_functions/ellint_3.hpp>
#include <random>

#include "contest.hpp"

namespace bench {
namespace {

constexpr std::size_t argument_rows = 2048;
constexpr std::size_t checked_rows = 400;

using Range = std::array<double, 2>;
using Columns = std::vector<std::vector<double>>;

Columns draw(const std::vector<Range>& ranges) {
  std::mt19937_64 engine(13);
  Columns columns;
  for (const auto& [low, high] : ranges) {
    for (double& x : columns.emplace_back(argument_rows))
      x = low + (high - low) * std::ldexp(static_cast<double>(engine() >> 11U) + 0.5, -53);
  }
  return columns;
}

template <std::size_t Count>
class FunctionContest {
 public:
  /// With `is_legendre` the last column is m. The peers take k = sqrt m, so it is drawn as a short k's
  /// square.
  FunctionContest(std::string title, const char* name, const std::vector<Range>& ranges,
                  bool is_legendre = false)
      : title_(std::move(title)), ours_(draw(ranges)), theirs_(ours_) {
    for (std::size_t i = 0; is_legendre && i < argument_rows; ++i) {
      const double k = theirs_.back()[i] = static_cast<float>(std::sqrt(ours_.back()[i]));
      ours_.back()[i] = k * k;
    }
    for (std::size_t i = 0; i < checked_rows; ++i) {
      std::vector<std::string> texts;
      for (const auto& column : ours_) texts.push_back(exact_text(column[i]));
      exact_.push_back(std::stold(antideriv::certified::function(name, texts, {.digits = 22}).value));
    }
  }

  template <class Function>
  FunctionContest& ours(Function function) {
    add({"functions"}, "antideriv", ours_, row_by_row(function));
    add({"arrays"}, "antideriv", ours_,
        [function](std::vector<double>& out, const auto&... columns) { function(columns..., out); });
    return *this;
  }

  template <class Function>
  FunctionContest& peer(const char* name, Function function) {
    add({"functions", "arrays"}, name, theirs_, row_by_row(function));
    return *this;
  }

 private:
  template <class Function>
  static auto row_by_row(Function function) {
    return [function](std::vector<double>& out, const auto&... columns) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = function(columns[i]...);
    };
  }

  template <class Fill>
  void add(std::initializer_list<const char*> tables, const std::string& method, const Columns& columns,
           Fill fill) {
    auto job = [columns, fill, out = std::vector<double>(argument_rows)]() mutable {
      [&]<std::size_t... J>(std::index_sequence<J...>) {
        fill(out, columns[J]...);
      }
      (std::make_index_sequence<Count>());
      return out.data();
    };
    const double* values = job();
    double worst = 0;
    for (std::size_t i = 0; i < checked_rows; ++i)
      worst = std::max(worst, relative_error(values[i], exact_[i]));
    for (const char* table : tables)
      enter({table, title_, method, worst, argument_rows, method != "antideriv"}, job);
  }

  std::string title_;
  Columns ours_, theirs_;
  std::vector<long double> exact_;
};

namespace math = boost::math;
constexpr math::policies::policy<math::policies::promote_double<false>> plain;
constexpr gsl_mode_t full = GSL_PREC_DOUBLE;

void enter_carlson() {
  constexpr Range x{0, 10};
  FunctionContest<3>("RF", "carlson_rf", {x, x, x})
      .ours([](auto&&... a) { return antideriv::carlson_rf(a...); })
      .peer("Boost", [](auto... a) { return math::ellint_rf(a..., plain); })
      .peer("GSL", [](auto... a) { return gsl_sf_ellint_RF(a..., full); });
  FunctionContest<3>("RD", "carlson_rd", {x, x, x})
      .ours([](auto&&... a) { return antideriv::carlson_rd(a...); })
      .peer("Boost", [](auto... a) { return math::ellint_rd(a..., plain); })
      .peer("GSL", [](auto... a) { return gsl_sf_ellint_RD(a..., full); });
  FunctionContest<4>("RJ", "carlson_rj", {x, x, x, x})
      .ours([](auto&&... a) { return antideriv::carlson_rj(a...); })
      .peer("Boost", [](auto... a) { return math::ellint_rj(a..., plain); })
      .peer("GSL", [](auto... a) { return gsl_sf_ellint_RJ(a..., full); });
}

void enter_legendre() {
  constexpr Range phi{0, 1.57}, m{0, 0.999}, n{-2, 0.99};
  const auto second = [](auto&&... a) { return antideriv::ellint_e(a...); };
  const auto third = [](auto&&... a) { return antideriv::ellint_pi(a...); };
  FunctionContest<2>("F", "ellint_f", {phi, m}, true)
      .ours([](auto&&... a) { return antideriv::ellint_f(a...); })
      .peer("Boost", [](double angle, double k) { return math::ellint_1(k, angle, plain); })
      .peer("GSL", [](auto... a) { return gsl_sf_ellint_F(a..., full); });
  FunctionContest<2>("E", "ellint_e", {phi, m}, true)
      .ours(second)
      .peer("Boost", [](double angle, double k) { return math::ellint_2(k, angle, plain); })
      .peer("GSL", [](auto... a) { return gsl_sf_ellint_E(a..., full); });
  FunctionContest<3>("Π", "ellint_pi", {n, phi, m}, true)
      .ours(third)
      .peer("Boost", [](double v, double angle, double k) { return math::ellint_3(k, v, angle, plain); })
      .peer("GSL", [](double v, double angle, double k) { return gsl_sf_ellint_P(angle, k, -v, full); });
  FunctionContest<1>("complete K", "ellint_k", {m}, true)
      .ours([](auto&&... a) { return antideriv::ellint_k(a...); })
      .peer("Boost", [](double k) { return math::ellint_1(k, plain); })
      .peer("GSL", [](double k) { return gsl_sf_ellint_Kcomp(k, full); });
  FunctionContest<1>("complete E", "ellint_e", {m}, true)
      .ours(second)
      .peer("Boost", [](double k) { return math::ellint_2(k, plain); })
      .peer("GSL", [](double k) { return gsl_sf_ellint_Ecomp(k, full); });
  FunctionContest<2>("complete Π", "ellint_pi", {n, m}, true)
      .ours(third)
      .peer("Boost", [](double v, double k) { return math::ellint_3(k, v, plain); })
      .peer("GSL", [](double v, double k) { return gsl_sf_ellint_Pcomp(k, -v, full); });
}

}  // namespace

void enter_functions() {
  gsl_set_error_handler_off();
  enter_carlson();
  enter_legendre();
  FunctionContest<4>("2F1", "hyp2f1", {{-5, 5}, {-5, 5}, {0.2, 6}, {-0.95, 0.95}})
      .ours([](auto&&... a) { return antideriv::hyp2f1(a...); })
      .peer("GSL", gsl_sf_hyperg_2F1);
}

}  // namespace bench
