#include "cli/batch/json_lines.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "cli/batch/fields.hpp"

namespace antideriv::cli {
namespace {

using Json = nlohmann::json;

class RecordReader final : public nlohmann::json_sax<Json> {
 public:
  Record record;

  bool null() override { return depth_ == 0 ? scalar("", "") : true; }
  bool boolean(bool value) override { return literal(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return literal(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return literal(std::to_string(value)); }
  bool number_float(number_float_t /*rounded*/, const string_t& text) override { return literal(text); }
  bool string(string_t& text) override { return scalar(text, field_ == Field::id ? json_string(text) : ""); }
  bool binary(binary_t& /*bytes*/) override { return false; }

  bool key(string_t& name) override {
    if (depth_ == 2 && field_ == Field::set) parameter_ = name;
    if (depth_ != 1) return true;
    name_ = name;
    parameter_.clear();
    field_ = field_named(name);
    if (field_ && !seen_.insert(*field_).second) refuse(fmt::format("the field '{}' stands twice", name));
    return true;
  }

  bool start_object(std::size_t /*size*/) override { return open(depth_ == 0 || field_ >= Field::set); }
  bool start_array(std::size_t /*size*/) override {
    return open((depth_ == 1 && field_ == Field::arguments) || field_ >= Field::set);
  }
  bool end_object() override { return --depth_ >= 0; }
  bool end_array() override { return --depth_ >= 0; }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& error) override {
    record.fault.reset();
    refuse(error.id == 406 ? "a JSON number overflows double; write it as a string"
                           : fmt::format("not valid JSON at byte {}", position));
    return false;
  }

 private:
  bool literal(const std::string& text) { return scalar(text, text); }

  bool scalar(const std::string& text, const std::string& as_json) {
    if (depth_ == 0) refuse("a line must be a JSON object");
    if (depth_ == 2 && !parameter_.empty())
      record.set +=
          fmt::format("{}{}={}", record.set.empty() ? "" : ",", std::exchange(parameter_, {}), text);
    if (!field_ || (depth_ > 1 && field_ != Field::arguments)) return true;
    if (depth_ > 1) {
      record.arguments.push_back(text);
    } else {
      set_field(record, *field_, field_ == Field::id ? as_json : text);
    }
    return true;
  }

  bool open(bool is_expected) {
    if (!is_expected && depth_ == 0) refuse("a line must be a JSON object");
    if (!is_expected && field_) refuse(fmt::format("the field '{}' must hold text or a number", name_));
    ++depth_;
    return true;
  }

  void refuse(const std::string& cause) {
    if (!record.fault) record.fault = Error(Status::syntax, cause);
  }

  int depth_ = 0;
  std::string name_, parameter_;
  std::optional<Field> field_;
  std::set<Field> seen_;
};

}  // namespace

Record read_json_record(std::string_view line) {
  RecordReader reader;
  Json::sax_parse(line, &reader);
  return std::move(reader.record);
}

std::string json_string(std::string_view text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string json_members(const Answer& answer, const Settings& settings) {
  if (answer.fault)
    return fmt::format(R"("error": "{}", "message": {})", name(answer.fault->status()),
                       json_string(answer.fault->what()));
  std::string members = fmt::format(R"("value": "{}")", answer.value);
  if (answer.imag != "0") members += fmt::format(R"(, "imag": "{}")", answer.imag);
  members += fmt::format(R"(, "{}": "{}")", settings.bound_name(), answer.error_bound);
  if (!answer.method.empty()) members += fmt::format(R"(, "method": "{}")", answer.method);
  if (!answer.antiderivative.empty())
    members += R"(, "antiderivative": )" + json_string(answer.antiderivative);
  return members;
}

std::string json_line(const Record& record, const Answer& answer, const Settings& settings) {
  return fmt::format("{{\"id\": {}, {}}}\n", record.id.empty() ? "null" : record.id,
                     json_members(answer, settings));
}

}  // namespace antideriv::cli
