// Reads the texts of one question; an error says which of them it is about.
#pragma once

#include <antideriv/certified.hpp>

#include "text/read/question.hpp"

namespace antideriv::detail {

template <class Read>
auto read_field(std::string_view field, Read read) {
  try {
    return read();
  } catch (const Error& error) {
    throw Error(error.status(), std::string(field) + ": " + error.what());
  }
}

Naming read_naming(const certified::Names& names);

/// Throws unless the parameter of a derivative has a value.
void check_parameter(const std::string& parameter, const Naming& naming);

struct Question {
  /// With a parameter, it asks for the derivative in that.
  Question(std::string_view integrand_text, std::string_view from_text, std::string_view to_text,
           const certified::Names& names, std::string in_parameter = {});

  /// The integral itself, at another value of the derivative's parameter.
  [[nodiscard]] Question at(const Exact& value) const;

  Naming naming;
  WrittenIntegrand integrand;
  Extended from, to;
  std::string parameter;
  std::array<Exact, 2> velocities;  ///< Of the limits.
  std::array<std::string, 2> limit_texts;
  certified::Names given;
};

/// What a derivative has beside the finite parts, before any reversal. Throws unless it exists.
std::vector<ExactComplex> boundary_terms(const Integral& integral, bool principal_value);
ComplexBall sum_of(const std::vector<ExactComplex>& terms, slong bits);

}  // namespace antideriv::detail
