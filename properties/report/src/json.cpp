// The members of a report's JSON.

#include "json_members.hpp"

namespace mrdt::detail {

/// Raise it for any change that a reader of the previous format would misread. Every earlier format must stay readable.
constexpr std::uint64_t kFormat = 1;

using Json = JsonMembers;

static void members(Json& json, ExhaustiveScope& scope) {
  json("steps", scope.steps)("branches", scope.branches)("updates", scope.updates)("reduced", scope.reduced);
  json("ignores_replicas", scope.ignores_replicas)("ignores_time_gaps", scope.ignores_time_gaps);
  json.if_there("samples_probes", scope.samples_probes).if_there("ignores_sources", scope.ignores_sources);
}

static void members(Json& json, ClosureScope::Search& search) {
  json("updates", search.updates)("operations", search.operations)("has_every_numbering", search.has_every_numbering);
}

static void members(Json& json, ClosureScope& scope) {
  json("replicas", scope.replicas)("deep", scope.deep)("wide", scope.wide)("is_required", scope.is_required)(
      "by_keys", scope.by_keys);
  json("uses_ignores", scope.uses_ignores)("samples_probes", scope.samples_probes)("ignores_sources",
                                                                                   scope.ignores_sources);
  json.if_there("branches", scope.branches);
}

static void members(Json& json, PairScope& scope) { json("updates", scope.updates); }

static void members(Json& json, CompletedPairs& pairs) {
  json("starts", pairs.starts)("starts_of_triples", pairs.starts_of_triples);
  if (pairs.starts_of_triples > pairs.starts.size()) json.refuse("has triples from more starts than it lists");
}

static void members(Json& json, RandomScope& scope) {
  json("seed", scope.seed)("histories", scope.histories)("steps", scope.steps)("branches", scope.branches);
  if (json.is_reading() || scope.rapidcheck_size) json.if_there("rapidcheck_size", scope.rapidcheck_size);
}

static void members(Json& json, Scope& scope) {
  json("model", scope.model)("fast_forward", scope.fast_forward)("properties", scope.properties);
  json("situations", scope.situations)("exhaustive", scope.exhaustive)("random", scope.random);
  json.if_there("closure", scope.closure)
      .if_there("pairs", scope.pairs)
      .if_there("has_base", scope.has_base)
      .if_there("syncs", scope.syncs)
      .if_there("upkeep", scope.upkeep)
      .if_there("restarts", scope.restarts)
      .if_there("has_server", scope.has_server)
      .if_there("has_clock", scope.has_clock)
      .if_there("has_queries_with_arguments", scope.has_queries_with_arguments);
  if (json.is_reading() ? json.has("least") : scope.least != Reach{}) {
    json.object("least", [&least = scope.least](Json& parts) {
      parts("histories", least.histories)("steps", least.steps)("updates", least.updates)("starts", least.starts);
    });
  }
  if (std::max(scope.syncs.size(), scope.upkeep.size() + scope.restarts.size()) > kMostWaysOfAKind) {
    json.refuse("has too many syncs or kinds of upkeep");
  }
}

static void members(Json& json, Extent& extent) {
  json("histories", extent.histories)("steps", extent.steps)("branches", extent.branches)("updates", extent.updates);
}

static void members(Json& json, Stage& stage) {
  json("name", stage.name)("engine", stage.engine).or_null("family", stage.family)("bounds", stage.bounds);
  json("calls", stage.calls)
      .or_null("left_out", stage.left_out)("is_fallback", stage.is_fallback)("seconds", stage.seconds);
}

static void members(Json& json, Refusals& refusals) {
  json("updates", refusals.updates)("refused_updates", refusals.refused_updates)("merges", refusals.merges);
  json("conflicts", refusals.conflicts)("conflicting_bases", refusals.conflicting_bases);
}

static Json& tally_members(Json& json, Tally& tally, const Scope& scope) {
  json("histories", tally.histories).object("situations", [&](Json& counts) {
    for (const Situation situation : kSituations) {
      const bool is_declared = std::count(scope.situations.begin(), scope.situations.end(), situation) > 0;
      if (situation <= Situation::same_events || is_declared) counts(name(situation), tally.met(situation));
    }
  });
  std::size_t way = 0;
  for (const auto& [key, names] :
       {std::pair("syncs", &scope.syncs), {"upkeep", &scope.upkeep}, {"restarts", &scope.restarts}}) {
    if (names->empty()) continue;
    json.object(key, [&, listed = names](Json& counts) {
      for (const std::string& one : *listed) counts(one, tally.used(way++));
    });
  }
  return json.if_there("gave_up", tally.gave_up)
      .if_there("answers_differed", tally.answers_differed)
      .if_there("refusals", tally.refusals);
}

static void members(Json& json, Opinions& opinions) {
  json("judged", opinions.judged)("with_concurrent_edits", opinions.with_concurrent_edits);
  json.object("no_opinion", [&](Json& counts) {
    for (const NoOpinion cause : kNoOpinions) counts(name(cause), opinions.none(cause));
  });
}

static void members(Json& json, NeverRan& names) {
  json("in_any_engine", names.in_any_engine)("in_exhaustive", names.in_exhaustive)("in_closure", names.in_closure);
  json.if_there("concurrently", names.concurrently);
}

/// The closure engine's bound, as it is written.
struct ClosureBound {
  std::size_t updates = 0;
  std::optional<std::size_t> wide_updates;
  Tally executions;
};

static void members(Json& json, ClosureBound& bound) {
  json("updates", bound.updates)("wide_updates", bound.wide_updates)("executions", bound.executions.histories);
  json("with_concurrent_updates", bound.executions.met(Situation::concurrent_updates))(
      "answers_differed", bound.executions.answers_differed);
}

static void closure_members(Json& json, Evidence& evidence) {
  std::optional<ClosureBound> bound;
  if (evidence.closure_updates) bound = {*evidence.closure_updates, evidence.wide_closure_updates, evidence.closure};
  json.if_there("closure", bound).or_null("closure_obstacle", evidence.closure_obstacle);
  if (!bound) return;
  evidence.closure_updates = bound->updates;
  evidence.wide_closure_updates = bound->wide_updates;
  evidence.closure = bound->executions;
}

static void model_members(Json& json, Certificate& certificate, Model model) {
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
  json.if_there("pairs", evidence.pairs);
  closure_members(json, evidence);
  json.object("random", [&](Json& part) {
    tally_members(part, evidence.random, certificate.scope)
        .or_null("longest", evidence.random.longest)
        .or_null("most_branches", evidence.random.most_branches);
    for (const auto& [key, stage] : {std::pair("pooled", "pools"), {"rounds", "rounds"}}) {
      std::uint64_t histories = evidence.histories_of(stage);
      if (part.if_there(key, histories); histories > 0) evidence.reached[stage].histories = histories;
    }
  });
  const auto by_stage = [&](Json& reached) {
    for (const Stage& stage : certificate.stages) {
      if (reached.is_reading() ? reached.has(stage.name) : evidence.reached.contains(stage.name)) {
        reached(stage.name, evidence.reached[stage.name]);
      }
    }
  };
  json.if_there("reached", by_stage);
  json.derived("unmet", certificate.unmet(model))("stopped", evidence.stop)("unrepeatable", evidence.unrepeatable);
  json.if_there("never_ran", evidence.never_ran).if_there("keeps_edits", evidence.opinions);
}

static void members(Json& json, Certificate& certificate) {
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
  if (json.is_reading()) {
    json.if_there("stages", certificate.stages);
  } else {
    json.derived("stages", json_of(certificate.stages, &certificate.models.back().evidence));
  }
  certificate.models.resize(static_cast<std::size_t>(certificate.scope.model) + 1);
  json.object("models", [&](Json& models) {
    for (const Model model : certificate.models_covered()) {
      models.object(name(model), [&](Json& one) { model_members(one, certificate, model); });
    }
  });
}

static void members(Json& json, Failure& failure) {
  json("property", failure.property)("model", failure.model)("length", failure.length)("history", failure.history);
  json("expected", failure.expected)("actual", failure.actual)("message", failure.message);
  json("needs_ancestor_merge", failure.needs_ancestor_merge)("explanation", failure.explanation)
      .or_null("path", failure.path)
      .or_null("headline", failure.headline)
      .if_there("fact", failure.fact);
}

static void members(Json& json, Report& report) {
  std::optional<Certificate> certificate = report.certificate ? std::optional(*report.certificate) : std::nullopt;
  json("subject", report.subject)
      .or_null("spec", report.spec)("verdict", report.verdict)
      .if_there("holds_in", report.holds_in);
  json("seed", report.seed)("histories", report.histories)("failure", report.failure)("certificate", certificate);
  json.if_there("notes", report.notes).if_there("text", report.text).if_there("unrepeatable", report.unrepeatable);
  if (certificate) report.certificate = std::make_shared<const Certificate>(std::move(*certificate));
}

Value json_of(std::optional<Model> model) { return Json::value_of(model); }
Value json_of(Scope scope) { return Json::value_of(scope); }

Value json_of(const std::vector<Stage>& stages, const Evidence* evidence) {
  Value::Array all;
  for (Stage stage : stages) {
    Json json;
    members(json, stage);
    json.derived("share", share_of_budget(stage, stages));
    if (evidence != nullptr) {
      const auto reached = evidence->reached.find(stage.name);
      json.derived("reached", reached == evidence->reached.end() ? std::nullopt : std::optional(reached->second));
    }
    all.push_back(json.written().value());
  }
  return Value::of(all);
}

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
