#include "cli/batch/fields.hpp"

#include <algorithm>
#include <map>

namespace antideriv::cli {
namespace {

std::string folded(std::string_view text) {
  std::string name(trimmed(text));
  for (char& c : name)
    c = c == ' ' || c == '-' ? '_' : c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return name;
}

}  // namespace

std::optional<Field> field_named(std::string_view name) {
  static const std::map<std::string, Field, std::less<>> fields{{"id", Field::id},
                                                                {"integrand", Field::integrand},
                                                                {"from", Field::from},
                                                                {"to", Field::to},
                                                                {"function", Field::function},
                                                                {"principal_value", Field::principal_value},
                                                                {"args", Field::arguments},
                                                                {"set", Field::set},
                                                                {"var", Field::variable},
                                                                {"diff", Field::diff}};
  const auto found = fields.find(folded(name));
  return found == fields.end() ? std::nullopt : std::optional(found->second);
}

void set_field(Record& record, Field field, const std::string& text) {
  if (field == Field::id) record.id = text;
  if (field == Field::integrand) record.integrand = text;
  if (field == Field::from) record.from = text;
  if (field == Field::to) record.to = text;
  if (field == Field::function) record.function = trimmed(text);
  if (field == Field::arguments) record.arguments = split_arguments(text);
  if (field == Field::set) record.set = text;
  if (field == Field::variable) record.variable = trimmed(text);
  if (field == Field::diff) record.diff = trimmed(text);
  if (field != Field::principal_value) return;
  static const std::map<std::string, bool, std::less<>> truths{
      {"true", true}, {"yes", true}, {"y", true},  {"1", true}, {"false", false},
      {"no", false},  {"n", false},  {"0", false}, {"", false}};
  if (const auto truth = truths.find(folded(text)); truth != truths.end()) {
    record.principal_value = truth->second;
  } else if (!record.fault) {
    record.fault = Error(Status::syntax, "principal_value must be true or false");
  }
}

}  // namespace antideriv::cli
