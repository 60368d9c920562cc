#include "never_ran.hpp"

#include <algorithm>
#include <set>

namespace mrdt::detail {
namespace {

bool is_listed_with_arguments(const Shape& shape) { return shape.fixed.size() > 1; }

bool was_missed(const Shape& shape, const Target& target, const ShapeSet& ran) {
  return !ran.has(shape) && (shape.is_update || (shape.is_fitted && target.form(shape) != AnswerForm::none));
}

}  // namespace

std::string name_of_operation(const Shape& shape, const Vocabulary& vocabulary) {
  std::string name = spelled(shape, [](std::size_t /*parameter*/) { return std::string("_"); });
  if (is_listed_with_arguments(shape)) return name;
  while (name.ends_with(" _")) name.resize(name.size() - 2);
  // An adapter may declare one verb several times, with other domains.
  const std::vector<Shape>& all = vocabulary.shapes;
  const auto has_its_verb = [&](const Shape& other) { return !shape.fixed.empty() && other.words[0] == name; };
  if (std::count_if(all.begin(), all.end(), has_its_verb) < 2) return name;
  const auto earlier = std::count_if(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(shape.index), has_its_verb);
  return name + " (entry " + std::to_string(earlier + 1) + ')';
}

std::vector<std::string> never_ran(const Target& target, const ShapeSet& ran, bool has_one_element) {
  std::vector<std::string> names;
  for (const Shape& shape : target.vocabulary().shapes) {
    if (was_missed(shape, target, ran) && !(has_one_element && shape.is_on_later_element)) {
      names.push_back(name_of_operation(shape, target.vocabulary()));
    }
  }
  return names;
}

std::vector<std::string> never_ran_in_any_form(const Target& target, const ShapeSet& ran) {
  const Vocabulary& vocabulary = target.vocabulary();
  std::set<std::string> verbs_accounted_for;
  for (const Shape& shape : vocabulary.shapes) {
    if (ran.has(shape)) verbs_accounted_for.insert(shape.words.front());
  }
  std::vector<std::string> names;
  for (const Shape& shape : vocabulary.shapes) {
    if (!was_missed(shape, target, ran)) continue;
    if (!is_listed_with_arguments(shape)) {
      names.push_back(name_of_operation(shape, vocabulary));
    } else if (verbs_accounted_for.insert(shape.words.front()).second) {
      names.push_back(shape.words.front());
    }
  }
  return names;
}

std::vector<std::string> never_concurrent(const Target& target, ShapeSet concurrent) {
  for (const Shape& shape : target.vocabulary().shapes) {
    if (!shape.is_update) concurrent.add(shape);
  }
  return never_ran_in_any_form(target, concurrent);
}

}  // namespace mrdt::detail
