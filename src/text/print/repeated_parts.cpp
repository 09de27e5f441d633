#include "text/print/repeated_parts.hpp"

#include <utility>

namespace antideriv::detail {
namespace {

// A name must spare the reader so many characters.
constexpr std::size_t min_spared_characters = 24, min_named_characters = 12;

}  // namespace

std::pair<std::string, bool> RepeatedParts::visit(Kind kind, const std::function<std::string()>& print) {
  if (!is_naming_) {
    std::vector<Part*> siblings = std::exchange(children_, {});
    std::string text = print();
    const auto [known, is_new] = parts_.try_emplace(text);
    for (Part* child : children_) child->uses += is_new ? 1 : 0;
    children_ = std::move(siblings);
    children_.push_back(&known->second);
    visits_.push_back(&known->second);
    return {text, false};
  }
  std::string text = print();
  Part& part = *visits_[next_++];
  const bool is_worth_a_name = names_ordinary_parts_ && part.uses > 1 &&
                               text.size() >= min_named_characters &&
                               text.size() * static_cast<std::size_t>(part.uses - 1) >= min_spared_characters;
  if (part.name.empty() && (kind == Kind::root || (kind == Kind::ordinary && is_worth_a_name))) {
    part.name = name_for_(kind);
    definitions.emplace_back(part.name, text);
  }
  return part.name.empty() || kind == Kind::anonymous ? std::pair(text, false) : std::pair(part.name, true);
}

void RepeatedParts::start_naming(bool names_ordinary_parts) {
  is_naming_ = true;
  names_ordinary_parts_ = names_ordinary_parts;
}

}  // namespace antideriv::detail
