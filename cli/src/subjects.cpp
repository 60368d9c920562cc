// The one list of subjects. The command, the conformance tests and the corpus replay all read it.

#include <algorithm>
#include <cstdint>
#include <string>

#include "mrdt/detail/bind.hpp"
#include "mrdt/detail/catalogue.hpp"

namespace mrdt::detail {
namespace {

using Integer = std::int64_t;
using String = std::string;

template <class Spec>
std::string add_spec(Catalogue& catalogue) {
  std::string name = SpecName<Spec>::get();
  const auto is_it = [&](const Specification& known) { return known.name == name; };
  if (std::none_of(catalogue.specs.begin(), catalogue.specs.end(), is_it)) catalogue.specs.push_back(bind_spec<Spec>());
  return name;
}

template <class T, class Spec>
void add(Catalogue& catalogue, const char* name, std::optional<Model> holds_in = Model::criss_cross) {
  require_rules<T, Spec>(typename T::Signature::Updates{}, typename T::Signature::Queries{});
  catalogue.entries.push_back({bind_subject<T>(name), add_spec<Spec>(catalogue), holds_in});
}

}  // namespace

Catalogue built_in_catalogue() {
  Catalogue all;
  add<Counter, oracle::Counter>(all, "counter");
  add<PnCounter, oracle::PnCounter>(all, "pn-counter");
  add<EnableWinsFlag, oracle::EnableWinsFlag>(all, "ew-flag");
  add<LwwRegister<Integer>, oracle::LwwRegister<Integer>>(all, "lww-register");
  add<GSet<Integer>, oracle::GSet<Integer>>(all, "g-set");
  add<GMap<String, Integer>, oracle::GMap<String, Integer>>(all, "g-map");
  add<OrSet<Integer>, oracle::OrSet<Integer>>(all, "or-set");
  add<OrSetSpace<Integer>, oracle::OrSet<Integer>>(all, "or-set-space");
  add<OrSetSpacetime<Integer>, oracle::OrSet<Integer>>(all, "or-set-spacetime");
  add<Log<String>, oracle::Log<String>>(all, "log");
  add<Chat<String, String>, oracle::Chat<String, String>>(all, "chat");
  add<Queue<Integer>, oracle::Queue<Integer>>(all, "queue");
  add_spec<oracle::QueueAxioms<Integer>>(all);
  add<Map<String, Queue<Integer>>, oracle::Map<String, oracle::Queue<Integer>>>(all, "queue-map");

  add<peepul::EnableWinsFlag, oracle::EnableWinsFlag>(all, "peepul/ew-flag", Model::nested);
  add<peepul::OrSetSpace<Integer>, oracle::OrSet<Integer>>(all, "peepul/or-set-space", Model::nested);
  add<peepul::OrSetSpacetime<Integer>, oracle::OrSet<Integer>>(all, "peepul/or-set-spacetime", Model::nested);
  add<peepul::Log<String>, oracle::Log<String>>(all, "peepul/log", Model::nested);
  add<peepul::Chat<String, String>, oracle::Chat<String, String>>(all, "peepul/chat", Model::nested);
  add<peepul::Queue<Integer>, oracle::Queue<Integer>>(all, "peepul/queue", Model::nested);
  return all;
}

}  // namespace mrdt::detail
