#include "mrdt/report.hpp"

#include "certificate/json.hpp"
#include "mrdt/detail/report_json.hpp"

namespace mrdt {

std::string_view name(Verdict verdict) {
  if (verdict == Verdict::holds) return "holds";
  return verdict == Verdict::fails ? "fails" : "inconclusive";
}

std::string_view name(Property property) {
  switch (property) {
    case Property::spec:
      return "spec";
    case Property::convergence:
      return "convergence";
    case Property::simulation:
      return "simulation";
    case Property::strict_convergence:
      return "strict-convergence";
    case Property::linearizable:
      return "linearizable";
    case Property::crash:
      break;
  }
  return "crash";
}

std::string Report::json() const { return detail::json_of(*this).value().json(); }

Value detail::json_of(std::optional<Model> model) { return model ? Value::of(name(*model)) : Value{}; }

detail::JsonObject detail::json_of(const Report& report) {
  Value failure;
  if (report.failure) {
    failure = JsonObject()
                  .add("property", name(report.failure->property))
                  .add("model", name(report.failure->model))
                  .add("length", report.failure->length)
                  .add("history", report.failure->history)
                  .add("expected", report.failure->expected.value_or(Value{}))
                  .add("actual", report.failure->actual.value_or(Value{}))
                  .add("message", report.failure->message)
                  .add("needs_ancestor_merge", report.failure->needs_ancestor_merge)
                  .add("explanation", report.failure->explanation)
                  .add("path", report.failure->path.empty() ? Value{} : Value::of(report.failure->path))
                  .value();
  }
  return JsonObject()
      .add("subject", report.subject)
      .add("spec", report.spec.empty() ? Value{} : Value::of(report.spec))
      .add("verdict", name(report.verdict))
      .add("holds_in", json_of(report.holds_in))
      .add("seed", report.seed)
      .add("histories", report.histories)
      .add("failure", failure)
      .add("certificate", report.certificate ? json_of(*report.certificate) : Value{})
      .add("notes", report.notes)
      .add("text", report.text);
}

}  // namespace mrdt
