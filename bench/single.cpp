#include "single.hpp"

#include "workloads.hpp"

namespace bench {

void enter_single_integrals() {
  for_each_workload([](const char* name, const auto& workload) { enter_single("single", name, workload); });
}

}  // namespace bench
