#include "protocol.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/oracle/detail/table.hpp"

namespace mrdt::detail {
namespace {

void add_number(std::string& request, std::string_view before, std::int64_t number) {
  std::array<char, 24> digits{};
  request.append(before).append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
}

std::string opening(std::string_view start, Slot slot) {
  std::string request;
  request.reserve(96);
  add_number(request, start, slot);
  return request;
}

void add_operation(std::string& request, const Call& call) {
  const Shape& shape = *call.shape;
  request += '[';
  auto argument = call.arguments.begin();
  for (std::size_t i = 0; i < shape.words.size(); ++i) {
    if (i > 0) request += ',';
    if (i < shape.fixed.size()) {
      request += shape.fixed[i].json();
    } else if (shape.words[i].empty()) {
      request += argument++->json();
    } else {
      request.append(1, '"').append(shape.words[i]) += '"';  // a plain word
    }
  }
  request += ']';
}

/// Ends a request for a merge, a fork or an exchange.
std::string closed(std::string request, const Sync& sync) {
  if (!sync.via.empty()) request.append(R"(,"via":)").append(Value::of(sync.via).json());
  if (sync.clock != 0) add_number(request, R"(,"clock":)", sync.clock);
  request += '}';
  return request;
}

std::string text_of(const Value& value) {
  const auto* text = value.get_if<std::string>();
  return text == nullptr ? value.json() : *text;
}

/// Null counts as a missing member.
std::optional<bool> flag_in(const std::string& key, const Value& member) {
  if (member.is_null()) return std::nullopt;
  if (const bool* flag = member.get_if<bool>()) return *flag;
  throw Unusable("the adapter's reply has " + printable(member.json(), 200) + " for " + in_quotes(key) +
                 ", which must be true or false");
}

std::optional<std::string> text_in(const Value& member) {
  return member.is_null() ? std::nullopt : std::optional(text_of(member));
}

bool is_about_replicas(const std::string& key) {
  return key == "base" || key == "forks" || key == "syncs" || key == "upkeep" || key == "receives" ||
         key == "settles" || key == "server" || key == "exchanges" || key == "clock" || key == "restarts";
}

template <class Type, std::size_t Count>
using Members = std::array<std::pair<std::string_view, Type Reply::*>, Count>;

constexpr Members<std::optional<std::string>, 7> kTexts{{{"key", &Reply::key},
                                                         {"show", &Reply::show},
                                                         {"show_server", &Reply::show_server},
                                                         {"error", &Reply::error},
                                                         {"stack", &Reply::stack},
                                                         {"why", &Reply::why},
                                                         {"no_key", &Reply::no_key}}};
constexpr Members<bool, 7> kFlags{{{"refused", &Reply::refused},
                                   {"conflict", &Reply::conflict},
                                   {"hung", &Reply::hung},
                                   {"harmful", &Reply::harmful},
                                   {"specifies", &Reply::specifies},
                                   {"derived_keys", &Reply::derived_keys},
                                   {"reads_replica", &Reply::reads_replica}}};
constexpr Members<Value, 3> kLists{
    {{"updates", &Reply::updates}, {"queries", &Reply::queries}, {"unordered", &Reply::unordered}}};

/// Null if the key is none of these.
template <class Type, std::size_t Count>
Type* member_named(std::string_view key, const Members<Type, Count>& members, Reply& reply) {
  const auto found = std::find_if(members.begin(), members.end(), [&](const auto& one) { return one.first == key; });
  return found == members.end() ? nullptr : &(reply.*found->second);
}

void read_member(const std::string& key, const Value& member, Reply& reply) {
  if (key == "value") {
    reply.value = member;
  } else if (std::optional<std::string>* text = member_named(key, kTexts, reply)) {
    *text = text_in(member);
  } else if (bool* flag = member_named(key, kFlags, reply)) {
    *flag = flag_in(key, member).value_or(*flag);
  } else if (Value* list = member_named(key, kLists, reply)) {
    *list = member;
  } else if (key == "broken") {
    if (member != Value::of(false)) reply.broken = text_in(member);
    // An adapter that says of a state that it is not broken has an invariant too.
    reply.has_invariant = reply.has_invariant.value_or(true);
  } else if (key == "allowed") {
    reply.allowed = flag_in(key, member);
  } else if (key == "invariant") {
    if (!member.is_null()) reply.has_invariant = flag_in(key, member);
  } else if (is_about_replicas(key)) {
    if (!member.is_null()) reply.replication[key] = member;
  } else {
    reply.unknown_members.push_back(key);
  }
}

/// `problem` is empty if the line is JSON.
[[noreturn]] void refuse_line(std::string_view line, const std::string& problem) {
  const std::string start = "the adapter wrote " + in_quotes(line) + " to its standard output, ";
  if (problem.empty()) {
    throw Unusable(start +
                   R"(and a reply is a JSON object: answer with {"value": ...}, and print anything else to stderr)");
  }
  if (line.starts_with('{')) {
    throw Unusable(start +
                   "which is not JSON: write each reply with a JSON library, as UTF-8 on one line of its own (" +
                   printable(problem, 200) + ')');
  }
  throw Unusable(start + "which carries only JSON replies: print anything else to stderr");
}

}  // namespace

std::string init_request(Slot to) { return opening(R"({"do":"init","id":)", to) + R"(,"protocol":1})"; }

std::string apply_request(Slot to, Slot from, const Call& update, Context at, bool has_clock) {
  std::string request = opening(R"({"do":"apply","id":)", to);
  add_number(request, R"(,"from":)", from);
  add_operation(request += R"(,"op":)", update);
  add_number(request, R"(,"time":)", at.time);
  add_number(request, R"(,"replica":)", at.replica);
  if (has_clock) add_number(request, R"(,"clock":)", at.clock);
  request += '}';
  return request;
}

std::string merge_request(Slot to, std::optional<Slot> base, Slot ours, Slot theirs, const Sync& sync) {
  std::string request = opening(R"({"do":"merge","id":)", to);
  if (base) add_number(request, R"(,"base":)", *base);
  add_number(request, R"(,"ours":)", ours);
  add_number(request, R"(,"theirs":)", theirs);
  request.append(R"(,"replica":)").append(sync.replica ? std::to_string(*sync.replica) : "null");
  request.append(R"(,"source":)").append(sync.source ? std::to_string(*sync.source) : "null");
  return closed(std::move(request), sync);
}

std::string create_request(Slot to, Replica client) {
  std::string request = opening(R"({"do":"create","id":)", to);
  add_number(request, R"(,"replica":)", client);
  return request + '}';
}

std::string server_request(Slot to) { return opening(R"({"do":"server","id":)", to) + '}'; }

std::string exchange_request(Ends to, Ends from, const Sync& sync) {
  std::string request = opening(R"({"do":"exchange","id":)", to.client);
  add_number(request, R"(,"server_id":)", to.server);
  add_number(request, R"(,"from":)", from.client);
  add_number(request, R"(,"server":)", from.server);
  add_number(request, R"(,"replica":)", *sync.replica);
  return closed(std::move(request), sync);
}

std::string fork_request(Slot child, Slot parent, Slot from, Replica newcomer, Time clock) {
  std::string request = opening(R"({"do":"fork","id":)", child);
  add_number(request, R"(,"parent":)", parent);
  add_number(request, R"(,"from":)", from);
  add_number(request, R"(,"replica":)", newcomer);
  return closed(std::move(request), {.clock = clock});
}

std::string upkeep_request(Slot to, Slot from, std::string_view name, Replica own) {
  std::string request = opening(R"({"do":"upkeep","id":)", to);
  add_number(request, R"(,"from":)", from);
  add_number(request, R"(,"op":[)" + Value::of(name).json() + R"(],"replica":)", own);
  return request + '}';
}

std::string receive_request(Slot to, Slot from, Change change, Replica own) {
  std::string request = opening(R"({"do":"receive","id":)", to);
  add_number(request, R"(,"from":)", from);
  add_number(request, R"(,"before":)", change.before);
  add_number(request, R"(,"after":)", change.after);
  add_number(request, R"(,"replica":)", own);
  return request + '}';
}

std::string query_request(Slot from, const Call& query) {
  std::string request = opening(R"({"do":"query","from":)", from);
  add_operation(request += R"(,"op":)", query);
  request += '}';
  return request;
}

void mark_by_key(std::string& request) { request.insert(request.size() - 1, R"(,"by_key":true)"); }

std::string operation_json(const Call& call) {
  std::string json;
  add_operation(json, call);
  return json;
}

void keep_operation_in_events(Shape& shape) {
  shape.type = oracle::detail::tag_of<SentOperation>();
  shape.build = [words = shape](const Value* arguments) {
    return std::make_shared<SentOperation>(
        SentOperation{operation_json({&words, {arguments, arguments + words.parameters.size()}, nullptr})});
  };
}

Vocabulary with_portable_integers(Vocabulary vocabulary) {
  for (Shape& shape : vocabulary.shapes) {
    for (DomainPtr& domain : shape.parameters) {
      if (domain->traits.type != Domain::Type::integer || domain->is(Domain::Role::own) ||
          domain->is(Domain::Role::offered)) {
        continue;
      }
      Domain::Traits traits = domain->traits;
      traits.range = {std::max(traits.range.lowest, -kLargestExact), std::min(traits.range.highest, kLargestExact)};
      domain = make_domain(traits);
    }
  }
  return vocabulary;
}

Reply parse_reply(std::string_view line) {
  Reply reply;
  if (line == "{}") return reply;
  // The limit on depth is for the answer, which lies one level down.
  if (const auto limit = limit_passed_by(line.substr(line.starts_with('{') ? 1 : 0), kLimitsOfReply)) {
    throw Unusable("the adapter's reply " + in_quotes(line) + ' ' + *limit);
  }
  std::string problem;
  const std::optional<Value> json = parse_json(line, &problem);
  const auto* members = json ? json->get_if<Value::Object>() : nullptr;
  if (members == nullptr) refuse_line(line, problem);
  for (std::size_t i = 0; i < members->keys.size(); ++i) {
    const std::string& key = members->keys[i];
    if (i > 0 && key == members->keys[i - 1] && members->values[i] != members->values[i - 1]) {
      throw Unusable("the adapter wrote " + in_quotes(line) + ", which has the member " + in_quotes(key) + " twice");
    }
    read_member(key, members->values[i], reply);
  }
  if (reply.hung && reply.error.value_or("").empty()) reply.error = "did not return in time";
  return reply;
}

}  // namespace mrdt::detail
