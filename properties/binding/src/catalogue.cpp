#include "mrdt/detail/binding/catalogue.hpp"

#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

template <class Items, class NameOf>
const auto& find_named(const Items& items, std::string_view kind, std::string_view name, NameOf name_of,
                       const std::vector<std::string>& other_names = {}) {
  std::vector<std::string> names;
  for (const auto& item : items) {
    if (lower_case(name_of(item)) == lower_case(name)) return item;
    names.push_back(name_of(item));
  }
  names.insert(names.end(), other_names.begin(), other_names.end());
  throw Error("unknown " + std::string(kind) + ' ' + in_quotes(name) + suggestion(name, names));
}

}  // namespace

std::optional<OwnRule> own_rule_named(std::string_view name) {
  if (name.empty()) return OwnRule::unnamed;
  if (lower_case(name) == oracle::None::name) return OwnRule::none;
  return lower_case(name) == oracle::KeepsEdits::name ? std::optional(OwnRule::keeps_edits) : std::nullopt;
}

const Catalogue::Entry& Catalogue::entry(std::string_view name) const {
  return find_named(entries, "subject", name, [](const Entry& one) { return one.subject.name; });
}

const Specification& Catalogue::spec(std::string_view name) const {
  if (own_rule_named(name) == OwnRule::keeps_edits) {
    throw Error(
        "keeps-edits has no operations and no answers of its own, so it can only check a subject that you name");
  }
  return *find_named(specs, "specification", name, [](const auto& one) { return one->name; },
                     {oracle::KeepsEdits::name});
}

const Catalogue::Entry& Catalogue::reference_of(const Specification& spec) const {
  for (const Entry& one : entries) {
    if (one.spec == spec.name && !one.fault) return one;
  }
  for (const Entry& one : entries) {
    if (one.subject.vocabulary->has_operations_of(*spec.vocabulary)) return one;
  }
  throw Error("no subject has the operations of " + in_quotes(spec.name));
}

Target Catalogue::target(const Entry& entry, std::string_view spec_name) const {
  if (spec_name.empty()) spec_name = entry.spec;
  if (const std::optional<OwnRule> rule = own_rule_named(spec_name)) return {&entry.subject, nullptr, *rule};
  const Specification& chosen = spec(spec_name);
  if (!chosen.vocabulary->has_operations_of(*entry.subject.vocabulary)) {
    throw Error("the subject " + in_quotes(entry.subject.name) + " does not have the operations of the specification " +
                in_quotes(chosen.name) + "; its own is " + in_quotes(entry.spec));
  }
  return {&entry.subject, &chosen};
}

Model model_named(std::string_view text) {
  return find_named(kModels, "model", text, [](Model model) { return std::string(name(model)); });
}

Catalogue catalogue_of(Binding binding) {
  Catalogue catalogue;
  catalogue.is_authors = true;
  const bool names_none = !binding.spec && binding.own_rule == OwnRule::none;
  std::string spec = names_none ? oracle::None::name : binding.target().spec_name();
  catalogue.entries.push_back({std::move(binding.subject), std::move(spec)});
  if (binding.spec) catalogue.specs.push_back(binding.spec);
  return catalogue;
}

}  // namespace mrdt::detail
