#include "mrdt/detail/encoding.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "encoding/calls.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kChoicesTriedToEncode = 1 << 16;

class Decoder {
 public:
  explicit Decoder(const Vocabulary& vocabulary) : vocabulary_(vocabulary) { named_[0] = 0; }

  History decode(const EncodedSteps& steps) && {
    for (const EncodedStep& encoded : steps) {
      if (steps_ == kMaxEncodedSteps && encoded.counts()) break;
      switch (encoded.kind) {
        case Move::Kind::fork:
          if (!vocabulary_.replicas.has_server) named_[encoded.branch] = fork(branch(encoded.source));
          break;
        case Move::Kind::upkeep:  // no token gives these three
        case Move::Kind::exchange:
        case Move::Kind::receive:
        case Move::Kind::merge:
          merge(encoded);
          break;
        case Move::Kind::update:
        case Move::Kind::query:
          call(encoded);
          break;
      }
    }
    if (vocabulary_.replicas.has_server) number_clients(history_);
    return std::move(history_);
  }

 private:
  void add(Step step) {
    const bool is_query = !step.counts();
    std::size_t& count = is_query ? queries_ : steps_;
    if (count == (is_query ? kMaxEncodedQueries : kMaxEncodedSteps)) return;
    ++count;
    updates_ += static_cast<std::size_t>(step.makes_event());
    history_.push_back(std::move(step));
  }

  void add_with_clock(Step step, const EncodedStep& encoded) {
    if (vocabulary_.replicas.has_clock && step.reads_clock()) {
      step.clock = clock_in(encoded, step.has_call() ? step.call->arguments.size() : 0);
    }
    add(std::move(step));
  }

  /// Gives the source itself if there is no room for another branch.
  Replica fork(Replica source) {
    if (branches_ == kMaxBranches || steps_ == kMaxEncodedSteps) return source;
    add(Step::fork(branches_, source));
    return branches_++;
  }

  Replica branch(std::size_t name) {
    if (vocabulary_.replicas.has_server) return static_cast<Replica>(name);
    if (!named_[name]) named_[name] = fork(*named_[0]);
    return *named_[name];
  }

  void merge(const EncodedStep& encoded) {
    const Replicas& replicas = vocabulary_.replicas;
    if (encoded.branch == encoded.source) return upkeep_or_receive(encoded);
    const Replica into = branch(encoded.branch);
    const Replica from = branch(encoded.source);
    const std::size_t way = encoded.operation % std::max<std::size_t>(replicas.syncs.size(), 1);
    if (replicas.has_server) return add_with_clock(Step::exchange(into, replicas.syncs[way]), encoded);
    if (into != from) add_with_clock(Step::merge(into, from, replicas.sync_numbered(way)), encoded);
  }

  void upkeep_or_receive(const EncodedStep& encoded) {
    const Replicas& replicas = vocabulary_.replicas;
    const std::size_t choices = replicas.upkeep.size() + static_cast<std::size_t>(replicas.receives);
    if (choices == 0) return;
    if (const std::size_t choice = encoded.operation % choices; choice < replicas.upkeep.size()) {
      add(Step::upkeep(branch(encoded.branch), replicas.upkeep[choice]));
    } else if (updates_ > 0) {
      add(Step::receive(branch(encoded.branch), received_time(encoded, updates_)));
    }
  }

  void call(const EncodedStep& encoded) {
    const Shape* shape = shape_of(encoded, vocabulary_);
    if (shape == nullptr) return;
    std::vector<Value> arguments;
    for (std::size_t i = 0; i < shape->parameters.size(); ++i) arguments.push_back(argument_of(encoded, *shape, i));
    add_with_clock(Step::calling(branch(encoded.branch), make_call(*shape, std::move(arguments))), encoded);
  }

  const Vocabulary& vocabulary_;
  std::array<std::optional<Replica>, kMaxBranches> named_;
  Replica branches_ = 1;
  std::size_t steps_ = 0;
  std::size_t queries_ = 0;
  std::size_t updates_ = 0;
  History history_;
};

History never_empty(History history, const Vocabulary& vocabulary) {
  if (history.empty()) history.push_back(step_without_event(vocabulary.replicas));
  return history;
}

/// Bases of bases can multiply without bound, and a fuzzer would report the time that they take as a hang.
bool virtual_bases_fit(VersionGraph& graph, const Step& merge, std::size_t& made) {
  struct TooMany {};
  if (graph.skips_merge(merge.branch, merge.source)) return true;
  try {
    graph.base(graph.head(merge.branch), graph.head(merge.source), [&](auto... /*versions*/) {
      if (++made > kMaxEncodedVirtualBases) throw TooMany{};
    });
    return true;
  } catch (const TooMany&) {
    return false;
  }
}

}  // namespace

History decode_history(std::string_view bytes, const Vocabulary& vocabulary) {
  return never_empty(Decoder(vocabulary).decode(read_steps(bytes)), vocabulary);
}

std::string encode_history(const History& history, const Vocabulary& vocabulary) {
  const std::size_t length = length_of(history);
  if (length > kMaxEncodedSteps || history.size() - length > kMaxEncodedQueries) {
    throw Error("a fuzzer's input holds at most " + counted(kMaxEncodedSteps, "step", "steps") + " and " +
                counted(kMaxEncodedQueries, "query", "queries"));
  }
  EncodedSteps steps;
  for (const Step& step : history) {
    const EncodedStep& encoded = steps.emplace_back(encoded_step_of(step, vocabulary, kChoicesTriedToEncode));
    for (std::size_t i = 0; step.has_call() && i < step.call->arguments.size(); ++i) {
      if (argument_of(encoded, *step.call->shape, i) == step.call->arguments[i]) continue;
      throw Error("in " + in_quotes(call_text(*step.call)) + ", " + in_quotes(step.call->arguments[i].json()) +
                  " was not found in its field's domain");
    }
  }
  return write_steps(steps);
}

History history_to_run(std::string_view bytes, const Target& target, Model model, bool fast_forward) {
  History kept;
  VersionGraph graph(fast_forward);
  std::size_t virtual_bases = 0;
  std::set<Value> used;
  for (Step& step : decode_history(bytes, target.vocabulary())) {
    if (step.merges()) {
      if (model != Model::criss_cross && graph.model(graph.head(step.branch), graph.head(step.source)) > model) {
        continue;
      }
      if (!virtual_bases_fit(graph, step, virtual_bases)) break;
    }
    if (target.distinct_values() && !uses_new_values(step, used)) continue;
    advance(graph, step);
    kept.push_back(std::move(step));
  }
  return never_empty(std::move(kept), target.vocabulary());
}

}  // namespace mrdt::detail
