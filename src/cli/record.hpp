// One question and its answer, whatever the format they travel in.
#pragma once

#include <antideriv/certified.hpp>
#include <optional>
#include <string>
#include <vector>

#include "text/read/lists.hpp"

namespace antideriv::cli {

using detail::add_assignments;
using detail::split_arguments;
using detail::trimmed;

struct Record {
  std::string id;  ///< As the format writes it.
  std::optional<std::string> integrand, from, to, function;
  std::vector<std::string> arguments;
  bool principal_value = false;
  std::string set, variable, diff;  ///< As they were written.
  std::optional<Error> fault;       ///< The record could not be read.
};

struct Answer {
  std::string value, imag;
  std::string error_bound;  ///< A radius, or in double an estimate.
  std::string method;
  std::string antiderivative;
  std::optional<Error> fault;
};

struct Settings {
  certified::Options options;
  bool in_double = false;
  bool closed_form = false;

  [[nodiscard]] const char* bound_name() const { return in_double ? "estimate" : "radius"; }
};

/// Never throws an Error: it becomes the answer's fault.
Answer answer(const Record& record, const Settings& settings);

}  // namespace antideriv::cli
