#include "certificate/json.hpp"

#include <algorithm>

#include "mrdt/detail/report_json.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

/// Raise it for any change that a reader of the format before would misread. Every earlier format must stay readable.
constexpr std::uint64_t kFormat = 1;

constexpr std::array kProperties{Property::spec,       Property::convergence,
                                 Property::simulation, Property::strict_convergence,
                                 Property::crash,      Property::linearizable};
constexpr std::array kStops{Stop::out_of_time, Stop::interrupted, Stop::process_ended, Stop::nondeterministic,
                            Stop::changes_inputs};

using mrdt::name;

std::string_view name(Situation situation) {
  constexpr std::array kNames{"concurrent_updates", "repeated_merge", "virtual_base", "empty_answer", "same_events"};
  return kNames.at(static_cast<std::size_t>(situation));
}

std::string_view name(Stop stop) {
  constexpr std::array kNames{"out-of-time", "interrupted", "process-ended", "nondeterministic", "changes-inputs"};
  return kNames.at(static_cast<std::size_t>(stop));
}

template <class Enum>
Value::Array names_of(const std::vector<Enum>& values) {
  Value::Array names;
  for (const Enum value : values) names.push_back(Value::of(name(value)));
  return names;
}

JsonObject tally_json(const Tally& tally) {
  JsonObject situations;
  for (const Situation situation : kSituations) situations.add(std::string(name(situation)), tally.met(situation));
  return JsonObject()
      .add("histories", tally.histories)
      .add("situations", situations.value())
      .add("gave_up", tally.gave_up)
      .add("answers_differed", tally.answers_differed);
}

Value model_json(const Certificate& certificate, Model model) {
  const auto& [evidence, failures] = certificate.of(model);
  const auto reached = [](std::size_t most) { return most == 0 ? Value{} : Value::of(most); };
  JsonObject verdicts;
  for (const Property property : certificate.scope.properties) {
    verdicts.add(std::string(name(property)), name(certificate.verdict(model, property)));
  }
  JsonObject lengths;
  for (const auto& [property, length] : failures) lengths.add(std::string(name(property)), length);
  return JsonObject()
      .add("verdict", name(certificate.verdict(model)))
      .add("properties", verdicts.value())
      .add("failure_lengths", lengths.value())
      .add("searched", name(certificate.searched_for(model)))
      .add("exhaustive", tally_json(evidence.exhaustive).add("steps", evidence.exhaustive_steps).value())
      .add("random", tally_json(evidence.random)
                         .add("longest", reached(evidence.random.longest))
                         .add("most_branches", reached(evidence.random.most_branches))
                         .value())
      .add("unmet", names_of(certificate.unmet(model)))
      .add("stopped", evidence.stop ? Value::of(name(*evidence.stop)) : Value{})
      .add("unrepeatable", evidence.unrepeatable)
      .value();
}

/// A part of a report that knows its path, for messages.
class Member {
 public:
  explicit Member(const Value& value, std::string path = "") : value_(value), path_(std::move(path)) {}

  [[nodiscard]] const Value& value() const { return value_; }
  [[nodiscard]] bool is_null() const { return value_.is_null(); }
  [[nodiscard]] bool flag() const { return as<bool>("true or false"); }
  [[nodiscard]] const std::string& text() const { return as<std::string>("a string"); }

  [[nodiscard]] std::uint64_t number() const {
    if (const auto* large = value_.get_if<std::uint64_t>()) return *large;
    if (as<std::int64_t>("a whole number") < 0) refuse("is negative");
    return static_cast<std::uint64_t>(*value_.get_if<std::int64_t>());
  }
  [[nodiscard]] std::optional<std::uint64_t> number_or_null() const {
    return is_null() ? std::nullopt : std::optional(number());
  }

  template <class Enum, std::size_t Count>
  [[nodiscard]] Enum one_of(const std::array<Enum, Count>& choices) const {
    const auto found = std::find_if(choices.begin(), choices.end(), [&](Enum one) { return name(one) == text(); });
    if (found == choices.end()) refuse("has the unknown value " + in_quotes(text()));
    return *found;
  }

  [[nodiscard]] std::vector<Member> elements() const {
    std::vector<Member> all;
    for (const Value& element : as<Value::Array>("an array")) all.emplace_back(element, path_);
    return all;
  }

  [[nodiscard]] std::optional<Member> find(std::string_view key) const {
    const auto& [keys, values] = as<Value::Object>("an object");
    const auto index = static_cast<std::size_t>(std::find(keys.begin(), keys.end(), key) - keys.begin());
    if (index == keys.size()) return std::nullopt;
    return Member(values[index], (path_.empty() ? "" : path_ + '.').append(key));
  }

  Member operator[](std::string_view key) const {
    if (std::optional<Member> found = find(key)) return *found;
    refuse("has no member " + in_quotes(key));
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Error("not a report of 'check --json': " + (path_.empty() ? "it" : '\'' + path_ + '\'') + ' ' + cause);
  }

 private:
  template <class T>
  const T& as(const std::string& kind) const {
    if (value_.get_if<T>() == nullptr) refuse("is not " + kind);
    return *value_.get_if<T>();
  }

  const Value& value_;
  std::string path_;
};

Scope scope_from(const Member& json) {
  Scope scope;
  scope.model = json["model"].one_of(kModels);
  scope.fast_forward = json["fast_forward"].flag();
  for (const Member& one : json["properties"].elements()) scope.properties.push_back(one.one_of(kProperties));
  for (const Member& one : json["situations"].elements()) scope.situations.push_back(one.one_of(kSituations));
  if (const Member part = json["exhaustive"]; !part.is_null()) {
    std::vector<std::string> updates;
    for (const Member& update : part["updates"].elements()) updates.push_back(update.text());
    scope.exhaustive = {
        part["steps"].number_or_null(), part["branches"].number(),       updates,
        part["reduced"].flag(),         part["ignores_replicas"].flag(), part["ignores_time_gaps"].flag()};
    // The first release did not write it.
    if (const auto samples = part.find("samples_probes")) scope.exhaustive->samples_probes = samples->flag();
  }
  if (const Member part = json["random"]; !part.is_null()) {
    scope.random = {part["seed"].number(), part["histories"].number_or_null(), part["steps"].number(),
                    part["branches"].number()};
  }
  return scope;
}

Tally tally_from(const Member& json) {
  Tally tally;
  tally.histories = json["histories"].number();
  // Earlier releases did not write these.
  if (const auto gave_up = json.find("gave_up")) tally.gave_up = gave_up->number();
  if (const auto differed = json.find("answers_differed"); differed && !differed->is_null()) {
    tally.answers_differed = differed->flag();
  }
  if (const auto longest = json.find("longest")) tally.longest = longest->number_or_null().value_or(0);
  if (const auto most = json.find("most_branches")) tally.most_branches = most->number_or_null().value_or(0);
  for (const Situation situation : kSituations) tally.met(situation) = json["situations"][name(situation)].number();
  return tally;
}

Certificate::OfModel model_from(const Member& json) {
  Certificate::OfModel result;
  result.evidence = {json["exhaustive"]["steps"].number_or_null(), tally_from(json["exhaustive"]),
                     tally_from(json["random"]), std::nullopt, json["unrepeatable"].text()};
  if (!json["stopped"].is_null()) result.evidence.stop = json["stopped"].one_of(kStops);
  for (const Property property : kProperties) {
    if (const auto length = json["failure_lengths"].find(name(property))) result.failures[property] = length->number();
  }
  return result;
}

Certificate certificate_from(const Member& json) {
  if (json["format"].number() != kFormat) {
    throw Error("the report has format " + grouped(json["format"].number()) + ", and this mrdt reads format " +
                grouped(kFormat) + "; use the version that wrote it");
  }
  Certificate certificate{.version = json["version"].text(),
                          .scope = scope_from(json["scope"]),
                          .shard = {json["shard"]["index"].number(), json["shard"]["count"].number()},
                          .parts = json["parts"].number(),
                          .saved_histories = json["saved_histories"].number(),
                          .models = {}};
  if (certificate.shard.index < 1 || certificate.shard.index > certificate.shard.count) {
    json["shard"].refuse("has an index outside its count");
  }
  for (const Model model : kModels) {
    if (model <= certificate.scope.model) certificate.models.push_back(model_from(json["models"][name(model)]));
  }
  return certificate;
}

Failure failure_from(const Member& json) {
  const std::optional<Member> path = json.find("path");
  return {.property = json["property"].one_of(kProperties),
          .model = json["model"].one_of(kModels),
          .length = json["length"].number(),
          .history = json["history"].text(),
          .expected = json["expected"].value(),
          .actual = json["actual"].value(),
          .message = json["message"].text(),
          .needs_ancestor_merge = json["needs_ancestor_merge"].flag(),
          .explanation = json["explanation"].text(),
          .path = path && !path->is_null() ? path->text() : ""};
}

}  // namespace

std::string_view situation_name(Situation situation) { return name(situation); }

Value json_of(const Scope& scope) {
  Value exhaustive;
  if (scope.exhaustive) {
    exhaustive = JsonObject()
                     .add("steps", scope.exhaustive->steps)
                     .add("branches", scope.exhaustive->branches)
                     .add("updates", scope.exhaustive->updates)
                     .add("reduced", scope.exhaustive->reduced)
                     .add("ignores_replicas", scope.exhaustive->ignores_replicas)
                     .add("ignores_time_gaps", scope.exhaustive->ignores_time_gaps)
                     .add("samples_probes", scope.exhaustive->samples_probes)
                     .value();
  }
  Value random;
  if (scope.random) {
    random = JsonObject()
                 .add("seed", scope.random->seed)
                 .add("histories", scope.random->histories)
                 .add("steps", scope.random->steps)
                 .add("branches", scope.random->branches)
                 .value();
  }
  return JsonObject()
      .add("model", name(scope.model))
      .add("fast_forward", scope.fast_forward)
      .add("properties", names_of(scope.properties))
      .add("situations", names_of(scope.situations))
      .add("exhaustive", exhaustive)
      .add("random", random)
      .value();
}

Value json_of(const Certificate& certificate) {
  JsonObject models;
  for (const Model model : certificate.models_covered()) {
    models.add(std::string(name(model)), model_json(certificate, model));
  }
  return JsonObject()
      .add("format", kFormat)
      .add("version", certificate.version)
      .add("shard", JsonObject().add("index", certificate.shard.index).add("count", certificate.shard.count).value())
      .add("parts", certificate.parts)
      .add("scope", json_of(certificate.scope))
      .add("saved_histories", certificate.saved_histories)
      .add("models", models.value())
      .value();
}

Report any_report_from(const Value& value) {
  const Member json(value);
  Report report;
  if (!json["certificate"].is_null()) {
    report.certificate = std::make_shared<const Certificate>(certificate_from(json["certificate"]));
  }
  report.subject = json["subject"].text();
  if (!json["spec"].is_null()) report.spec = json["spec"].text();
  report.verdict = json["verdict"].one_of(std::array{Verdict::holds, Verdict::fails, Verdict::inconclusive});
  if (const auto model = json.find("holds_in"); model && !model->is_null()) report.holds_in = model->one_of(kModels);
  report.seed = json["seed"].number_or_null();
  report.histories = json["histories"].number();
  if (!json["failure"].is_null()) report.failure = failure_from(json["failure"]);
  if (const auto notes = json.find("notes")) {
    for (const Member& note : notes->elements()) report.notes.push_back(note.text());
  }
  if (const auto text = json.find("text")) report.text = text->text();
  return report;
}

Report report_from(const Value& value) {
  const Member json(value);
  if (const auto error = json.find("error")) json.refuse("holds only the error " + in_quotes(error->text()));
  if (json["certificate"].is_null()) json["certificate"].refuse("is null, so no search was made");
  Report report = any_report_from(value);
  const Verdict verdict = report.certificate->verdict(report.certificate->scope.model);
  // Earlier releases said "holds" of a shard that had no history to run.
  const Evidence& evidence = report.certificate->models.back().evidence;
  if (report.holds() && !evidence.stop && evidence.histories() == 0) report.verdict = Verdict::inconclusive;
  if (verdict != report.verdict || report.failure.has_value() != (verdict == Verdict::fails)) {
    json.refuse("has a verdict or a failure that its certificate contradicts");
  }
  return report;
}

}  // namespace mrdt::detail
