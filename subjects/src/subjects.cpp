// The list of subjects, which the command, the conformance tests, the fuzz targets and the corpus replay all read.
// It ends with the fault zoo's.

#include "mrdt/detail/subjects.hpp"

#include <cstdint>
#include <string>

#include "listing.hpp"
#include "mrdt/detail/quark.hpp"

namespace mrdt::detail {
namespace {

using Integer = std::int64_t;
using String = std::string;

}  // namespace

Catalogue built_in_catalogue() {
  Catalogue all;
  Listing list{all};
  list_reference_types(list);

  list.add<peepul::EnableWinsFlag, oracle::EnableWinsFlag>("peepul/ew-flag", Model::nested);
  list.add<peepul::OrSetSpace<Integer>, oracle::OrSet<Integer>>("peepul/or-set-space", Model::nested);
  list.add<peepul::OrSetSpacetime<Integer>, oracle::OrSet<Integer>>("peepul/or-set-spacetime", Model::nested);
  list.add<peepul::Log<String>, oracle::Log<String>>("peepul/log", Model::nested);
  list.add<peepul::Chat<String, String>, oracle::Chat<String, String>>("peepul/chat", Model::nested);
  list.add<peepul::Queue<Integer>, oracle::Queue<Integer>>("peepul/queue", Model::nested);

  list.add<quark::Queue<Integer>, oracle::Queue<Integer>>("quark/queue");
  list.add<quark::OrSet<Integer>, oracle::OrSet<Integer>>("quark/or-set");

  add_fault_zoo(all);
  add_repaired_faults(all);
  add_editing_faults(all);
  return all;
}

}  // namespace mrdt::detail
