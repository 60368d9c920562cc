#include <algorithm>
#include <map>

#include "mrdt/detail/history/limits.hpp"
#include "mrdt/detail/history/property.hpp"
#include "mrdt/detail/history/source.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/explain.hpp"
#include "mrdt/detail/report/report_json.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kMostShardsNamed = 20;

struct Part {
  std::string file;
  Report report;
};

Part read_part(const Source& source) {
  if (const auto limit = limit_passed_by(source.text, kLimitsOfReport)) {
    throw error_at(source.name, 0, "the report " + *limit);
  }
  const std::optional<Value> json = parse_json(source.text, nullptr, kLimitsOfReport.depth);
  if (source.text.find_first_not_of(" \t\n") == std::string::npos) {
    throw error_at(source.name, 0, "the file is empty; its shard may not have finished");
  }
  if (!json) throw error_at(source.name, 0, "this is not one whole JSON object, as 'check --json' prints it");
  try {
    return {source.name, certified_report_from(*json)};
  } catch (const Error& error) {
    throw error_at(source.name, 0, error.what());
  }
}

/// Everything that the shards of one search have in common.
Value identity_of(const Report& report) {
  return JsonObject()
      .add("subject", report.subject)
      .add("spec", report.spec)
      .add("version", report.certificate->version)
      .add("number of shards", report.certificate->shard.count)
      .add("scope", json_of(report.certificate->scope))
      .value();
}

/// As in `scope.random.seed is 2 here and 1`. The two must differ.
std::string difference(const Value& here, const Value& there, const std::string& path) {
  const auto* ours = here.get_if<Value::Object>();
  const auto* theirs = there.get_if<Value::Object>();
  for (std::size_t i = 0; ours != nullptr && theirs != nullptr && i < ours->keys.size(); ++i) {
    if (ours->values[i] == theirs->values[i]) continue;
    return difference(ours->values[i], theirs->values[i], (path.empty() ? "" : path + '.') + ours->keys[i]);
  }
  return path + " is " + printable(here.json(), 200) + " here and " + printable(there.json(), 200);
}

void require_same_search(const Part& part, const Part& other) {
  const Value here = identity_of(part.report);
  const Value there = identity_of(other.report);
  if (here == there) return;
  throw error_at(
      part.file, 0,
      "this shard does not match the others: its " + difference(here, there, "") + " in " + printable(other.file));
}

void require_all(const std::map<std::uint64_t, Part>& parts, std::uint64_t count) {
  if (parts.size() == count) return;
  std::vector<std::string> missing;
  for (std::uint64_t index = 1; index <= count && missing.size() < kMostShardsNamed; ++index) {
    if (!parts.contains(index)) missing.push_back(std::to_string(index) + '/' + std::to_string(count));
  }
  throw Error(counted(count - parts.size(), "shard is", "shards are") + " missing: " + joined(missing, ", ") +
              (missing.size() < count - parts.size() ? ", ..." : ""));
}

void keep_shared(std::vector<std::string>& names, const std::vector<std::string>& others) {
  std::erase_if(names, [&](const std::string& name) { return std::count(others.begin(), others.end(), name) == 0; });
}

/// The histories of a family reach as far as those of any shard. The other stages cover only what all shards have.
void join(Extent& sum, const Extent& part, bool is_family) {
  if (is_family) return sum.add(part);
  sum = {sum.histories.value_or(0) + part.histories.value_or(0), std::min(sum.steps, part.steps),
         std::min(sum.branches, part.branches), std::min(sum.updates, part.updates)};
}

void add(Certificate& whole, const Certificate& part) {
  for (const Model model : whole.models_covered()) {
    const auto& [evidence, failures] = part.of(model);
    Evidence& sum = whole.models[static_cast<std::size_t>(model)].evidence;
    sum.exhaustive_steps = std::min(sum.exhaustive_steps, evidence.exhaustive_steps);
    sum.exhaustive.add(evidence.exhaustive);
    sum.random.add(evidence.random);
    for (const auto& [stage, extent] : evidence.reached) {
      const auto [known, is_new] = sum.reached.try_emplace(stage, extent);
      if (!is_new) join(known->second, extent, stage != name(Engine::exhaustive) && stage != name(Engine::closure));
    }
    sum.pairs.starts.resize(std::min(sum.pairs.starts.size(), evidence.pairs.starts.size()));
    sum.pairs.starts_of_triples = std::min(sum.pairs.starts_of_triples, evidence.pairs.starts_of_triples);
    sum.closure_updates = std::min(sum.closure_updates, evidence.closure_updates);
    sum.wide_closure_updates = std::min(sum.wide_closure_updates, evidence.wide_closure_updates);
    sum.closure.add(evidence.closure);
    if (sum.closure_obstacle.empty()) sum.closure_obstacle = evidence.closure_obstacle;
    for (const auto names :
         {&NeverRan::in_any_engine, &NeverRan::in_exhaustive, &NeverRan::in_closure, &NeverRan::concurrently}) {
      keep_shared(sum.never_ran.*names, evidence.never_ran.*names);
    }
    if (evidence.opinions) (sum.opinions ? *sum.opinions : sum.opinions.emplace()).add(*evidence.opinions);
    sum.stop = std::max(sum.stop, evidence.stop);
    if (sum.unrepeatable.empty()) sum.unrepeatable = evidence.unrepeatable;
    for (const auto& [property, length] : failures) whole.add_failure(model, property, length);
  }
}

auto rank(const Failure& failure) { return rank_of(failure.property, failure.length, failure.model); }

}  // namespace

Report combine(const std::vector<std::string>& paths) {
  std::map<std::uint64_t, Part> parts;
  for (const std::string& path : paths) {
    Part part = read_part(read_source(path));
    if (!parts.empty()) require_same_search(part, parts.begin()->second);
    const Shard shard = part.report.certificate->shard;
    if (const auto [known, is_new] = parts.try_emplace(shard.index, part); !is_new) {
      throw error_at(part.file, 0,
                     "shard " + std::to_string(shard.index) + '/' + std::to_string(shard.count) +
                         " is repeated: it is also in " + printable(known->second.file));
    }
  }
  if (parts.empty()) throw Error("there is no report to combine");
  Report whole = parts.begin()->second.report;
  Certificate certificate = *whole.certificate;
  require_all(parts, certificate.shard.count);

  for (auto next = std::next(parts.begin()); next != parts.end(); ++next) {
    const Report& part = next->second.report;
    add(certificate, *part.certificate);
    certificate.parts += part.certificate->parts;
    whole.histories += part.histories;
    add_notes(whole, part.notes);
    if (part.failure && (!whole.failure || rank(*part.failure) < rank(*whole.failure))) whole.failure = part.failure;
  }
  certificate.shard = {};
  certify(whole, std::move(certificate));
  return whole;
}

}  // namespace mrdt::detail
