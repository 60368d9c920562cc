#include "mrdt/detail/history/limits.hpp"

#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/oracle/detail/table.hpp"
#include "mrdt/signatures/tree.hpp"

namespace mrdt::detail {
namespace {

std::string levels_of_tree() { return grouped(kMostLevelsOfTree) + " levels in a tree"; }

template <class Operation>
const Operation* operation_if(const Call& call) {
  return call.shape->type == oracle::detail::tag_of<Operation>() ? static_cast<const Operation*>(call.typed.get())
                                                                 : nullptr;
}

}  // namespace

std::optional<std::string> limit_passed_by(std::string_view json, JsonLimits limits) {
  if (json.size() <= limits.depth) return std::nullopt;
  std::size_t depth = 0;
  std::size_t values = 1;
  bool is_in_string = false;
  bool has_just_opened = false;
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char letter = json[at];
    if (is_in_string) {
      at += static_cast<std::size_t>(letter == '\\');
      is_in_string = letter != '"';
      continue;
    }
    if (letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r') continue;
    const bool closes = letter == ']' || letter == '}';
    if ((letter == ',' || (has_just_opened && !closes)) && ++values > limits.values) {
      return "has more than the limit of " + grouped(limits.values) + " values";
    }
    is_in_string = letter == '"';
    has_just_opened = letter == '[' || letter == '{';
    if (has_just_opened && ++depth > limits.depth) return "is nested deeper than the limit of " + grouped(limits.depth);
    if (closes && depth > 0) --depth;
  }
  return std::nullopt;
}

std::size_t letters_typed_by(const Call& call) {
  std::size_t letters = 0;
  for (std::size_t argument = 0; argument < call.arguments.size(); ++argument) {
    const auto* text = call.arguments[argument].get_if<std::string>();
    if (text == nullptr || !call.domain(argument).traits.is_typing) continue;
    letters += static_cast<std::size_t>(
        std::count_if(text->begin(), text->end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; }));
  }
  return letters;
}

std::optional<std::string> GrowthLimits::passed_by(const Call& call) {
  letters_ += letters_typed_by(call);
  if (letters_ > kMostTypedLetters) return grouped(kMostTypedLetters) + " inserted letters";
  for (std::size_t argument = 0; argument < call.arguments.size(); ++argument) {
    const auto* keys = call.arguments[argument].get_if<Value::Array>();
    if (keys != nullptr && call.domain(argument).traits.is_path && keys->size() > kMostKeysOfPath) {
      return grouped(kMostKeysOfPath) + " keys in a path";
    }
  }
  const auto* create = operation_if<tree::Create>(call);
  const auto* move = operation_if<tree::Move>(call);
  if (create != nullptr && !place(create->node, create->parent)) return levels_of_tree();
  if (move != nullptr && !place(move->node, move->parent)) return levels_of_tree();
  return std::nullopt;
}

bool GrowthLimits::place(std::int64_t node, std::int64_t parent) {
  if (node == tree::kRoot) return true;
  std::size_t level = 1;
  // A step that would close a ring changes nothing.
  for (std::int64_t above = parent; above != node; above = parents_.at(above)) {
    if (!parents_.contains(above)) {
      parents_[node] = parent;
      break;
    }
    if (++level > kMostLevelsOfTree) return false;
  }
  return true;
}

std::optional<std::string> GrowthLimits::passed_in_the_end() const {
  for (auto start = parents_.begin(); start != parents_.end(); ++start) {
    std::size_t level = 0;
    for (auto edge = start; edge != parents_.end(); edge = parents_.find(edge->second)) {
      if (++level > kMostLevelsOfTree) return levels_of_tree();
    }
  }
  return std::nullopt;
}

}  // namespace mrdt::detail
