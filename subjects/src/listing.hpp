#pragma once

#include <algorithm>
#include <string>

#include "mrdt/detail/binding/bind.hpp"
#include "mrdt/detail/binding/catalogue.hpp"
#include "mrdt/detail/reference/published_designs.hpp"

namespace mrdt::detail {

/// Adds subjects and specifications to a catalogue.
struct Listing {
  Catalogue& catalogue;

  template <class Spec>
  std::string add_spec() {
    std::string name = SpecName<Spec>::get();
    const auto is_it = [&](const auto& known) { return known->name == name; };
    if (std::none_of(catalogue.specs.begin(), catalogue.specs.end(), is_it)) {
      catalogue.specs.push_back(std::make_shared<SpecificationOf<Spec, typename Spec::Signature>>());
    }
    return name;
  }

  template <class T, class Spec>
  Catalogue::Entry& add(const char* name, std::optional<Model> holds_in = Model::criss_cross) {
    catalogue.entries.push_back({bind_subject<T>(name), "", holds_in});
    if constexpr (std::is_base_of_v<oracle::detail::ForAnyType, Spec>) {
      catalogue.entries.back().spec = Spec::name;
    } else if constexpr (!std::is_void_v<Spec>) {
      require_rules<T, Spec>(typename T::Signature::Updates{}, typename T::Signature::Queries{});
      catalogue.entries.back().spec = add_spec<Spec>();
    }
    return catalogue.entries.back();
  }

  template <class T, class Spec>
  void add_fault(const char* name, Catalogue::Fault fault, std::optional<Model> holds_in = std::nullopt) {
    add<T, Spec>(name, holds_in).fault = fault;
  }
};

void add_fault_zoo(Catalogue& catalogue);
void add_editing_faults(Catalogue& catalogue);
void add_repaired_faults(Catalogue& catalogue);

}  // namespace mrdt::detail
