#include "never_ran.hpp"

#include <algorithm>
#include <set>

namespace mrdt::detail {
namespace {

/// The shape's words up to its last verb, as in `remove`, or `set _ add` inside a map.
std::string name_of_operation(const Shape& shape) {
  if (!shape.fixed.empty()) return shape.words.front();
  std::string name = spelled(shape, [](std::size_t /*parameter*/) { return std::string("_"); });
  while (name.ends_with(" _")) name.resize(name.size() - 2);
  return name;
}

}  // namespace

std::vector<std::string> never_ran(const Target& target, const ShapeSet& ran) {
  const std::vector<Shape>& shapes = target.vocabulary().shapes;
  std::set<std::string> accounted_for;
  for (const Shape& shape : shapes) {
    if (ran.has(shape)) accounted_for.insert(name_of_operation(shape));
  }
  std::vector<std::string> names;
  for (const Shape& shape : shapes) {
    const bool can_be_missed = shape.is_update || (shape.is_fitted && target.form(shape) != AnswerForm::none);
    if (can_be_missed && accounted_for.insert(name_of_operation(shape)).second) {
      names.push_back(name_of_operation(shape));
    }
  }
  return names;
}

}  // namespace mrdt::detail
