#pragma once

// Why the built-in specifications answer as they do. These sentences stand apart, so that each specification still
// reads like its formula.

#include <algorithm>
#include <iterator>
#include <optional>
#include <set>
#include <type_traits>

#include "mrdt/oracle/chat.hpp"
#include "mrdt/oracle/counter.hpp"
#include "mrdt/oracle/detail/record.hpp"
#include "mrdt/oracle/dictionary.hpp"
#include "mrdt/oracle/flag.hpp"
#include "mrdt/oracle/list.hpp"
#include "mrdt/oracle/log.hpp"
#include "mrdt/oracle/map.hpp"
#include "mrdt/oracle/queue.hpp"
#include "mrdt/oracle/register.hpp"
#include "mrdt/oracle/set.hpp"

namespace mrdt::oracle::detail {

template <class Update>
Reason counting(const char* updates, const Selection<Update>& events) {
  return events.empty() ? Reason() << "There are no " << updates << "."
                        : Reason() << "The " << updates << " are those at " << events << ".";
}

/// For a flag or an element, by which side wins a conflict.
Reason add_wins(const char* add, const char* remove, const auto& adds, const auto& removes) {
  if (adds.empty()) return Reason() << "There is no " << add << ".";
  if (const auto kept = adds.unseen_by(removes).latest()) {
    return Reason() << "The " << add << " at " << *kept << " is seen by no " << remove << ".";
  }
  return Reason() << "Each " << add << " (" << adds << ") is seen by some " << remove << " (" << removes << ").";
}

Reason remove_wins(const char* add, const char* remove, const auto& adds, const auto& removes) {
  if (adds.empty()) return Reason() << "There is no " << add << ".";
  if (removes.empty()) return Reason() << "No " << remove << " undoes the " << add << " at " << *adds.latest() << ".";
  return add_wins(remove, add, removes, adds);
}

Reason latest_unseen(const char* write, const char* remove, const auto& writes, const auto& removes) {
  const auto kept = writes.unseen_by(removes).latest();
  return kept ? Reason() << "The " << write << " at " << *kept << " is the latest that no " << remove << " sees."
              : add_wins(write, remove, writes, removes);
}

inline Reason reason(Of<Counter>, counter::Read, const Value&, const Events& events) {
  return counting("increments", events.all<counter::Inc>());
}

inline Reason reason(Of<PnCounter>, counter::Read, const Value&, const Events& events) {
  return Reason() << "The increments are at " << events.all<counter::Inc>() << ", and the decrements at "
                  << events.all<counter::Dec>() << ".";
}

inline Reason reason(Of<EnableWinsFlag>, flag::Read, const Value&, const Events& events) {
  return add_wins("enable", "disable", events.all<flag::Enable>(), events.all<flag::Disable>());
}

inline Reason reason(Of<DisableWinsFlag>, flag::Read, const Value&, const Events& events) {
  return remove_wins("enable", "disable", events.all<flag::Enable>(), events.all<flag::Disable>());
}

template <class V>
Reason reason(Of<LwwRegister<V>>, reg::Read, const Value&, const Events& events) {
  const auto write = events.all<reg::Write<V>>().latest();
  return write ? Reason() << "The write at " << *write << " is the latest." : Reason() << "There is no write.";
}

template <class V>
Reason reason(Of<MvRegister<V>>, reg::Read, const Value&, const Events& events) {
  const auto writes = events.all<reg::Write<V>>();
  return counting("writes that no other sees", writes.unseen_by(writes));
}

template <class V>
Reason reason(Of<OptionalRegister<V>>, reg::Read, const Value&, const Events& events) {
  return latest_unseen("write", "clear", events.all<reg::Write<V>>(), events.all<reg::Clear>());
}

template <class K, class V>
Reason reason(Of<OrMap<K, V>>, const dictionary::Read<K>& read, const Value&, const Events& events) {
  return latest_unseen("put of this key", "remove of it", events.where<&dictionary::Put<K, V>::key>(read.key),
                       events.where<&dictionary::Remove<K>::key>(read.key));
}

template <class K>
Reason reason(Of<CounterMap<K>>, const dictionary::Read<K>& read, const Value&, const Events& events) {
  const auto increments = events.where<&dictionary::Inc<K>::key>(read.key);
  return counting("increments that no remove of this key sees",
                  increments.unseen_by(events.where<&dictionary::Remove<K>::key>(read.key)));
}

template <class E>
Reason element_reason(Of<OrSet<E>>, const auto& adds, const auto& removes) {
  return add_wins("add", "remove", adds, removes);
}

template <class E>
Reason element_reason(Of<GSet<E>>, const auto& adds, const auto& /*removes*/) {
  return counting("adds", adds);
}

template <class E>
Reason element_reason(Of<RemoveWinsSet<E>>, const auto& adds, const auto& removes) {
  return remove_wins("add", "remove", adds, removes);
}

template <class E>
Reason element_reason(Of<TwoPhaseSet<E>>, const auto& adds, const auto& removes) {
  return removes.empty() ? remove_wins("add", "remove", adds, removes)
                         : Reason() << "The remove at " << *removes.earliest() << " is final.";
}

template <class E>
Reason element_reason(Of<LwwSet<E>>, const auto& adds, const auto& removes) {
  if (adds.empty()) return Reason() << "There is no add.";
  return LwwSet<E>::is_in(adds, removes) ? Reason() << "The latest event is the add at " << *adds.latest() << "."
                                         : Reason() << "The latest event is the remove at " << *removes.latest() << ".";
}

template <template <class> class Set, class E>
requires mrdt::detail::OneOf<Set<E>, GSet<E>, OrSet<E>, RemoveWinsSet<E>, TwoPhaseSet<E>, LwwSet<E>> Reason
reason(Of<Set<E>> spec, const set::Contains<E>& asked, const Value&, const Events& events) {
  Reason why = element_reason(spec, events.where<&set::Add<E>::element>(asked.element),
                              events.where<&set::Remove<E>::element>(asked.element));
  Reason whole;
  whole << "The element " << asked.element
        << (Set<E>::answer(asked, events) ? " must be in the set. " : " must not be in the set. ");
  return whole << why;
}

/// Speaks of the first element that the answer has wrong.
template <template <class> class Set, class E>
requires mrdt::detail::OneOf<Set<E>, GSet<E>, OrSet<E>, RemoveWinsSet<E>, TwoPhaseSet<E>, LwwSet<E>> Reason
reason(Of<Set<E>> spec, set::Read, const Value& given, const Events& events) {
  const auto* read = given.get_if<Value::Array>();
  if (read == nullptr) return {};
  for (const E& element : events.values<&set::Add<E>::element>()) {
    const auto times = std::count(read->begin(), read->end(), Value::of(element));
    const set::Contains<E> asked{element};
    if ((times > 0) != Set<E>::answer(asked, events)) return reason(spec, asked, given, events);
    if (times > 1) return Reason() << "A set holds " << element << " only once.";
  }
  return Reason() << "It has an element that no event added.";
}

template <class M>
Reason reason(Of<Log<M>>, log::Read, const Value&, const Events& events) {
  return counting("messages, which read latest first,", events.all<log::Append<M>>());
}

template <class V>
Reason reason(Of<Queue<V>>, queue::Dequeue, const Value&, const Events& events) {
  const auto first = Queue<V>::waiting(events).earliest();
  return first ? Reason() << "The enqueue at " << *first << " is the earliest that no dequeue took."
               : Reason() << "No enqueue is left to take.";
}

/// Speaks of the first position that the answer has wrong.
template <class V>
Reason reason(Of<List<V>>, list::Read, const Value& given, const Events& events) {
  const auto* read = given.get_if<Value::Array>();
  std::size_t position = 0;
  for (const auto insert : List<V>::in_order(events)) {
    if (List<V>::is_erased(insert, events)) continue;
    if (read == nullptr || position == read->size() || (*read)[position] != Value::of(insert->value)) {
      return Reason() << "No erase took the insert at " << insert << ", and it belongs at position " << position
                      << ": each insert follows its left neighbour, the later ones first.";
    }
    ++position;
  }
  return Reason() << "The inserts that no erase took end at position " << position << ".";
}

template <class K, class M>
Reason reason(Of<Chat<K, M>>, const chat::Read<K>& read, const Value& given, const Events& events) {
  return reason_of<Log<M>>(log::Read{}, given, Projection<ChatLens<K, M>>::of(events, read.channel));
}

template <class K, class ValueSpec>
Reason reason(Of<Map<K, ValueSpec>>, const auto& keyed, const Value& given, const Events& events) {
  return reason_of<ValueSpec>(keyed.operation, given,
                              Projection<MapLens<K, typename ValueSpec::Signature>>::of(events, keyed.key));
}

template <class K, class E>
Reason reason(Of<GMap<K, E>>, const auto& keyed, const Value& given, const Events& events) {
  return reason_of<Map<K, GSet<E>>>(keyed, given, events);
}

template <class Fields, class... Specs, std::size_t Index, class Operation>
Reason reason(Of<FieldByField<Fields, Specs...>>, const record::At<Fields, Index, Operation>& at, const Value& given,
              const Events& events) {
  using Spec = FieldByField<Fields, Specs...>;
  return reason_of<typename Spec::template SpecAt<Index>>(at.operation, given, Spec::template Lens<Index>::of(events));
}

}  // namespace mrdt::oracle::detail
