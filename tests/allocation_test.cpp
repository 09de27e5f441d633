// A program of its own, because it replaces operator new.
#include <gtest/gtest.h>

#include <antideriv/trilinear.hpp>
#include <antideriv/trinomial.hpp>
#include <cstdlib>

#include "support/cases.hpp"

namespace {
std::size_t allocations = 0;
}

void* operator new(std::size_t size) {
  ++allocations;
  return std::malloc(size);
}
void operator delete(void* memory) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}

namespace {

template <template <class> class Class, class Case>
std::size_t allocations_for(const Case& drawn) {
  const std::size_t before = allocations;
  const auto result = drawn.template as<Class, double>().try_integrate_complex(drawn.from, drawn.to);
  return result ? allocations - before : 0;
}

TEST(Allocation, NoneWithoutACofactor) {
  cases::Random random(4);
  for (int i = 0; i < 2000; ++i) {
    cases::TrilinearCase trilinear = cases::ordinary_trilinear(random);
    trilinear.cofactor = {1};
    EXPECT_EQ(allocations_for<antideriv::Trilinear>(trilinear), 0) << trilinear.text();
    const cases::TrinomialCase trinomial = cases::ordinary_trinomial(random);
    EXPECT_EQ(allocations_for<antideriv::Trinomial>(trinomial), 0) << trinomial.text();
  }
}

TEST(Allocation, IsCounted) {
  const cases::TrilinearCase with_cofactor{{}, {1, 2, 3}};
  EXPECT_GT(allocations_for<antideriv::Trilinear>(with_cofactor), 0);
}

}  // namespace
