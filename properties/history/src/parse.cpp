#include <algorithm>
#include <map>

#include <charconv>
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/line.hpp"
#include "mrdt/detail/history/text.hpp"
#include "parse_call.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMaxQueries = 1'000'000;

std::vector<std::string> header_keys() {
  std::vector<std::string> keys{"spec", "subject", "store"};
  for (const PropertyTerms& terms : kProperties) {
    if (!terms.option.empty()) keys.emplace_back(terms.option);
  }
  keys.emplace_back("format");
  return keys;
}

void require_known_key(const Lines& line, const HeaderLine& header) {
  if (is_header_key(header.key)) return;
  line.fail("unknown header " + in_quotes(header.key) + suggestion(header.key, header_keys()) +
            " (a step has no colon after its branch)");
}

void read_header(const Lines& line, const std::string& key, std::string_view value, Headers& headers) {
  const std::string word = lower_case(value);
  if (value.empty()) line.fail("the header " + in_quotes(key) + " has no value");
  if (key == "spec") {
    headers.spec = {std::string(value), line.number()};
  } else if (key == "subject") {
    headers.subject = {std::string(value), line.number()};
  } else if (key == "store") {
    if (word != "fast-forward") line.fail("unknown store " + in_quotes(value) + suggestion(word, {"fast-forward"}));
    headers.fast_forward = true;
  } else if (key == "format") {
    if (word != "1") line.fail("unknown format " + in_quotes(value) + "; this version of mrdt reads format 1");
  } else if (word != "true" && word != "false") {
    line.fail(in_quotes(key) + " must be true or false, not " + in_quotes(value));
  }
  for (const PropertyTerms& terms : kProperties) {
    if (terms.option == key) headers.requested.set(terms.property, word == "true");
  }
}

/// Leaves `line` at the first step.
Headers read_headers(const Source& source, Lines& line) {
  Headers headers;
  std::map<std::string, std::pair<std::string, std::size_t>> given;
  while (line.next()) {
    if (is_blank(line.text())) continue;
    const std::optional<HeaderLine> header = split_header(line.text());
    if (!header) {
      const StepLine step = split_step(line);
      const std::string first = step.words.size() == 2 ? lower_case(step.words[0]) : "";
      if (first == "spec" || first == "subject") line.fail("a header needs a colon; did you mean '" + first + ":'?");
      return headers;
    }
    require_known_key(line, *header);
    const std::string key = lower_case(header->key);
    const auto& [value, first_line] = given.try_emplace(key, lower_case(header->value), line.number()).first->second;
    if (value != lower_case(header->value)) {
      line.fail("the header " + in_quotes(key) + " has another value on line " + std::to_string(first_line));
    }
    read_header(line, key, header->value, headers);
  }
  throw error_at(source.name, std::max<std::size_t>(line.number(), 1), "the history has no steps");
}

class StepParser {
 public:
  StepParser(const Lines& line, const Vocabulary& vocabulary, std::vector<std::string>& names, bool has_limits)
      : line_(line), vocabulary_(vocabulary), names_(names), has_limits_(has_limits) {}

  Step parse() {
    if (const auto header = split_header(line_.text())) {
      require_known_key(line_, *header);
      line_.fail("the header " + in_quotes(header->key) + " must come before the first step");
    }
    StepLine split = split_step(line_);
    if (split.words.size() < 2) line_.fail("a step is BRANCH VERB ARGUMENTS, as in 'b fork a'");
    const std::string verb = lower_case(split.words[1]);
    Step step = step_with_clock(split, verb);
    if (split.conflicts && !step.syncs()) {
      line_.fail("only a merge or an exchange can conflict; if the answer is that word, write '\"conflict\"'");
    }
    step.conflicts = split.conflicts;
    step.line = static_cast<std::uint32_t>(line_.number());
    count(step);
    return step;
  }

  void finish() const {
    if (const auto limit = growth_.passed_in_the_end()) refuse_past(*limit);
  }

 private:
  /// Any other verb names an operation, which is then taken for an update until it is looked up.
  [[nodiscard]] Step::Kind kind_named(const std::string& verb) const {
    if (verb == "fork" || verb == "merge") return verb == "fork" ? Step::Kind::fork : Step::Kind::merge;
    if (verb == "receive" && vocabulary_.replicas.receives) return Step::Kind::receive;
    if (vocabulary_.replicas.has_server && way_named(vocabulary_.replicas.syncs, verb) != nullptr) {
      return Step::Kind::exchange;
    }
    return way_named(vocabulary_.replicas.upkeep, verb) != nullptr ? Step::Kind::upkeep : Step::Kind::update;
  }

  Step step_with_clock(StepLine& split, const std::string& verb) {
    const std::string_view last = split.words.back();
    if (split.words.size() < 3 || !last.starts_with('@')) return step_of(split, verb);
    if (!vocabulary_.replicas.has_clock) return step_ending_like_clock(split, verb);
    Time clock = 0;
    const auto [end, problem] = std::from_chars(last.data() + 1, last.data() + last.size(), clock);
    if (problem != std::errc{} || end != last.data() + last.size() || clock < 1 || clock > kLatestClock) {
      line_.fail(in_quotes(last) + " is no clock: write an integer from 1 to 2^53 - 1, as in '@3'");
    }
    split.words.pop_back();
    Step step = step_of(split, verb);
    if (!step.reads_clock()) {
      line_.fail("only an update, a merge or an exchange has a clock, and " + in_quotes(verb) + " is none");
    }
    step.clock = clock;
    return step;
  }

  /// For a subject without a clock, the last word may still be a branch or an argument.
  Step step_ending_like_clock(StepLine& split, const std::string& verb) {
    try {
      return step_of(split, verb);
    } catch (const Error&) {
      if (split.words.back().find_first_not_of("0123456789", 1) != std::string_view::npos) throw;
      line_.fail(in_quotes(split.words.back()) + " sets a clock, and the subject declares no \"clock\"");
    }
  }

  Step step_of(StepLine& split, const std::string& verb) {
    switch (kind_named(verb)) {
      case Step::Kind::fork:
      case Step::Kind::merge:
        return branch_step(split, verb);
      case Step::Kind::exchange:
        if (split.words.size() > 2 || split.stated) {
          line_.fail(in_quotes(verb) + " is an exchange with the server, which has no argument and no answer");
        }
        return Step::exchange(existing(split.words[0]), *way_named(vocabulary_.replicas.syncs, verb));
      case Step::Kind::receive:
        return receive_step(split);
      case Step::Kind::upkeep:
        if (split.words.size() > 2 || split.stated) {
          line_.fail(in_quotes(verb) + " is upkeep or a restart, which has no argument and no answer");
        }
        return Step::upkeep(existing(split.words[0]), *way_named(vocabulary_.replicas.upkeep, verb));
      case Step::Kind::update:
      case Step::Kind::query:
        break;
    }
    return call_step(split);
  }

  Step receive_step(const StepLine& split) {
    const std::string_view word = split.words.back();
    std::size_t time = 0;
    const auto [end, problem] = std::from_chars(word.data(), word.data() + word.size(), time);
    if (split.words.size() != 3 || split.stated || problem != std::errc{} || end != word.data() + word.size()) {
      line_.fail("'receive' takes the time of an update and has no answer, as in 'b receive 1'");
    }
    if (time == 0 || time > updates_) {
      line_.fail("no update has the time " + std::to_string(time) + ": times count from 1, and this step follows " +
                 counted(updates_, "update", "updates"));
    }
    return Step::receive(existing(split.words[0]), time);
  }

  [[nodiscard]] const Way* sync_named(std::string_view name) const {
    const std::vector<Way>& syncs = vocabulary_.replicas.syncs;
    if (syncs.empty()) line_.fail("the subject declares no \"syncs\", so a merge takes no 'via'");
    const Way* way = way_named(syncs, name);
    if (way == nullptr) line_.fail("unknown way to sync " + in_quotes(name) + suggestion(name, names_of(syncs)));
    return way;
  }

  Step branch_step(const StepLine& split, const std::string& verb) {
    if (const Replicas& replicas = vocabulary_.replicas; replicas.has_server) {
      line_.fail("the subject has a server, so a history has no " + in_quotes(verb) +
                 ": a client starts when it is first named, and meets the server as in " +
                 in_quotes(std::string(split.words[0]) + ' ' + replicas.syncs.front().name));
    }
    const bool names_way = verb == "merge" && split.words.size() > 3 && lower_case(split.words[3]) == "via";
    if (names_way && split.words.size() != 5) line_.fail("'via' takes one way to sync, as in 'b merge a via delta'");
    if (split.words.size() != 3 && !names_way) {
      line_.fail(in_quotes(verb) + " takes one branch, as in 'b " + verb + " a'");
    }
    if (split.stated) line_.fail("a " + verb + " has no answer to state");
    if (split.words[0] == split.words[2]) {
      line_.fail("branch " + in_quotes(split.words[0]) + " cannot " + verb + " itself");
    }
    if (verb == "merge") {
      const Replica into = existing(split.words[0]);
      return Step::merge(into, existing(split.words[2]), names_way ? sync_named(split.words[4]) : nullptr);
    }
    if (std::count(names_.begin(), names_.end(), split.words[0]) > 0) {
      line_.fail("branch " + in_quotes(split.words[0]) + " exists already; the new branch comes first: 'NEW fork OLD'");
    }
    const Replica source = existing(split.words[2]);
    return Step::fork(add_branch(split.words[0]), source);
  }

  Step call_step(StepLine& split) {
    const Replica branch = existing(split.words[0]);
    Step step = Step::calling(branch, parse_call(line_, std::span(split.words).subspan(1), vocabulary_));
    if (split.stated) step.stated = std::make_shared<const Value>(std::move(*split.stated));
    return step;
  }

  Replica existing(std::string_view name) {
    if (names_.empty()) return add_branch(name);
    const auto found = std::find(names_.begin(), names_.end(), name);
    if (found != names_.end()) return static_cast<Replica>(found - names_.begin());
    if (vocabulary_.replicas.has_server) return add_branch(name);
    line_.fail("unknown branch " + in_quotes(name) + " (no fork has made it)" + suggestion(name, names_));
  }

  Replica add_branch(std::string_view name) {
    if (name.find_first_of("\":,;") != std::string_view::npos) {
      line_.fail(in_quotes(name) + " cannot name a branch: use one word, without quotes, colons, commas or semicolons");
    }
    if (has_limits_ && names_.size() == kMaxBranches) refuse_past(grouped(kMaxBranches) + " branches");
    names_.emplace_back(name);
    return static_cast<Replica>(names_.size() - 1);
  }

  void count(const Step& step) {
    updates_ += static_cast<std::size_t>(step.makes_event());
    if (!has_limits_) return;
    if (step.counts() && ++steps_ > kMaxSteps) refuse_past(grouped(kMaxSteps) + " steps");
    if (!step.counts() && ++queries_ > kMaxQueries) refuse_past(grouped(kMaxQueries) + " queries");
    if (const auto limit = step.has_call() ? growth_.passed_by(*step.call) : std::nullopt) refuse_past(*limit);
  }

  [[noreturn]] void refuse_past(const std::string& limit) const {
    line_.fail("the history is past the limit of " + limit);
  }

  const Lines& line_;
  const Vocabulary& vocabulary_;
  std::vector<std::string>& names_;
  bool has_limits_;
  GrowthLimits growth_;
  std::size_t steps_ = 0;
  std::size_t updates_ = 0;
  std::size_t queries_ = 0;
};

HistoryFile parse_source(const Source& source, const Vocabulary& vocabulary, bool has_limits) {
  Lines line(source);
  HistoryFile file{.name = source.name, .headers = read_headers(source, line)};
  StepParser parser(line, vocabulary, file.branch_names, has_limits);
  do {
    if (!is_blank(line.text())) file.history.push_back(parser.parse());
  } while (line.next());
  parser.finish();
  return file;
}

}  // namespace

bool is_header_key(std::string_view key) {
  static const std::vector<std::string> keys = header_keys();
  return std::count(keys.begin(), keys.end(), lower_case(key)) > 0;
}

Headers parse_headers(const Source& source) {
  Lines line(source);
  return read_headers(source, line);
}

HistoryFile parse_history(const Source& source, const Vocabulary& vocabulary) {
  return parse_source(source, vocabulary, true);
}

HistoryFile parse_failure(const std::string& text, const Vocabulary& vocabulary) {
  return parse_source({"the failure", text}, vocabulary, false);
}

}  // namespace mrdt::detail
