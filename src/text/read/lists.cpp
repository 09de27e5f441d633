#include "text/read/lists.hpp"

#include <fmt/core.h>

#include <antideriv/result.hpp>

namespace antideriv::detail {

std::vector<std::string> split_arguments(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  std::vector<std::string> arguments(1);
  int depth = 0;
  for (const char c : text) {
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    if (depth == 0 && (c == ',' || c == ';')) {
      arguments.emplace_back();
    } else if (c != '"' && c != '\'') {
      arguments.back() += c;
    }
  }
  return arguments;
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view blank : {" ", "\t", "\r", "\n", "\u00a0", "\ufeff", "\u200b", "\x1a"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

void add_assignments(std::string_view list, std::map<std::string, std::string>& values) {
  for (const std::string& assignment : split_arguments(list)) {
    const std::size_t sign = assignment.find('=');
    const std::string name(trimmed(std::string_view(assignment).substr(0, sign)));
    if (sign == std::string::npos || name.empty())
      throw Error(Status::syntax, fmt::format("--set takes name=value, not '{}'", assignment));
    if (!values.emplace(name, assignment.substr(sign + 1)).second)
      throw Error(Status::syntax, fmt::format("--set gives {} twice", name));
  }
}

}  // namespace antideriv::detail
