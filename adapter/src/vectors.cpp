#include "mrdt/detail/vectors.hpp"

#include <algorithm>

#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/random.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/run/runner.hpp"
#include "protocol.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kVectorsPerModel = 100;
constexpr std::size_t kStepsOfVector = 40;
constexpr std::size_t kBranchesOfVector = 6;
constexpr std::size_t kProbesOfVector = 64;
constexpr std::uint64_t kMostCandidates = 100'000;

/// The specification as a subject. It writes each call down as a request, with the answer that it expects.
class Recorder final : public States {
 public:
  Recorder(const Specification& spec, std::vector<std::string>& requests) : spec_(spec), requests_(requests) {}

  void init(Slot to) override {
    keep(to, execution_.initial());
    requests_.push_back(init_request(to));
  }

  Value apply(Slot to, Slot from, const Call& update, Context at) override {
    execution_.rewind(at.time - 1);  // the events of earlier probes had these times
    Value answer = record(apply_request(to, from, update, at, false), update, from);
    keep(to, execution_.perform(events_[from], at.replica, update.shape->type, update.typed, answer));
    return answer;
  }

  void merge(Slot to, Slot base, Slot ours, Slot theirs, const Sync& sync) override {
    keep(to, oracle::detail::Execution::merge(events_[ours], events_[theirs]));
    requests_.push_back(merge_request(to, base, ours, theirs, sync));
  }

  Value query(Slot from, const Call& query) override {
    return !spec_.rule(query).has_answer ? Value{} : record(query_request(from, query), query, from);
  }

 private:
  void keep(Slot slot, const oracle::Events& events) {
    if (slot >= events_.size()) events_.resize(std::size_t{slot} + 1, execution_.initial());
    events_[slot] = events;
  }

  Value record(std::string request, const Call& call, Slot from) {
    const Specification::Rule& rule = spec_.rule(call);
    Value answer = rule.has_answer ? spec_.answer({call, events_[from]}) : Value{};
    if (rule.has_answer) {
      request.insert(request.size() - 1, R"(,"expect":)" + answer.json() +
                                             (rule.form == AnswerForm::unordered ? R"(,"unordered":true)" : ""));
    }
    requests_.push_back(std::move(request));
    return answer;
  }

  const Specification& spec_;
  std::vector<std::string>& requests_;
  oracle::detail::Execution execution_;
  std::vector<oracle::Events> events_;  // by slot
};

/// Histories that need exactly this model, shortest first, so that the first vector to fail is easy to read.
std::vector<History> histories_of(Model model, const Target& target, std::uint64_t seed) {
  const Bounds bounds{model, kStepsOfVector, kBranchesOfVector, false, target.distinct_values()};
  std::vector<History> chosen;
  for (std::uint64_t number = 0; chosen.size() < kVectorsPerModel && number < kMostCandidates; ++number) {
    History history = as_taken(target, generate(target.vocabulary(), bounds, mix(seed, number)), false);
    const bool merges = std::any_of(history.begin(), history.end(), [](const Step& step) { return step.merges(); });
    if (merges && model_of(history, false) == model) chosen.push_back(std::move(history));
  }
  std::stable_sort(chosen.begin(), chosen.end(),
                   [](const History& one, const History& other) { return length_of(one) < length_of(other); });
  return chosen;
}

/// A file asks each head at its end. `replay` probes the other versions by itself.
std::string file_of(const Target& target, History history) {
  Probes probes(target, kFewestProbesPerVersion);
  probes.choose_for(history);
  const auto branches = static_cast<Replica>(branches_of(history));
  for (Replica branch = 0; branch < branches; ++branch) {
    for (const CallPtr& probe : probes.next(kFewestProbesPerVersion)) {
      history.insert(history.end(), probe->shape->is_update ? kFewestProbesPerVersion : 1,
                     Step::calling(branch, probe));
    }
  }
  return expect(*target.spec,
                decode("vector", history_text({.headers = {.spec = {target.spec->name}}, .history = history})))
      .text;
}

std::string json_of_vector(const std::string& name, Model model, const Target& target, const History& history) {
  std::vector<std::string> requests;
  Subject recorder = *target.subject;
  recorder.start = [&](Purpose /*purpose*/) { return std::make_unique<Recorder>(*target.spec, requests); };
  Runner runner({&recorder, target.spec}, {.probes = kProbesOfVector});
  if (const std::optional<Counterexample> failure = runner.run(history)) {
    throw Error("the specification " + in_quotes(target.spec->name) + " fails itself: " + failure->symptom.message);
  }
  std::vector<std::string_view> situations;
  for (const Situation situation : kSituations) {
    if (runner.situations().has(situation)) situations.push_back(detail::name(situation));
  }
  return R"({"name":")" + name + R"(","model":)" + Value::of(mrdt::name(model)).json() + R"(,"situations":)" +
         Value::of(situations).json() + ",\"requests\":[\n" + joined(requests, ",\n") + "\n]}";
}

}  // namespace

std::map<std::string, std::string> vector_files(const Specification& spec, std::uint64_t seed) {
  if (spec.is_relational()) {
    throw Error("the specification " + in_quotes(spec.name) +
                " allows several answers, so it has none to write down; use 'check --exec'");
  }
  const Vocabulary vocabulary = with_portable_integers(*spec.vocabulary);
  std::vector<std::string> unused;  // the requests that only fit arguments to the states
  Subject subject{.name = spec.name, .vocabulary = &vocabulary, .forms = {}, .start = [&](Purpose /*purpose*/) {
                    unused.clear();
                    return std::make_unique<Recorder>(spec, unused);
                  }};
  for (const Specification::Rule& rule : spec.rules) subject.forms.push_back(rule.form);
  const Target target{&subject, &spec};

  std::map<std::string, std::string> files;
  std::vector<std::string> vectors;
  for (const Model model : kModels) {
    for (const History& history : histories_of(model, target, seed)) {
      const std::string name = std::to_string(1001 + vectors.size()).substr(1) + '-' + std::string(mrdt::name(model));
      files[name + ".history"] = file_of(target, history);
      vectors.push_back(json_of_vector(name, model, target, history));
    }
  }
  files["vectors.json"] =
      R"({"format":1,"spec":)" + Value::of(spec.name).json() + ",\"vectors\":[\n" + joined(vectors, ",\n") + "\n]}\n";
  return files;
}

}  // namespace mrdt::detail
