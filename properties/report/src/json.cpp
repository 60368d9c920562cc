#include <algorithm>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

/// Raise it for any change that a reader of the previous format would misread. Every earlier format must stay readable.
constexpr std::uint64_t kFormat = 1;

constexpr auto choices(Model /*tag*/) { return kModels; }
constexpr auto choices(Situation /*tag*/) { return kSituations; }
constexpr auto choices(Verdict /*tag*/) { return std::array{Verdict::holds, Verdict::fails, Verdict::inconclusive}; }
constexpr auto choices(Stop /*tag*/) {
  return std::array{Stop::out_of_time, Stop::interrupted, Stop::process_ended, Stop::nondeterministic,
                    Stop::changes_inputs};
}
constexpr auto choices(Property /*tag*/) {
  return std::array{Property::spec,  Property::convergence,  Property::simulation, Property::strict_convergence,
                    Property::crash, Property::linearizable, Property::invariant};
}

/// Writes an object or reads one, so that each `members` function below serves for both.
class Json {
 public:
  Json() = default;
  Json(const Value& source, std::string path) : source_(&source), path_(std::move(path)) {}

  [[nodiscard]] bool is_reading() const { return source_ != nullptr; }
  [[nodiscard]] const JsonObject& written() const { return written_; }
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }

  template <class T>
  Json& operator()(std::string_view key, T& member) {
    if (!is_reading()) return derived(key, member);
    if (!has(key)) refuse("has no member " + in_quotes(key));
    Json(*find(key), (path_.empty() ? "" : path_ + '.').append(key)).read(member);
    return *this;
  }
  /// For a member that earlier releases did not write.
  template <class T>
  Json& if_there(std::string_view key, T& member) {
    return is_reading() && !has(key) ? *this : (*this)(key, member);
  }
  /// For a number or a string that is written as null if it is 0 or empty.
  template <class T>
  Json& or_null(std::string_view key, T& member) {
    std::optional<T> unless_empty = member == T{} ? std::nullopt : std::optional(member);
    if_there(key, unless_empty);
    member = unless_empty.value_or(T{});
    return *this;
  }
  /// For a member that follows from the others, and so is not read.
  template <class T>
  Json& derived(std::string_view key, T value) {
    if (!is_reading()) written_.add(std::string(key), value_of(value));
    return *this;
  }
  template <class Members>
  Json& object(std::string_view key, Members list) {
    return (*this)(key, list);
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Error("not a report of 'check --json': " + (path_.empty() ? "it" : '\'' + path_ + '\'') + ' ' + cause);
  }

  template <class T>
  static Value value_of(T& member) {
    if constexpr (std::is_enum_v<T>) {
      return Value::of(name(member));
    } else if constexpr (Optional<T>) {
      return member ? value_of(*member) : Value{};
    } else if constexpr (Range<T> && !Text<T>) {
      Value::Array elements;
      for (auto& element : member) elements.push_back(value_of(element));
      return Value::of(elements);
    } else if constexpr (std::is_class_v<T> && !OneOf<T, Value, std::string>) {
      Json inner;
      inner.list(member);
      return inner.written_.value();
    } else {
      return Value::of(member);
    }
  }

 private:
  template <class T>
  void list(T& object) {
    if constexpr (std::invocable<T, Json&>) {
      object(*this);
    } else {
      members(*this, object);
    }
  }

  template <class T>
  void read(T& member) {
    if constexpr (std::is_enum_v<T>) {
      const auto all = choices(member);
      const auto found =
          std::find_if(all.begin(), all.end(), [&](T one) { return name(one) == as<std::string>("a string"); });
      if (found == all.end()) refuse("has the unknown value " + in_quotes(as<std::string>("a string")));
      member = *found;
    } else if constexpr (OneOf<T, Value, std::optional<Value>>) {
      member = *source_;
    } else if constexpr (Optional<T>) {
      if (!source_->is_null()) read(*(member = typename T::value_type{}));
    } else if constexpr (OneOf<T, bool, std::string>) {
      member = as<T>(std::same_as<T, bool> ? "true or false" : "a string");
    } else if constexpr (std::integral<T>) {
      const auto* large = source_->get_if<std::uint64_t>();
      if (large == nullptr && as<std::int64_t>("a whole number") < 0) refuse("is negative");
      member = large != nullptr ? *large : static_cast<T>(*source_->get_if<std::int64_t>());
    } else if constexpr (Range<T>) {
      for (const Value& element : as<Value::Array>("an array")) Json(element, path_).read(member.emplace_back());
    } else {
      list(member);
    }
  }

  template <class T>
  const T& as(const std::string& kind) const {
    if (source_->get_if<T>() == nullptr) refuse("is not " + kind);
    return *source_->get_if<T>();
  }

  [[nodiscard]] const Value* find(std::string_view key) const {
    const auto& [keys, values] = as<Value::Object>("an object");
    const auto found = std::find(keys.begin(), keys.end(), key);
    return found == keys.end() ? nullptr : &values[static_cast<std::size_t>(found - keys.begin())];
  }

  const Value* source_ = nullptr;
  std::string path_;
  JsonObject written_;
};

void members(Json& json, ExhaustiveScope& scope) {
  json("steps", scope.steps)("branches", scope.branches)("updates", scope.updates)("reduced", scope.reduced);
  json("ignores_replicas", scope.ignores_replicas)("ignores_time_gaps", scope.ignores_time_gaps);
  json.if_there("samples_probes", scope.samples_probes).if_there("ignores_sources", scope.ignores_sources);
}

void members(Json& json, ClosureScope::Search& search) {
  json("updates", search.updates)("operations", search.operations)("has_every_numbering", search.has_every_numbering);
}

void members(Json& json, ClosureScope& scope) {
  json("replicas", scope.replicas)("deep", scope.deep)("wide", scope.wide)("is_required", scope.is_required)(
      "by_keys", scope.by_keys);
  json("uses_ignores", scope.uses_ignores)("samples_probes", scope.samples_probes)("ignores_sources",
                                                                                   scope.ignores_sources);
  json.if_there("branches", scope.branches);
}

void members(Json& json, RandomScope& scope) {
  json("seed", scope.seed)("histories", scope.histories)("steps", scope.steps)("branches", scope.branches);
  if (json.is_reading() || scope.rapidcheck_size) json.if_there("rapidcheck_size", scope.rapidcheck_size);
}

void members(Json& json, Scope& scope) {
  json("model", scope.model)("fast_forward", scope.fast_forward)("properties", scope.properties);
  json("situations", scope.situations)("exhaustive", scope.exhaustive)("random", scope.random);
  json.if_there("closure", scope.closure)
      .if_there("has_base", scope.has_base)
      .if_there("syncs", scope.syncs)
      .if_there("upkeep", scope.upkeep)
      .if_there("has_queries_with_arguments", scope.has_queries_with_arguments);
  if (std::max(scope.syncs.size(), scope.upkeep.size()) > kMostWaysOfAKind) {
    json.refuse("has too many syncs or kinds of upkeep");
  }
}

void members(Json& json, Refusals& refusals) {
  json("updates", refusals.updates)("refused_updates", refusals.refused_updates)("merges", refusals.merges);
  json("conflicts", refusals.conflicts)("conflicting_bases", refusals.conflicting_bases);
}

Json& tally_members(Json& json, Tally& tally, const Scope& scope) {
  json("histories", tally.histories).object("situations", [&](Json& counts) {
    for (const Situation situation : kSituations) {
      const bool is_declared = std::count(scope.situations.begin(), scope.situations.end(), situation) > 0;
      if (situation <= Situation::same_events || is_declared) counts(name(situation), tally.met(situation));
    }
  });
  std::size_t way = 0;
  for (const auto& [key, names] : {std::pair("syncs", &scope.syncs), {"upkeep", &scope.upkeep}}) {
    if (names->empty()) continue;
    json.object(key, [&, listed = names](Json& counts) {
      for (const std::string& one : *listed) counts(one, tally.used(way++));
    });
  }
  return json.if_there("gave_up", tally.gave_up)
      .if_there("answers_differed", tally.answers_differed)
      .if_there("refusals", tally.refusals);
}

void members(Json& json, NeverRan& names) {
  json("in_any_engine", names.in_any_engine)("in_exhaustive", names.in_exhaustive)("in_closure", names.in_closure);
}

/// The closure engine's bound, as it is written.
struct ClosureBound {
  std::size_t updates = 0;
  std::optional<std::size_t> wide_updates;
  Tally executions;
};

void members(Json& json, ClosureBound& bound) {
  json("updates", bound.updates)("wide_updates", bound.wide_updates)("executions", bound.executions.histories);
  json("with_concurrent_updates", bound.executions.met(Situation::concurrent_updates))(
      "answers_differed", bound.executions.answers_differed);
}

void closure_members(Json& json, Evidence& evidence) {
  std::optional<ClosureBound> bound;
  if (evidence.closure_updates) bound = {*evidence.closure_updates, evidence.wide_closure_updates, evidence.closure};
  json.if_there("closure", bound).or_null("closure_obstacle", evidence.closure_obstacle);
  if (!bound) return;
  evidence.closure_updates = bound->updates;
  evidence.wide_closure_updates = bound->wide_updates;
  evidence.closure = bound->executions;
}

void model_members(Json& json, Certificate& certificate, Model model) {
  Certificate::OfModel& own = certificate.models[static_cast<std::size_t>(model)];
  Evidence& evidence = own.evidence;
  json.derived("verdict", certificate.verdict(model)).derived("properties", [&](Json& verdicts) {
    for (const Property property : certificate.properties()) {
      verdicts.derived(name(property), certificate.verdict(model, property));
    }
  });
  json.object("failure_lengths", [&](Json& lengths) {
    for (const Property property : choices(Property{})) {
      if (lengths.is_reading() ? lengths.has(name(property)) : own.failures.contains(property)) {
        lengths(name(property), own.failures[property]);
      }
    }
  });
  json.derived("searched", certificate.searched_for(model));
  json.object("exhaustive", [&](Json& part) {
    tally_members(part, evidence.exhaustive, certificate.scope)("steps", evidence.exhaustive_steps);
  });
  closure_members(json, evidence);
  json.object("random", [&](Json& part) {
    tally_members(part, evidence.random, certificate.scope)
        .or_null("longest", evidence.random.longest)
        .or_null("most_branches", evidence.random.most_branches)
        .if_there("pooled", evidence.pooled)
        .if_there("rounds", evidence.rounds);
  });
  json.derived("unmet", certificate.unmet(model))("stopped", evidence.stop)("unrepeatable", evidence.unrepeatable);
  json.if_there("never_ran", evidence.never_ran);
}

void members(Json& json, Certificate& certificate) {
  std::uint64_t format = kFormat;
  if (json("format", format); format != kFormat) {
    throw Error("the report has format " + grouped(format) + ", and this mrdt reads format " + grouped(kFormat) +
                "; use the version that wrote it");
  }
  json("version", certificate.version).object("shard", [&](Json& part) {
    Shard& shard = certificate.shard;
    part("index", shard.index)("count", shard.count);
    if (shard.index < 1 || shard.index > shard.count) part.refuse("has an index outside its count");
  });
  json("parts", certificate.parts)("scope", certificate.scope)("saved_histories", certificate.saved_histories);
  certificate.models.resize(static_cast<std::size_t>(certificate.scope.model) + 1);
  json.object("models", [&](Json& models) {
    for (const Model model : certificate.models_covered()) {
      models.object(name(model), [&](Json& one) { model_members(one, certificate, model); });
    }
  });
}

void members(Json& json, Failure& failure) {
  json("property", failure.property)("model", failure.model)("length", failure.length)("history", failure.history);
  json("expected", failure.expected)("actual", failure.actual)("message", failure.message);
  json("needs_ancestor_merge", failure.needs_ancestor_merge)("explanation", failure.explanation)
      .or_null("path", failure.path)
      .or_null("headline", failure.headline);
}

void members(Json& json, Report& report) {
  std::optional<Certificate> certificate = report.certificate ? std::optional(*report.certificate) : std::nullopt;
  json("subject", report.subject)
      .or_null("spec", report.spec)("verdict", report.verdict)
      .if_there("holds_in", report.holds_in);
  json("seed", report.seed)("histories", report.histories)("failure", report.failure)("certificate", certificate);
  json.if_there("notes", report.notes).if_there("text", report.text).if_there("unrepeatable", report.unrepeatable);
  if (certificate) report.certificate = std::make_shared<const Certificate>(std::move(*certificate));
}

}  // namespace

Value json_of(std::optional<Model> model) { return Json::value_of(model); }
Value json_of(Scope scope) { return Json::value_of(scope); }

JsonObject json_of(Report report) {
  Json json;
  members(json, report);
  const bool has_bound = report.holds() && report.certificate != nullptr;
  return JsonObject(json.written()).add("summary", has_bound ? Value::of(summary_of(report)) : Value{});
}

Report report_from(const Value& value) {
  Json json(value, "");
  Report report;
  members(json, report);
  return report;
}

Report certified_report_from(const Value& value) {
  Json json(value, "");
  if (std::string error; json.if_there("error", error).has("error")) {
    json.refuse("holds only the error " + in_quotes(error));
  }
  std::optional<Certificate> certificate;
  json("certificate", certificate);
  if (!certificate) Json(value, "certificate").refuse("is null, so no search was made");
  Report report = report_from(value);
  const Verdict verdict = certificate->verdict(certificate->scope.model);
  // Earlier releases said "holds" of a shard that had no history to run.
  const Evidence& evidence = certificate->models.back().evidence;
  if (report.holds() && !evidence.stop && evidence.is_empty()) report.verdict = Verdict::inconclusive;
  if (verdict != report.verdict || report.failure.has_value() != (verdict == Verdict::fails)) {
    json.refuse("has a verdict or a failure that its certificate contradicts");
  }
  return report;
}

}  // namespace mrdt::detail

std::string mrdt::Report::json() const { return detail::json_of(*this).value().json(); }
