// Certified integrals with seeded coefficients through the batch command, parsing and printing included,
// beside Arb's bare RF and its integrator with the nodes cached.
#include <fmt/core.h>

#include <random>

#include "certified_jobs.hpp"

namespace bench {
namespace {

using antideriv::detail::Acb;

std::string line_of(const std::string& integrand, const char* from, const char* to) {
  return fmt::format(R"({{"integrand": "{}", "from": "{}", "to": "{}"}})"
                     "\n",
                     integrand, from, to);
}

// The integral of ((x + k) (x + 3/2) (x + 29/4))^(-1/2) from 1/3 on is 2 RF(k + 1/3, 11/6, 91/12).
void enter_first_kind(int digits, std::size_t count) {
  std::mt19937_64 engine(13);
  std::vector<slong> ks(count);
  std::string lines;
  for (slong& k : ks) {
    k = static_cast<slong>(1 + engine() % 40);
    lines += line_of(fmt::format("((x+{})(x+3/2)(x+29/4))^(-1/2)", k), "1/3", "inf");
  }
  const std::string contest = fmt::format("elliptic, {} digits", digits);
  const auto items = static_cast<double>(count);
  enter({"terminals", contest, "antideriv", 0, items, false}, batch_job(lines, digits));
  enter({"terminals", contest, "acb_elliptic_rf", 0, items}, [ks, bits = bits_for(digits)] {
    Acb value;
    for (const slong k : ks) {
      std::array<Acb, 3> x;
      for (std::size_t j = 0; j < 3; ++j) {
        acb_set_si(x[j], std::array<slong, 3>{12 * k + 4, 22, 91}[j]);
        acb_div_si(x[j], x[j], 12, bits);
      }
      acb_elliptic_rf(value, x[0], x[1], x[2], 0, bits);
    }
    return acb_bits(value);
  });
}

void enter_appell(int digits, std::size_t count) {
  std::mt19937_64 engine(13);
  std::vector<AppellOffsets> all(count);
  std::string lines;
  for (AppellOffsets& offsets : all) {
    const auto from = [&](slong least) { return least + static_cast<slong>(engine() % 6); };
    offsets = {from(1), from(4), from(2)};
    lines +=
        line_of(fmt::format("({}+2x)^(-1/3) ({}+x)^(2/5) ({}-x)^(-6/7)", offsets[0], offsets[1], offsets[2]),
                "0", "1");
  }
  const std::string contest = fmt::format("Appell, {} digits", digits);
  const auto items = static_cast<double>(count);
  enter({"terminals", contest, "antideriv", 0, items, false}, batch_job(lines, digits));
  enter_slow({"terminals", contest, "Arb, warm", 0, items}, [all, digits] {
    for (const AppellOffsets& offsets : all) appell_by_arb(offsets, digits);
    return all.size();
  });
}

}  // namespace

void enter_terminals() {
  for (const char* offset : {"3/2", "sqrt(2)", "pi"}) {
    enter_slow(
        {"terminals", fmt::format("a coefficient {}, 10000 digits", offset), "antideriv", 0, 1, false},
        batch_job(line_of(fmt::format("({}+x)^(1/3) (1+x)^(2/5) (3-x)^(-1/7)", offset), "0", "1"), 10'000));
  }
  enter_first_kind(1000, 16);
  enter_first_kind(10'000, 2);
  enter_appell(100, 16);
  enter_appell(1000, 4);
  for (const int digits : {10'000, 100'000}) {
    enter_slow({"terminals", fmt::format("to sqrt(2), {} digits", digits), "antideriv", 0, 1, false},
               batch_job(line_of("x^(1/3)(1+x)^(2/5)", "0", "sqrt(2)"), digits));
  }
}

}  // namespace bench
