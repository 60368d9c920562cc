// The survey: every subject outside the fault zoo, in every model, against its documented verdict.

#include <algorithm>
#include <set>

#include "commands.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/history/property.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "supervisor.hpp"

namespace mrdt::detail {
namespace {

using Row = std::vector<std::string>;

constexpr std::uint64_t kSurveyHistories = 2'500;

/// One row of the survey.
struct Surveyed {
  const Catalogue::Entry* entry;
  Report report;

  [[nodiscard]] bool is_settled() const {
    return std::none_of(kModels.begin(), kModels.end(),
                        [&](Model model) { return report.certificate->verdict(model) == Verdict::inconclusive; });
  }
  [[nodiscard]] bool is_surprise() const { return is_settled() && report.holds_in != entry->holds_in; }
};

std::string cell(const Certificate& certificate, Model model) {
  std::set<std::pair<bool, std::size_t>> failures;
  for (const auto& [property, length] : certificate.of(model).failures) {
    failures.emplace(!is_observable(property), length);
  }
  if (failures.empty()) return std::string(name(certificate.verdict(model)));
  return "fails in " + counted(failures.begin()->second, "step", "steps");
}

/// What "holds" rests on, in the widest model in which it stands.
std::string evidence_cell(const Report& report) {
  if (!report.holds_in) return "";
  const Evidence& evidence = report.certificate->of(*report.holds_in).evidence;
  Row parts;
  if (evidence.exhaustive_steps) parts.push_back("all to " + counted(*evidence.exhaustive_steps, "step", "steps"));
  if (evidence.closure_updates) parts.push_back("all with " + counted(*evidence.closure_updates, "update", "updates"));
  if (evidence.random.histories > 0) parts.push_back(grouped(evidence.random.histories) + " random");
  return joined(parts, ", ");
}

Value row_json(const Surveyed& row) {
  JsonObject models;
  for (const Model model : kModels) models.add(std::string(name(model)), name(row.report.certificate->verdict(model)));
  return json_of(row.report).add("models", models.value()).add("documented", json_of(row.entry->holds_in)).value();
}

/// What the word "all" in the cells leaves out. Every row has the same number of branches.
std::string limits_of_all(const Invocation& call, const std::vector<Surveyed>& rows) {
  const auto has_bound = [](const Surveyed& row) {
    return row.report.certificate->scope.exhaustive || row.report.certificate->scope.closure;
  };
  const auto row = std::find_if(rows.begin(), rows.end(), has_bound);
  if (row == rows.end()) return "";
  const Scope& scope = row->report.certificate->scope;
  const std::string replicas = grouped(scope.exhaustive ? scope.exhaustive->branches : scope.closure->replicas);
  return "\"All\" is on " + replicas + " branches, or with updates by " + replicas +
         " replicas, and with only a few values of each argument.\n" +
         "Where a bound is missing, its engine was left out. '" + printable(call.program) +
         " check SUBJECT' gives the values and the reason.\n";
}

void print_survey(const Invocation& call, const std::vector<Surveyed>& rows, const Row& surprises, bool is_complete) {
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
  call.out << table(cells) << "\n\"holds\" is evidence up to that bound, not proof.\n" << limits_of_all(call, rows);
  if (shown != nullptr) call.out << '\n' << shown->report.text;
  if (!surprises.empty()) {
    call.out << "\nThese verdicts are not the documented ones: " << joined(surprises, ", ") << ".\n";
  }
  if (!is_complete) call.out << "\nThe survey is inconclusive.\n";
  if (is_complete && surprises.empty()) call.out << "\nEvery verdict is the documented one.\n";
}

/// An interrupt leaves out the subjects that were still to come.
std::vector<Surveyed> survey(const Invocation& call) {
  Settings settings = call.settings;
  if (settings.engine.value_or(Engine::random) == Engine::random) {
    settings.histories = settings.histories.value_or(kSurveyHistories);
  }
  std::vector<Surveyed> rows;
  for (const Catalogue::Entry& entry : call.catalogue.entries) {
    if (entry.is_in_zoo()) continue;
    rows.push_back({&entry, supervised_check(call, call.catalogue.target(entry), settings)});
    if (Supervisor::was_interrupted()) break;
  }
  return rows;
}

}  // namespace

int run_survey(const Invocation& call) {
  const std::vector<Surveyed> rows = survey(call);
  Row surprises;
  bool is_complete = !Supervisor::was_interrupted();
  for (const Surveyed& row : rows) {
    if (row.is_surprise()) surprises.push_back(row.entry->subject.name);
    is_complete &= row.is_settled();
  }
  if (call.json) {
    Value::Array subjects;
    for (const Surveyed& row : rows) subjects.push_back(row_json(row));
    call.out << JsonObject()
                    .add("as_documented", is_complete && surprises.empty())
                    .add("seed", call.settings.seed)
                    .add("subjects", subjects)
                    .value()
                    .json()
             << '\n';
  } else {
    print_survey(call, rows, surprises, is_complete);
  }
  if (!surprises.empty()) return kExitFails;
  return is_complete ? kExitHolds : kExitInconclusive;
}

}  // namespace mrdt::detail
