// Shared objects and the certified path from several threads; CI also runs this under TSan.
#include <gtest/gtest.h>

#include <antideriv/certified.hpp>
#include <antideriv/trilinear.hpp>
#include <future>
#include <sstream>

#include "cli/batch/batch.hpp"

namespace {

template <class Work>
void in_four_threads(Work work) {
  std::vector<std::future<void>> threads;
  for (int i = 1; i <= 4; ++i) threads.push_back(std::async(std::launch::async, work, i));
  for (auto& thread : threads) thread.get();
}

TEST(Threads, ShareAnIntegrandAndItsAntiderivative) {
  const antideriv::Trilinear<double> f{{1, 1, -0.5}, {1, -1, -0.5}};
  const auto prepared = f.antiderivative(0, 1);
  in_four_threads([&](int thread) {
    for (int k = 1; k < 100; ++k) {
      const double x = k / (100.0 + thread);
      EXPECT_NEAR(prepared(x), std::asin(x), 1e-14);
      EXPECT_NEAR(f.integrate_complex(0, 1 + x).imag(), -std::acosh(1 + x), 1e-14);
    }
  });
}

TEST(Threads, EachTakesItsOwnEnclosuresAndForms) {
  in_four_threads([](int thread) {
    for (int k = 0; k < 10; ++k) {
      const auto enclosure = antideriv::certified::integrate("sqrt(2)*sqrt(8-4x^2)/sqrt(2)", "0", "sqrt(2)",
                                                             {.digits = 30 * thread + k});
      EXPECT_TRUE(enclosure.value.starts_with("3.141592653589793238462643383"));
      EXPECT_EQ(antideriv::certified::reduce("1/(a+x)").formula, "log(a + x)");
    }
  });
}

TEST(Threads, ABatchKeepsItsOrder) {
  std::string table = "id,integrand,from,to\n";
  for (int k = 1; k <= 60; ++k) table += std::to_string(k) + ",2x,0,sqrt(" + std::to_string(k) + ")\n";
  std::istringstream in(table);
  std::stringstream out;
  EXPECT_EQ(antideriv::cli::run_batch(in, out, {}, 4), 0);
  std::string line;
  std::getline(out, line);
  for (int k = 1; k <= 60; ++k) {
    std::getline(out, line);
    EXPECT_TRUE(line.starts_with(std::to_string(k) + "," + std::to_string(k) + ".000")) << line;
  }
}

}  // namespace
