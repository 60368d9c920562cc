#pragma once

// The names of the properties, as reports, history files and the command line have them. What each one checks is in
// run/src/properties/.

#include <array>
#include <bitset>
#include <cstddef>
#include <string_view>
#include <tuple>

#include "mrdt/model.hpp"

namespace mrdt {

enum class Property { spec, convergence, simulation, strict_convergence, crash, linearizable, invariant };

namespace detail {

struct PropertyTerms {
  Property property;
  std::string_view name;
  /// Completes the headline of a failure, after the name of the subject.
  std::string_view headline;
  /// Whether the subject's users would see a failure. For the others, a relation or an `==` may be to blame.
  bool is_observable = true;
  /// If it is checked only on request: the word of its flag and of its header in a history file, and the flag's help.
  std::string_view option = {};
  std::string_view help = {};
};

/// In the order of the enumeration.
inline constexpr std::array kProperties{
    PropertyTerms{Property::spec, "spec", "fails its own specification"},
    PropertyTerms{Property::convergence, "convergence", "fails convergence"},
    PropertyTerms{Property::simulation, "simulation", "fails its simulation relation", false},
    PropertyTerms{Property::strict_convergence, "strict-convergence", "fails strict-convergence", false, "strict",
                  "Versions with the same events must also be =="},
    PropertyTerms{Property::crash, "crash", "crashes"},
    PropertyTerms{Property::linearizable, "linearizable", "is not linearizable", true, "linearizable",
                  "Each version must answer as some order of its events does"},
    PropertyTerms{Property::invariant, "invariant", "breaks its invariant"}};

inline const PropertyTerms& terms_of(Property property) { return kProperties.at(static_cast<std::size_t>(property)); }
inline bool is_observable(Property property) { return terms_of(property).is_observable; }

/// Some of the properties that are checked only on request.
class Requested {
 public:
  Requested() = default;
  /// Is empty if the property needs no request.
  explicit Requested(Property property) { set(property, !terms_of(property).option.empty()); }

  [[nodiscard]] bool has(Property property) const { return members_[static_cast<std::size_t>(property)]; }
  void set(Property property, bool is_requested) { members_[static_cast<std::size_t>(property)] = is_requested; }
  void add(const Requested& others) { members_ |= others.members_; }
  bool operator==(const Requested&) const = default;

 private:
  std::bitset<kProperties.size()> members_;
};

/// Of two failures, the one with the lower rank is reported: observable ones first, then shorter ones, then those of a
/// narrower model.
inline std::tuple<bool, std::size_t, Model> rank_of(Property property, std::size_t length, Model model) {
  return {!is_observable(property), length, model};
}

}  // namespace detail

inline std::string_view name(Property property) { return detail::terms_of(property).name; }

}  // namespace mrdt
