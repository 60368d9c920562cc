#include "mrdt/oracle/detail/editing_reasons.hpp"

namespace mrdt::oracle::detail {
namespace {

constexpr std::size_t kLettersOfContext = 12;

std::string excerpt(const std::vector<std::string_view>& letters, std::size_t first) {
  std::string text;
  for (std::size_t i = first; i < std::min(letters.size(), first + kLettersOfContext); ++i) text += letters[i];
  return text;
}

tree::Edges edges_in(const Value& answer) {
  tree::Edges edges;
  const auto* all = answer.get_if<Value::Array>();
  for (std::size_t i = 0; all != nullptr && i < all->size(); ++i) {
    const auto* pair = (*all)[i].get_if<Value::Array>();
    if (pair == nullptr || pair->size() != 2) continue;
    const auto* node = pair->front().get_if<std::int64_t>();
    const auto* parent = pair->back().get_if<std::int64_t>();
    if (node != nullptr && parent != nullptr) edges.emplace(*node, *parent);
  }
  return edges;
}

Reason place_of(tree::Node node, const Events& events) {
  const Tree::Shape shape = Tree::shape_of(events);
  if (!shape.placed_by.contains(node)) return Reason() << "No event that counts created node " << node << ".";
  const Tree::Change* change = shape.placed_by.at(node);
  if (!shape.shows(node)) {
    while (change->parent) change = shape.placed_by.at(*change->parent);
    return Reason() << "Node " << node << " is hidden by the removal of node " << change->node << " at "
                    << change->event << ".";
  }
  Reason why = Reason() << "Node " << node << " is under " << *change->parent << " since " << change->event << ".";
  for (const Tree::Change& later : Tree::changes_in(events)) {
    if (later.node == node && later.event.time() > change->event.time()) {
      return why << " Its move at " << later.event << " would make a cycle, so it is skipped.";
    }
  }
  return why;
}

}  // namespace

Reason reason(Of<Text> /*spec*/, text::Read /*read*/, const Value& given, const Events& events) {
  if (given.get_if<std::string>() == nullptr) return Reason() << "The answer must be a string.";
  const std::vector<std::string_view> read = code_points_of(*given.get_if<std::string>());
  std::vector<std::string_view> right;
  std::vector<Time> times;
  Text::for_each_letter(events, [&](const Text::Letter& letter) {
    if (!letter.is_shown) return;
    right.push_back(letter.text);
    times.push_back(letter.inserted_at);
  });
  const auto same = static_cast<std::size_t>(std::mismatch(read.begin(), read.end(), right.begin(), right.end()).first -
                                             read.begin());
  for (const auto insert : events.all<text::Insert>()) {
    if (same == right.size() || insert.time() != times[same]) continue;
    return Reason() << "From position " << same << " the text must be " << excerpt(right, same) << ", not "
                    << excerpt(read, same) << ". No erase saw the letter " << right[same] << " of " << insert
                    << ", and of inserts at one place the later comes first.";
  }
  return Reason() << "The letters that no erase took end at position " << same << ", before " << excerpt(read, same)
                  << ".";
}

Reason reason(Of<Tree> /*spec*/, tree::Read read, const Value& given, const Events& events) {
  const tree::Edges right = Tree::answer(read, events);
  const tree::Edges shown = edges_in(given);
  std::vector<tree::Edge> wrong;
  std::set_symmetric_difference(right.begin(), right.end(), shown.begin(), shown.end(), std::back_inserter(wrong));
  if (wrong.empty()) return Reason() << "The answer must have each node once, as [node, parent].";
  // Of the nodes that are wrong, the one whose move was skipped says the most.
  tree::Node node = wrong.front().first;
  const Tree::Shape shape = Tree::shape_of(events);
  for (const Tree::Change& change : Tree::changes_in(events)) {
    const bool is_skipped = change.event.time() > shape.placed_by.at(change.node)->event.time();
    if (is_skipped &&
        std::any_of(wrong.begin(), wrong.end(), [&](const tree::Edge& edge) { return edge.first == change.node; })) {
      node = change.node;
    }
  }
  return Reason() << "The tree must be " << mrdt::detail::tree_text(right).c_str() << ", not "
                  << mrdt::detail::tree_text(shown).c_str() << ". " << place_of(node, events);
}

const Value* part_at(const Value& whole, const document::Path& path) {
  const Value* part = &whole;
  for (const std::string& key : path) {
    const auto* object = part->get_if<Value::Object>();
    if (object == nullptr) return nullptr;
    const auto found = std::find(object->keys.begin(), object->keys.end(), key);
    if (found == object->keys.end()) return nullptr;
    part = &object->values[static_cast<std::size_t>(found - object->keys.begin())];
  }
  return part;
}

document::Path surplus_path(const Value& given, const Value& right) {
  const auto* object = given.get_if<Value::Object>();
  for (std::size_t i = 0; object != nullptr && i < object->keys.size(); ++i) {
    const Value* expected = part_at(right, {object->keys[i]});
    if (expected != nullptr && *expected == object->values[i]) continue;
    document::Path path = surplus_path(object->values[i], expected == nullptr ? Value{} : *expected);
    path.insert(path.begin(), object->keys[i]);
    return path;
  }
  return {};
}

}  // namespace mrdt::oracle::detail
