#include "mrdt/detail/run/trail.hpp"

#include <algorithm>

#include "mrdt/detail/json.hpp"

namespace mrdt::detail {

// Each argument is a letter for its form and 8 bytes: an integer, or the length of the string or JSON that follows.

std::size_t Trail::write_arguments(std::size_t offset, const Call& call) {
  std::size_t end = offset + sizeof(Head);
  std::string json;
  for (const Value& argument : call.arguments) {
    const auto* integer = argument.get_if<std::int64_t>();
    const auto* text = argument.get_if<std::string>();
    const char form = integer != nullptr ? 'i' : text != nullptr ? 't' : 'j';
    if (form == 'j') text = &(json = argument.json());
    const std::size_t length = text == nullptr ? 0 : text->size();
    if (end + length + kRoomForScalars > sizeof steps) return offset;
    const std::int64_t word = integer != nullptr ? *integer : static_cast<std::int64_t>(length);
    steps[end++] = form;
    std::memcpy(steps + end, &word, sizeof word);
    end += sizeof word;
    if (length > 0) std::memcpy(steps + end, text->data(), length);
    end += length;
  }
  return end;
}

namespace {

template <class Word>
std::optional<Word> take_word(std::string_view& bytes) {
  if (bytes.size() < sizeof(Word)) return std::nullopt;
  Word word{};
  std::memcpy(&word, bytes.data(), sizeof word);
  bytes.remove_prefix(sizeof word);
  return word;
}

bool restore_way_or_time(Step& step, std::uint32_t number, const Replicas& replicas) {
  const std::size_t upkeep = number - replicas.syncs.size();
  switch (step.kind) {
    case Step::Kind::merge:
      if (number < replicas.syncs.size()) step.way = replicas.sync_numbered(number);
      return true;
    case Step::Kind::exchange:
      if (number < replicas.syncs.size()) step.way = &replicas.syncs[number];
      return step.way != nullptr && replicas.has_server;
    case Step::Kind::upkeep:
      if (upkeep < replicas.upkeep.size()) step.way = &replicas.upkeep[upkeep];
      return step.way != nullptr;
    case Step::Kind::receive:
      step.time = number;
      return replicas.receives && number > 0;
    case Step::Kind::fork:
    case Step::Kind::update:
    case Step::Kind::query:
      return true;
  }
  return false;
}

CallPtr take_call(std::string_view& bytes, const Shape& shape) {
  std::vector<Value> arguments;
  for (const DomainPtr& domain : shape.parameters) {
    const std::optional<char> form = take_word<char>(bytes);
    const std::optional<std::int64_t> word = take_word<std::int64_t>(bytes);
    if (!word) return nullptr;
    const std::string_view text = bytes.substr(0, form == 'i' ? 0 : static_cast<std::size_t>(*word));
    bytes.remove_prefix(text.size());
    arguments.push_back(form == 'i'   ? Value::of(*word)
                        : form == 't' ? Value::of(text)
                                      : parse_json(text).value_or(Value{}));
    if (!domain->contains(arguments.back())) return nullptr;
  }
  return make_call(shape, std::move(arguments));
}

}  // namespace

History Trail::read(const Vocabulary& vocabulary) const {
  History history;
  Replica branches = vocabulary.replicas.has_server ? kMaxBranches : 1;
  std::string_view bytes(steps, std::min(size, sizeof steps));
  while (const std::optional<Head> head = take_word<Head>(bytes)) {
    Step step{{head->kind, head->branch, head->source_or_shape}};
    if (step.has_call()) {
      const std::size_t shape = std::exchange(step.source, 0);
      if (shape >= vocabulary.shapes.size() || (step.call = take_call(bytes, vocabulary.shapes[shape])) == nullptr) {
        break;
      }
    }
    if (step.source >= branches || (step.makes_branch() ? step.branch != branches++ : step.branch >= branches)) {
      break;
    }
    if (!restore_way_or_time(step, head->way_or_time, vocabulary.replicas)) break;
    history.emplace_back(step.has_call() ? Step::calling(step.branch, step.call) : step).clock = head->clock;
  }
  return history;
}

}  // namespace mrdt::detail
