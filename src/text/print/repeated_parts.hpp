// Names the roots and the repeated parts of a formula. It is printed twice: once to count, and once with
// names.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace antideriv::detail {

class RepeatedParts {
 public:
  enum class Kind { anonymous, ordinary, root };

  /// name_for(kind) gives the next free name.
  explicit RepeatedParts(std::function<std::string(Kind)> name_for) : name_for_(std::move(name_for)) {}

  /// The text of one part, or its name. `print` prints it, and comes here again for its own parts.
  std::pair<std::string, bool> visit(Kind kind, const std::function<std::string()>& print);
  /// Ends the first printing.
  void start_naming(bool names_ordinary_parts);

  /// Names and texts; each uses only those before it.
  std::vector<std::pair<std::string, std::string>> definitions;

 private:
  struct Part {
    int uses = 0;
    std::string name;
  };

  std::function<std::string(Kind)> name_for_;
  std::map<std::string, Part> parts_;
  std::vector<Part*> visits_;    // In the order in which they end.
  std::vector<Part*> children_;  // Of the part that is being printed.
  std::size_t next_ = 0;
  bool is_naming_ = false, names_ordinary_parts_ = false;
};

}  // namespace antideriv::detail
