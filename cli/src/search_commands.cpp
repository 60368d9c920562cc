// The commands that work on subjects: list, check, combine and survey.

#include <unistd.h>

#include <iostream>

#include "commands.hpp"
#include "mrdt/detail/certificate.hpp"
#include "mrdt/detail/plainness.hpp"
#include "mrdt/detail/report_json.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/detail/verdicts.hpp"
#include "output.hpp"
#include "supervisor.hpp"

namespace mrdt::detail {
namespace {

using Row = std::vector<std::string>;

constexpr std::uint64_t kSurveyHistories = 2'500;

Value json_name(std::optional<Model> model) { return model ? Value::of(name(*model)) : Value{}; }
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

Report supervised_check(const Invocation& call, const Target& target) {
  Supervisor supervisor(call.err, &call.err == &std::cerr && isatty(STDERR_FILENO) == 1);
  return check(target, call.settings, supervisor.supervision(call.shard));
}

int print_and_save(const Invocation& call, const Report& report) {
  call.out << (call.json ? report.json() + '\n' : report.text);
  const int status = finish(call, report);
  if (status == kExitFails && !call.json && call.save) {
    call.out << "\nReplay: " << shell_word(call.program) << " replay " << (call.save->starts_with('-') ? "./" : "")
             << shell_word(*call.save) << (report.spec.empty() ? " --spec none\n" : "\n");
  } else if (status == kExitFails && !call.json) {
    call.out << "\nTo keep this history as a file, add --save FILE.\n";
  }
  return status;
}

/// One row of the survey.
struct Surveyed {
  const Catalogue::Entry* entry;
  Report report;

  [[nodiscard]] bool is_surprise() const { return report.holds_in != entry->holds_in; }
};

std::string cell(const Certificate& certificate, Model model) {
  std::optional<std::size_t> shortest;
  // As in a report, a failure that users would see comes first.
  for (const bool observable : {true, false}) {
    for (const auto& [property, length] : certificate.of(model).failures) {
      if (is_observable(property) == observable) shortest = std::min(length, shortest.value_or(length));
    }
    if (shortest) return "fails in " + counted(*shortest, "step", "steps");
  }
  return std::string(name(certificate.verdict(model)));
}

/// What "holds" rests on, in the widest model in which it stands.
std::string evidence_cell(const Report& report) {
  if (!report.holds_in) return "";
  const Evidence& evidence = report.certificate->of(*report.holds_in).evidence;
  Row parts;
  if (evidence.exhaustive_steps) parts.push_back("all to " + counted(*evidence.exhaustive_steps, "step", "steps"));
  if (evidence.random.histories > 0) parts.push_back(grouped(evidence.random.histories) + " random");
  return joined(parts, ", ");
}

Value row_json(const Surveyed& row) {
  JsonObject models;
  for (const Model model : kModels) models.add(std::string(name(model)), name(row.report.certificate->verdict(model)));
  return json_of(row.report).add("models", models.value()).add("documented", json_name(row.entry->holds_in)).value();
}

void print_survey(const Invocation& call, const std::vector<Surveyed>& rows, const Row& surprises) {
  std::vector<Row> cells{{"subject", "specification"}};
  for (const Model model : kModels) cells[0].emplace_back(name(model));
  cells[0].emplace_back("histories passed");
  const Surveyed* shown = nullptr;
  for (const Surveyed& row : rows) {
    Row& line = cells.emplace_back(Row{row.entry->subject.name, row.entry->spec.empty() ? "none" : row.entry->spec});
    for (const Model model : kModels) line.push_back(cell(*row.report.certificate, model));
    line.push_back(evidence_cell(row.report));
    if (!row.report.holds() && (shown == nullptr || (row.is_surprise() && !shown->is_surprise()))) shown = &row;
  }
  call.out << table(cells) << "\n\"holds\" is evidence up to that bound, not proof.\n";
  if (shown != nullptr) call.out << '\n' << shown->report.text;
  call.out << '\n'
           << (surprises.empty() ? "Every verdict is the documented one"
                                 : "These verdicts are not the documented ones: " + joined(surprises, ", "))
           << ".\n";
}

}  // namespace

int run_list(const Invocation& call) {
  std::vector<Row> rows{{"subject", "specification", "expected to hold in"}};
  Value::Array subjects;
  for (const Catalogue::Entry& entry : call.catalogue.entries) {
    rows.push_back({entry.subject.name, entry.spec.empty() ? "none" : entry.spec,
                    std::string(entry.holds_in ? name(*entry.holds_in) : "no model")});
    subjects.push_back(JsonObject()
                           .add("name", entry.subject.name)
                           .add("spec", json_name(entry.spec))
                           .add("documented", json_name(entry.holds_in))
                           .value());
  }
  std::vector<Row> spec_rows{{"specification", "updates", "queries"}};
  Value::Array specs;
  for (const Specification& spec : call.catalogue.specs) {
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
    call.out << table(rows) << (specs.empty() ? "" : '\n' + table(spec_rows));
  }
  return kExitHolds;
}

int run_check(const Invocation& call) {
  return print_and_save(call, supervised_check(call, call.catalogue.target(chosen_entry(call), call.spec)));
}

int run_combine(const Invocation& call) { return print_and_save(call, combine(call.files)); }

int run_survey(const Invocation& call) {
  Settings settings = call.settings;
  if (settings.engine != Engine::exhaustive) settings.histories = settings.histories.value_or(kSurveyHistories);
  std::vector<Surveyed> rows;
  Row surprises;
  bool inconclusive = false;
  for (const Catalogue::Entry& entry : call.catalogue.entries) {
    const Surveyed& row = rows.emplace_back(Surveyed{&entry, check(call.catalogue.target(entry), settings)});
    if (row.is_surprise()) surprises.push_back(entry.subject.name);
    inconclusive |= row.report.verdict == Verdict::inconclusive;
  }
  if (call.json) {
    Value::Array subjects;
    for (const Surveyed& row : rows) subjects.push_back(row_json(row));
    call.out << JsonObject()
                    .add("as_documented", surprises.empty())
                    .add("seed", call.settings.seed)
                    .add("subjects", subjects)
                    .value()
                    .json()
             << '\n';
  } else {
    print_survey(call, rows, surprises);
  }
  if (inconclusive) return kExitInconclusive;
  return surprises.empty() ? kExitHolds : kExitFails;
}

}  // namespace mrdt::detail
