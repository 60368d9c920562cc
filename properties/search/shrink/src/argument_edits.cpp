#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "mrdt/detail/shrink/passes.hpp"

namespace mrdt::detail {
namespace {

struct Argument {
  std::size_t position;
  std::size_t index;
  const Domain* domain;
  const Value* value;

  [[nodiscard]] bool same_as(const Argument& other) const {
    return domain->is_related_to(*other.domain) && *value == *other.value;
  }
};

std::vector<Argument> arguments_of(const History& history) {
  std::vector<Argument> arguments;
  for (std::size_t position = 0; position < history.size(); ++position) {
    const Call* call = history[position].call.get();
    for (std::size_t index = 0; call != nullptr && index < call->arguments.size(); ++index) {
      arguments.push_back({position, index, &call->domain(index), &call->arguments[index]});
    }
  }
  return arguments;
}

void assign(History& history, const Argument& argument, const Value& value) {
  CallPtr& call = history[argument.position].call;
  std::vector<Value> values = call->arguments;
  values[argument.index] = value;
  call = make_call(*call->shape, std::move(values));
}

/// Replaces the values by the simplest ones, in the order of their first use. With `keep_order`, the least value gets
/// the simplest. With `separate_fresh`, a fresh value that is used twice becomes two.
History renamed(const History& history, std::vector<Argument> arguments, bool keep_order, bool separate_fresh) {
  if (keep_order) {
    std::stable_sort(arguments.begin(), arguments.end(),
                     [](const Argument& left, const Argument& right) { return *left.value < *right.value; });
  }
  struct Names {
    const Domain* domain;
    std::map<Value, Value> given;
    std::uint64_t count;
  };
  std::vector<Names> all_names;
  History result = history;
  for (const Argument& argument : arguments) {
    if (argument.domain->is_index() || argument.domain->is(Domain::Role::offered)) continue;
    auto names = std::find_if(all_names.begin(), all_names.end(),
                              [&](const Names& known) { return known.domain->is_related_to(*argument.domain); });
    if (names == all_names.end()) names = all_names.insert(names, {argument.domain, {}, 0});
    const auto [entry, is_new] = names->given.try_emplace(*argument.value);
    if (is_new || (separate_fresh && argument.domain->is(Domain::Role::fresh))) {
      entry->second = argument.domain->simple(names->count++);
    }
    assign(result, argument, entry->second);
  }
  // An element that a state offers is mostly the value of an earlier argument, and must follow it.
  for (const Argument& argument : arguments) {
    if (!argument.domain->is(Domain::Role::offered) || argument.domain->is_index()) continue;
    const auto names = std::find_if(all_names.begin(), all_names.end(),
                                    [&](const Names& known) { return known.given.contains(*argument.value); });
    if (names != all_names.end()) assign(result, argument, names->given.at(*argument.value));
  }
  return result;
}

/// Offers the history with every choice of these positions. None lies beyond the number of updates before it.
bool offer_all_positions(History& history, std::span<const Argument> positions, const Offer& offer) {
  if (positions.empty()) return offer(history);
  for (std::size_t position = 0; position <= positions.front().position; ++position) {
    assign(history, positions.front(), Value::of(position));
    if (offer_all_positions(history, positions.subspan(1), offer)) return true;
  }
  return false;
}

/// Offers the history with each simpler value in place of the one that these arguments share.
bool offer_simpler_for(const std::vector<Argument>& sharing, const History& history, const Offer& offer) {
  for (const Value& simpler : sharing.front().domain->simpler_than(*sharing.front().value)) {
    History changed = history;
    for (const Argument& argument : sharing) assign(changed, argument, simpler);
    if (offer(std::move(changed))) return true;
  }
  return false;
}

/// Arguments may be equal for no reason. If a card's id and its title are the same long text, the failure may need the
/// title's length, and only that the ids agree. So the parts are: all, those in one place of their calls, and all but
/// one.
std::vector<std::vector<Argument>> parts_to_simplify(const std::vector<Argument>& sharing) {
  constexpr std::size_t kMostToLeaveOneOut = 6;
  std::vector<std::vector<Argument>> parts{sharing};
  std::map<std::size_t, std::vector<Argument>> by_index;
  for (const Argument& argument : sharing) by_index[argument.index].push_back(argument);
  for (const auto& [index, part] : by_index) {
    if (part.size() < sharing.size()) parts.push_back(part);
  }
  for (std::size_t left_out = 0; sharing.size() <= kMostToLeaveOneOut && left_out < sharing.size(); ++left_out) {
    std::vector<Argument>& part = parts.emplace_back(sharing);
    part.erase(part.begin() + static_cast<std::ptrdiff_t>(left_out));
  }
  std::erase_if(parts, [](const std::vector<Argument>& part) { return part.size() < 2; });
  return parts;
}

}  // namespace

bool rename_canonically(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  const std::vector<Argument> arguments = arguments_of(history);
  return !arguments.empty() &&
         (offer(renamed(history, arguments, false, true)) || offer(renamed(history, arguments, false, false)) ||
          offer(renamed(history, arguments, true, false)));
}

/// Simplifies a value that several arguments share, in all of them at once or in some.
bool simplify_everywhere(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  const std::vector<Argument> arguments = arguments_of(history);
  for (auto first = arguments.begin(); first != arguments.end(); ++first) {
    const auto same = [&](const Argument& other) { return first->same_as(other); };
    if (std::any_of(arguments.begin(), first, same)) continue;
    std::vector<Argument> sharing;
    std::copy_if(first, arguments.end(), std::back_inserter(sharing), same);
    for (const std::vector<Argument>& part : parts_to_simplify(sharing)) {
      if (offer_simpler_for(part, history, offer)) return true;
    }
  }
  return false;
}

bool simplify_one(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  const std::vector<Argument> arguments = arguments_of(history);
  return std::any_of(arguments.begin(), arguments.end(),
                     [&](const Argument& argument) { return offer_simpler_for({argument}, history, offer); });
}

/// Deletes an edit of a list, and lowers the positions of the later edits to its right.
bool delete_and_shift(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  std::vector<Argument> positions = arguments_of(history);
  std::erase_if(positions, [](const Argument& one) {
    return !one.domain->is_index() || one.value->get_if<std::int64_t>() == nullptr;
  });
  for (auto gone = positions.begin(); history.size() > 1 && gone != positions.end(); ++gone) {
    for (const std::int64_t from : {*gone->value->get_if<std::int64_t>(), std::int64_t{0}}) {
      History shorter = history;
      for (auto later = gone + 1; later != positions.end(); ++later) {
        const std::int64_t position = *later->value->get_if<std::int64_t>();
        if (position > from) assign(shorter, *later, Value::of(position - 1));
      }
      shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(gone->position));
      if (repair(shorter) && offer(std::move(shorter))) return true;
    }
  }
  return false;
}

/// One step may be able to do the work of two, with another argument: a longer text, say, or a deeper path.
bool delete_and_change(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  constexpr std::size_t kLongest = 10;
  constexpr std::uint64_t kValuesTried = 3;
  for (std::size_t gone = 0; history.size() <= kLongest && gone < history.size(); ++gone) {
    History shorter = history;
    shorter.erase(shorter.begin() + static_cast<std::ptrdiff_t>(gone));
    if (!history[gone].makes_event() || !repair(shorter)) continue;
    for (const Argument& argument : arguments_of(shorter)) {
      for (std::uint64_t ordinal = 0; ordinal < kValuesTried; ++ordinal) {
        History changed = shorter;
        assign(changed, argument, argument.domain->simple(ordinal));
        if (offer(std::move(changed))) return true;
      }
    }
  }
  return false;
}

/// A position means something else once all updates are on one branch, so this tries every position.
bool place_on_one_branch(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  constexpr std::size_t kMostUpdates = 5;
  History updates;
  for (const Step& step : history) {
    if (step.makes_event()) updates.push_back(Step::calling(0, step.call));
  }
  // Each update in turn goes last.
  for (std::size_t last = updates.size();
       updates.size() <= kMostUpdates && updates.size() < length_of(history) && last-- > 0;) {
    History line = updates;
    std::rotate(line.begin() + static_cast<std::ptrdiff_t>(last), line.begin() + static_cast<std::ptrdiff_t>(last + 1),
                line.end());
    std::vector<Argument> positions = arguments_of(line);
    std::erase_if(positions, [](const Argument& one) { return !one.domain->is_index(); });
    if (!positions.empty() && positions.size() <= kMostUpdates && offer_all_positions(line, positions, offer)) {
      return true;
    }
  }
  return false;
}

/// A higher position is no simpler, but it may make another insert unnecessary.
bool change_positions(const History& history, const Vocabulary& /*vocabulary*/, const Offer& offer) {
  constexpr std::size_t kLongest = 16;
  constexpr std::int64_t kPositionsTried = 4;
  for (const Argument& argument : history.size() <= kLongest ? arguments_of(history) : std::vector<Argument>{}) {
    if (!argument.domain->is_index()) continue;
    for (std::int64_t position = 0; position < kPositionsTried; ++position) {
      History changed = history;
      assign(changed, argument, Value::of(position));
      if (*argument.value != Value::of(position) && offer(std::move(changed))) return true;
    }
  }
  return false;
}

std::vector<std::uint64_t> simplicity_key(const History& history) {
  std::vector<std::uint64_t> key{length_of(history), branches_of(history), history.size()};
  for (const Step& step : history) {
    key.insert(key.end(), {static_cast<std::uint64_t>(step.kind), step.branch,
                           step.has_call() ? step.call->shape->index : step.source, way_or_time(step)});
  }
  // Distinct values are easier to follow than repeated ones, where the failure allows them.
  const std::vector<Argument> arguments = arguments_of(history);
  std::set<Value> fresh;
  key.push_back(static_cast<std::uint64_t>(std::count_if(arguments.begin(), arguments.end(), [&](const Argument& one) {
    return one.domain->is(Domain::Role::fresh) && !fresh.insert(*one.value).second;
  })));
  for (const Argument& argument : arguments) key.push_back(argument.domain->complexity(*argument.value));
  for (const Step& step : history) key.push_back(static_cast<std::uint64_t>(step.clock));
  return key;
}

}  // namespace mrdt::detail
