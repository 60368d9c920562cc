#include "mrdt/detail/run/property_check.hpp"

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {

/// Each has a file in properties/. It gives null if its property does not apply.
using MakeCheck = std::unique_ptr<PropertyCheck>(const Target& target, const RunOptions& options);
MakeCheck invariant_check, specification_check, convergence_check, simulation_check, strict_convergence_check,
    linearizable_check, monitor_check, keeps_edits_check;

PropertyChecks checks_for(const Target& target, const RunOptions& options) {
  PropertyChecks checks;
  // They run in this order. A broken state may make a query hang, so the invariant comes first.
  for (MakeCheck* make : {invariant_check, specification_check, convergence_check, simulation_check,
                          strict_convergence_check, linearizable_check, monitor_check, keeps_edits_check}) {
    if (auto check = make(target, options)) checks.push_back(std::move(check));
  }
  return checks;
}

std::vector<Property> properties_checked(const Target& target, const RunOptions& options) {
  const Subject& subject = *target.subject;
  if (options.fast_forward && !target.replicas().can_fast_forward()) {
    throw Error("a fast-forward gives a branch the state of another, and " + in_quotes(subject.name) +
                " declares forks, receives, settles or a server");
  }
  if (target.replicas().has_clock && target.spec != nullptr && target.spec->orders_by_time) {
    throw Error("the specification " + in_quotes(target.spec->name) + " orders concurrent events by their times, and " +
                in_quotes(subject.name) +
                " declares a clock, which may order them otherwise; use keeps-edits, or a specification that reads "
                "each event's clock");
  }
  std::vector<Property> properties;
  for (const auto& check : checks_for(target, options)) {
    if (check->traits.is_listed) properties.push_back(check->traits.property);
  }
  std::sort(properties.begin(), properties.end());
  // The first two properties go by answers. The others can fail without any, but an adapter must have one.
  if (!subject.gives_answers() && (properties.back() <= Property::convergence || subject.answers_in_json)) {
    throw Error("no operation of " + in_quotes(subject.name) +
                " returns a value, so no check could fail; give it a query" +
                (target.notes().empty() ? "" : ". " + joined(target.notes(), " ")));
  }
  properties.push_back(Property::crash);
  return properties;
}

bool some_check_has(bool PropertyCheck::Traits::*trait, const Target& target, const RunOptions& options) {
  const PropertyChecks checks = checks_for(target, options);
  return std::any_of(checks.begin(), checks.end(), [&](const auto& check) { return check->traits.*trait; });
}

bool compares_versions(const Target& target, const RunOptions& options) {
  return target.replicas().settles || some_check_has(&PropertyCheck::Traits::needs_twins, target, options);
}

std::optional<Property> property_of_whole_histories(const Target& target, const RunOptions& options) {
  for (const auto& check : checks_for(target, options)) {
    if (check->traits.follows_histories) return check->traits.property;
  }
  return std::nullopt;
}

}  // namespace mrdt::detail
