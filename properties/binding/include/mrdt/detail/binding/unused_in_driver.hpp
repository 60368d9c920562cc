#pragma once

// Finds the optional functions of a `Live` driver that are never called, since they have the wrong form.

#include <string>
#include <utility>

#include "mrdt/concepts.hpp"
#include "mrdt/detail/binding/replicated.hpp"
#include "mrdt/detail/binding/show.hpp"

namespace mrdt {

template <class Driver>
class Live;

namespace detail {

template <class T, class... U>
constexpr bool may_refuse_some(Updates<U...> /*updates*/) {
  return (MayRefuse<T, U> || ...);
}

template <class T>
void note_on_driver(Notes& /*notes*/, std::type_identity<T> /*not_live*/) {}

template <class Driver>
void note_on_driver(Notes& notes, std::type_identity<Live<Driver>> /*live*/) {
  using T = Live<Driver>;
  using Object = typename decltype(Driver::create(Replica{}))::element_type;
  const auto note = [&](bool is_there, bool is_usable, const std::string& name, const std::string& form) {
    if (!is_there || is_usable) return;
    notes.push_back("The driver's " + name + " is never called. It must be `static " + form + "`.");
  };
  // clang-format off
  note(requires { &Driver::fork; }, requires(Object& live) { Driver::fork(live, Replica{}); },
       "fork", "std::unique_ptr<Doc> fork(Doc&, mrdt::Replica)");
  note(requires { &Driver::upkeep; }, HasUpkeep<T>,
       "upkeep", "void upkeep(std::unique_ptr<Doc>&, std::string_view, mrdt::Replica)");
  note(requires { &Driver::receive; }, Receives<T>,
       "receive", "void receive(Doc&, const Doc& before, const Doc& after)");
  note(requires { &Driver::accepts; }, may_refuse_some<T>(typename T::Signature::Updates{}),
       "accepts", "bool accepts(const Doc&, Update)");
  note(requires { &Driver::broken_invariant; }, HasInvariant<T>,
       "broken_invariant", "std::optional<std::string> broken_invariant(const Doc&)");
  note(requires { &Driver::show; }, Shows<T>,
       "show", "std::string show(const Doc&)");
  // clang-format on
}

}  // namespace detail
}  // namespace mrdt
