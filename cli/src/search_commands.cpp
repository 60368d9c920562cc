// The commands that work on subjects: list, check, vectors and combine.

#include <filesystem>

#include "commands.hpp"
#include "mrdt/detail/check/plan.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/outputs.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/detail/vectors.hpp"
#include "output.hpp"
#include "supervisor.hpp"

namespace mrdt::detail {
namespace {

using Row = std::vector<std::string>;

Value json_name(const std::string& spec) { return spec.empty() ? Value{} : Value::of(spec); }

Row operations_of(const Specification& spec, bool updates) {
  Row operations;
  for (const Shape& shape : spec.vocabulary->shapes) {
    const bool of_use = shape.is_update || spec.rules[shape.index].form != AnswerForm::none;
    if (shape.is_update == updates && of_use) operations.push_back(usage(shape));
  }
  return operations;
}

const Catalogue::Entry& chosen_entry(const Invocation& call) {
  if (!call.subject.empty()) return call.catalogue.entry(call.subject);
  if (call.catalogue.entries.size() == 1) return call.catalogue.entries.front();
  throw Error("check needs a subject; '" + printable(call.program) + " list' shows them");
}

Target target_to_search(const Invocation& call) {
  if (!call.adapter) return call.catalogue.target(chosen_entry(call), call.spec);
  const TimeLimit limit(call.budget().end_of_preparing());
  return with_own_rule(call.adapter->for_search(adapter_spec(call), call.settings, call.shard), call);
}

int print_plan(const Invocation& call) {
  if (call.save || call.html || call.dot || call.junit) throw Error("--plan runs no search, so it writes no file");
  const Target target = target_to_search(call);
  const std::vector<Stage> stages = plan_of(target, call.settings, call.shard).stages;
  const Subject& subject = *target.subject;
  if (call.json) {
    JsonObject plan;
    plan.add("subject", subject.name).add("spec", json_name(target.spec_name())).add("cost", subject.cost);
    call.out << plan.add("cost_is_measured", subject.cost_is_measured).add("stages", json_of(stages)).value().json()
             << '\n';
    return kExitHolds;
  }
  call.out << "The plan for " << printable(subject.name) << ":\n\n" << stages_text(stages);
  if (subject.cost_is_measured) {
    call.out << "\nThe bounds follow from its pace here: a call counts as " << subject.cost
             << ". With --histories and --steps, they are the same on any machine.\n";
  }
  return kExitHolds;
}

Result checked_adapter(const Invocation& call) {
  const Target target = target_to_search(call);
  const Report report = supervised_check(call, target, call.settings);
  if (!report.holds()) call.adapter->require_no_surplus();
  const bool rests_on_null = !report.failure || (report.failure->actual && report.failure->actual->is_null());
  if (rests_on_null) call.adapter->require_answers_were_read(target);
  return {report, target};
}

Result checked(const Invocation& call) {
  if (!call.adapter) {
    const Target target = target_to_search(call);
    return {supervised_check(call, target, call.settings), target};
  }
  // One shard cannot start again, since the others would not know of it.
  return call.shard.count > 1 ? checked_adapter(call)
                              : until_values_are_expected([&] { return checked_adapter(call); });
}

/// The shards' subject, if this program has it. Only a page needs it.
std::optional<Target> target_of(const Invocation& call, const Report& report) {
  try {
    return call.catalogue.target(call.catalogue.entry(report.subject), report.spec.empty() ? "none" : report.spec);
  } catch (const Error&) {
    return std::nullopt;
  }
}

int print_and_save(const Invocation& call, const Result& result) {
  const Report& report = result.report;
  call.out << (call.json ? json_of(call, result).value().json() + '\n' : report.text);
  const int status = finish(call, result);
  if (status == kExitFails && !call.json && call.save) {
    call.out << "\nReplay: " << shell_word(call.program) << " replay " << (call.save->starts_with('-') ? "./" : "")
             << shell_word(*call.save) << (call.exec ? " --exec " + shell_word(*call.exec) : "")
             << (call.connect ? " --connect " + shell_word(*call.connect) : "")
             << (report.spec.empty() ? " --spec none\n" : "\n");
  } else if (status == kExitFails && !call.json) {
    call.out << "\nTo keep this history as a file, add --save FILE.\n";
  }
  return status;
}

}  // namespace

namespace {

/// That of `--spec`, or else the one that a file names, or else that of an author's own type.
std::string adapter_spec_name(const Invocation& call, const std::string& named) {
  if (!call.spec.empty() || !named.empty()) return call.spec.empty() ? named : call.spec;
  return call.catalogue.is_authors ? call.catalogue.entries.front().spec : "";
}

}  // namespace

const Specification* adapter_spec(const Invocation& call, const std::string& named) {
  const std::string name = adapter_spec_name(call, named);
  const bool is_adapters = call.adapter && lower_case(name) == kAdaptersOwnSpec;
  return is_adapters || (own_rule_named(name) && (call.adapter || name.empty())) ? nullptr : &call.catalogue.spec(name);
}

Target with_own_rule(Target target, const Invocation& call, const std::string& named) {
  target.own_rule = own_rule_named(adapter_spec_name(call, named)).value_or(OwnRule::none);
  if (target.own_rule == OwnRule::keeps_edits) target.spec = nullptr;  // the adapter's own, if it has one
  return target;
}

int run_list(const Invocation& call) {
  std::vector<Row> rows{{"subject", "specification", "expected to hold in"}};
  Value::Array subjects;
  for (const Catalogue::Entry& entry : call.catalogue.entries) {
    rows.push_back({entry.subject.name, entry.spec.empty() ? "none" : entry.spec,
                    std::string(entry.holds_in ? name(*entry.holds_in) : "no model")});
    subjects.push_back(JsonObject()
                           .add("name", entry.subject.name)
                           .add("spec", json_name(entry.spec))
                           .add("documented", json_of(entry.holds_in))
                           .value());
  }
  std::vector<Row> spec_rows{{"specification", "updates", "queries"}};
  Value::Array specs;
  for (const auto& known : call.catalogue.specs) {
    const Specification& spec = *known;
    const Row updates = operations_of(spec, true);
    const Row queries = operations_of(spec, false);
    spec_rows.push_back({spec.name, joined(updates, ", "), queries.empty() ? "none" : joined(queries, ", ")});
    specs.push_back(JsonObject()
                        .add("name", spec.name)
                        .add("relational", spec.is_relational())
                        .add("updates", updates)
                        .add("queries", queries)
                        .value());
  }
  if (call.json) {
    call.out << JsonObject().add("subjects", subjects).add("specs", specs).value().json() << '\n';
  } else {
    call.out << table(rows) << (specs.empty() ? "" : '\n' + table(spec_rows))
             << "\nThe specification keeps-edits fits any subject that has a query.\n";
  }
  return kExitHolds;
}

int run_check(const Invocation& call) {
  return call.plans_only ? print_plan(call) : print_and_save(call, checked(call));
}

int run_vectors(const Invocation& call) {
  const Specification* spec = own_rule_named(call.spec) == OwnRule::none ? nullptr : adapter_spec(call);
  if (spec == nullptr) throw Error("vectors needs a specification; '" + printable(call.program) + " list' shows them");
  const std::map<std::string, std::string> files = vector_files(*spec, call.settings.seed);
  std::vector<OutputFile> outputs;
  outputs.reserve(files.size());
  for (const auto& [name, text] : files) {
    outputs.push_back({"--out", call.folder + '/' + name,
                       is_history_name(name) ? OutputFile::Content::history : OutputFile::Content::other});
  }
  require_nothing_is_lost(outputs, {});
  std::error_code error;
  std::filesystem::create_directories(call.folder, error);
  if (error) throw error_at(call.folder, 0, "cannot make this folder: " + error.message());
  for (const auto& [name, text] : files) {
    if (!save_as(call, call.folder + '/' + name, text)) return kExitBadInput;
  }
  const std::size_t count = files.size() - 1;
  call.out
      << (call.json
              ? JsonObject().add("spec", spec->name).add("vectors", count).add("folder", call.folder).value().json()
              : "Wrote " + counted(count, "vector", "vectors") + " of " + printable(spec->name) + " to " +
                    printable(call.folder) + ", as history files and as vectors.json.")
      << '\n';
  return kExitHolds;
}

int run_combine(const Invocation& call) {
  const Report report = combine(call.files);
  return print_and_save(call, {report, target_of(call, report)});
}

}  // namespace mrdt::detail
