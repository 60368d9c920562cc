// The commands that work on subjects: list, check and survey.

#include "commands.hpp"
#include "mrdt/detail/report_json.hpp"
#include "mrdt/detail/text.hpp"
#include "mrdt/detail/verdicts.hpp"
#include "output.hpp"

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

/// One row of the survey.
struct Surveyed {
  const Catalogue::Entry* entry;
  std::vector<Report> by_model;

  [[nodiscard]] std::optional<Model> holds_in() const {
    std::optional<Model> widest;
    for (std::size_t i = 0; i < by_model.size() && by_model[i].holds(); ++i) widest = kModels.at(i);
    return widest;
  }
};

Surveyed survey(const Invocation& call, const Catalogue::Entry& entry) {
  Settings settings = call.settings;
  settings.histories = settings.histories.value_or(kSurveyHistories);
  Surveyed row{&entry, {}};
  for (const Model model : kModels) {
    settings.model = model;
    // A history that fails in one model is a history of the wider ones too.
    const bool settled = !row.by_model.empty() && !row.by_model.back().holds();
    row.by_model.push_back(settled ? row.by_model.back() : check(call.catalogue.target(entry), settings));
    // A wider search may come upon a failure that the narrower one missed.
    const Report found = row.by_model.back();
    if (found.failure) {
      std::fill(row.by_model.begin() + static_cast<int>(found.failure->model), row.by_model.end(), found);
    }
  }
  return row;
}

std::string cell(const Report& report) {
  if (!report.failure) return std::string(name(report.verdict));
  return "fails in " + counted(report.failure->length, "step", "steps");
}

Value row_json(const Surveyed& row) {
  JsonObject models;
  for (std::size_t i = 0; i < kModels.size(); ++i) {
    models.add(std::string(name(kModels.at(i))), name(row.by_model[i].verdict));
  }
  Report widest = row.by_model.back();
  widest.holds_in = row.holds_in();
  return json_of(widest).add("models", models.value()).add("documented", json_name(row.entry->holds_in)).value();
}

void print_survey(const Invocation& call, const std::vector<Surveyed>& rows, const Row& surprises) {
  std::vector<Row> cells{{"subject", "specification"}};
  for (const Model model : kModels) cells[0].emplace_back(name(model));
  const Surveyed* shown = nullptr;
  for (const Surveyed& row : rows) {
    Row& line = cells.emplace_back(Row{row.entry->subject.name, row.entry->spec.empty() ? "none" : row.entry->spec});
    for (const Report& report : row.by_model) line.push_back(cell(report));
    const auto is_surprise = [](const Surveyed& one) { return one.holds_in() != one.entry->holds_in; };
    if (!row.by_model.back().holds() && (shown == nullptr || (is_surprise(row) && !is_surprise(*shown)))) shown = &row;
  }
  call.out << table(cells) << "\n\"holds\" means that "
           << counted(call.settings.histories.value_or(kSurveyHistories), "random history", "random histories")
           << " of that model passed (seed " << call.settings.seed << "): evidence, not proof.\n";
  if (shown != nullptr) call.out << '\n' << shown->by_model.back().text;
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
  const Report report = check(call.catalogue.target(chosen_entry(call), call.spec), call.settings);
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

int run_survey(const Invocation& call) {
  std::vector<Surveyed> rows;
  Row surprises;
  bool inconclusive = false;
  for (const Catalogue::Entry& entry : call.catalogue.entries) {
    const Surveyed& row = rows.emplace_back(survey(call, entry));
    if (row.holds_in() != entry.holds_in) surprises.push_back(entry.subject.name);
    inconclusive |= row.by_model.back().verdict == Verdict::inconclusive;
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
