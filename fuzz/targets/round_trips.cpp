#include "round_trips.hpp"

#include <cstdlib>
#include <iostream>

#include "encoding/tokens.hpp"
#include "listed.hpp"
#include "mrdt/detail/binding/describe.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/signatures/map.hpp"
#include "mrdt/signatures/queue.hpp"
#include "mrdt/signatures/set.hpp"

namespace mrdt::detail {
namespace {

struct Tune {
  using Domains = mrdt::Domains<Between<-3, 100'000>>;
  int level;
  std::uint8_t channel;
  bool muted;
  double gain;
};

struct Append {
  std::string message;
};

using Operations = Signature<Updates<set::Add<std::int64_t>, set::Remove<std::int64_t>, queue::Enqueue<std::uint64_t>,
                                     queue::Dequeue, Append, Tune, map::Set<std::string, set::Add<std::int16_t>>>,
                             Queries<set::Read, set::Contains<std::int64_t>, map::Get<std::string, set::Read>>>;

bool is_valid(const Step& step, std::size_t branches) {
  if (step.makes_branch()) {
    return step.branch == branches && step.source < branches && branches < kMaxBranches;
  }
  if (step.branch >= branches) return false;
  if (step.merges()) return step.source < branches && step.source != step.branch;
  if (!step.has_call()) return step.only_maintains() ? step.way != nullptr : step.time > 0;
  const std::vector<DomainPtr>& parameters = step.call->shape->parameters;
  return std::equal(parameters.begin(), parameters.end(), step.call->arguments.begin(), step.call->arguments.end(),
                    [](const DomainPtr& domain, const Value& argument) { return domain->contains(argument); });
}

bool is_same(const Step& one, const Step& other) {
  if (one.kind != other.kind || one.branch != other.branch || one.source != other.source || one.way != other.way ||
      one.clock != other.clock) {
    return false;
  }
  if (one.delivers() && one.time != other.time) return false;
  if (one.stated == nullptr || other.stated == nullptr ? one.stated != other.stated : *one.stated != *other.stated) {
    return false;
  }
  return one.call == nullptr || (one.call->shape == other.call->shape && one.call->arguments == other.call->arguments);
}

bool are_same(const History& one, const History& other) {
  return std::equal(one.begin(), one.end(), other.begin(), other.end(), is_same);
}

std::string fault_in_printing(const HistoryFile& file, const Vocabulary& vocabulary) {
  const std::string text = history_text(file);
  try {
    const HistoryFile again = parse_history(decode("printed", text), vocabulary);
    const bool same = are_same(again.history, file.history) && again.headers.requested == file.headers.requested &&
                      again.headers.fast_forward == file.headers.fast_forward;
    return same ? "" : "a printed history reads back as another\n" + text;
  } catch (const Error& error) {
    return "a printed history does not read back\n" + text + error.what();
  }
}

}  // namespace

const Vocabulary& every_kind_of_argument() { return vocabulary_of<Operations>(); }

std::string fault_in(const History& history, const Vocabulary& vocabulary) {
  std::size_t branches = 1;
  for (const Step& step : history) {
    if (!is_valid(step, branches)) return "a history has an invalid step";
    branches += static_cast<std::size_t>(step.makes_branch());
  }
  return fault_in_printing({.history = history}, vocabulary);
}

std::string fault_in_reading_text(std::string_view text, const Vocabulary& vocabulary) {
  HistoryFile file;
  try {
    file = parse_history(decode("input", std::string(text)), vocabulary);
  } catch (const Error& error) {
    const std::string message = error.what();
    const bool is_clean = message.starts_with("input:") && printable(message) == message;
    return is_clean ? "" : "an error is not one printable line with its place\n" + printable(message);
  }
  const std::string fault = fault_in(file.history, vocabulary);
  return fault.empty() ? fault_in_printing(file, vocabulary) : fault;
}

std::string fault_in_reading_bytes(std::string_view bytes, const Vocabulary& vocabulary) {
  const EncodedSteps steps = read_steps(bytes);
  if (read_steps(write_steps(steps)) != steps) return "written records read back as others";
  const History history = decode_history(bytes, vocabulary);
  if (std::string fault = fault_in(history, vocabulary); !fault.empty()) return fault;
  if (are_same(decode_history(encode_history(history, vocabulary), vocabulary), history)) return "";
  return "an encoded history decodes as another\n" + history_text({.history = history});
}

std::string fault_in_reading_reply(std::string_view line) {
  try {
    const Reply reply = parse_reply(line);
    if (reply.value && parse_reply("{\"value\":" + reply.value->json() + '}').value != reply.value) {
      return "a value reads back as another";
    }
    const Vocabulary vocabulary(listed_shapes(reply));
    History history;
    for (const Shape& shape : vocabulary.shapes) {
      history.push_back(Step::calling(0, make_call(shape, {})));
      if (!parse_json(query_request(0, *history.back().call))) return "a request is not JSON";
    }
    return fault_in(history, vocabulary);
  } catch (const Unusable& refusal) {
    return printable(refusal.what()) == refusal.what() ? "" : "a refusal is not one printable line";
  }
}

void abort_on(const std::string& fault) {
  if (fault.empty()) return;
  std::cerr << "\nASSERTION FAILED: " << fault << '\n';
  std::abort();
}

}  // namespace mrdt::detail
