#include "mrdt/detail/alternatives.hpp"

#include <boost/core/demangle.hpp>

namespace mrdt::detail {
namespace {

const std::type_info& held_type(const Choice& choice) { return *choice.among[choice.held].type; }

std::ptrdiff_t count_of(const std::type_info& type, std::span<const Alternative> among) {
  return std::count_if(among.begin(), among.end(), [&](const Alternative& one) { return *one.type == type; });
}

}  // namespace

std::string unqualified_name(const std::type_info& type) {
  std::string bare;
  int depth = 0;
  for (const char letter : boost::core::demangle(type.name())) {
    depth += static_cast<int>(letter == '<');
    if (depth == 0) bare += letter;
    if (depth == 0 && letter == ':') bare.clear();
    depth -= static_cast<int>(letter == '>');
  }
  return bare;
}

bool Choice::needs_name() const {
  const auto is_null = [](const Alternative& one) { return one.kinds == kJsonNull; };
  return among.size() > 1 && (!is_null(among[held]) || std::any_of(among.data(), among.data() + held, is_null));
}

std::string Choice::name() const {
  const std::string own = unqualified_name(held_type(*this));
  const auto earlier = std::count_if(among.data(), among.data() + held,
                                     [&](const Alternative& one) { return unqualified_name(*one.type) == own; });
  return earlier == 0 ? own : own + ' ' + std::to_string(earlier + 1);
}

bool contradict(const Choice& one, const Choice& other) {
  if (one.among.empty() || other.among.empty()) return false;
  if (one.among.data() == other.among.data()) return one.held != other.held;
  const std::type_info& ours = held_type(one);
  const std::type_info& theirs = held_type(other);
  if (ours != theirs && (count_of(ours, other.among) > 0 || count_of(theirs, one.among) > 0)) return true;
  if (one.among.size() == 1 || other.among.size() == 1) return false;
  if (ours == theirs) {
    return count_of(ours, one.among.first(one.held)) != count_of(ours, other.among.first(other.held));
  }
  // Each side has types of its own. They correspond by name where they can, and otherwise by position.
  const auto has_name = [](const Choice& choice, const std::string& name) {
    return std::any_of(choice.among.begin(), choice.among.end(),
                       [&](const Alternative& it) { return unqualified_name(*it.type) == name; });
  };
  const bool by_name = has_name(other, unqualified_name(ours)) || has_name(one, unqualified_name(theirs));
  return by_name ? one.name() != other.name() : one.held != other.held;
}

}  // namespace mrdt::detail
