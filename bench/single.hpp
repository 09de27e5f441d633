// One integral in double, construction included.
#pragma once

#include <fmt/core.h>

#include "peers.hpp"

namespace bench {

template <class Workload>
void enter_single(const char* table, const char* name, const Workload& given) {
  const long double exact =
      reference(Workload::text, fmt::format("{}", given.from), fmt::format("{}", given.to));
  const auto ours = [given] {
    const Workload workload = opaque(given);
    return workload.integrand().integrate(workload.from, workload.to);
  };
  enter({table, name, "antideriv", relative_error(ours(), exact), 1, false}, ours);
  for_each_peer(std::isinf(given.to), Workload::ends, [&](const char* peer, auto rule) {
    const auto job = [given, rule](double tolerance) {
      const Workload workload = opaque(given);
      return rule(workload, workload.from, workload.to, tolerance);
    };
    enter_tuned(
        {table, name, peer, 0}, [&](double tolerance) { return relative_error(job(tolerance), exact); }, job);
  });
}

}  // namespace bench
