// The domain of each field of an operation, from its C++ type and from what the operation declares.
#pragma once

#include <limits>
#include "mrdt/detail/binding/arguments.hpp"
#include "mrdt/detail/history/compound_domains.hpp"
#include "mrdt/signature.hpp"

namespace mrdt::detail {

template <std::size_t Field, class... Declared>
constexpr auto nth_domain(Domains<Declared...> /*domains*/) {
  if constexpr (Field < sizeof...(Declared)) {
    return std::type_identity<std::tuple_element_t<Field, std::tuple<Declared...>>>{};
  } else {
    return std::type_identity<Mixed>{};
  }
}

template <class List, std::size_t Fields>
inline constexpr bool kSurplusDomains = false;

template <class... Declared, std::size_t Fields>
inline constexpr bool kSurplusDomains<Domains<Declared...>, Fields> = sizeof...(Declared) > Fields;

template <class Operation>
constexpr auto domains_of() {
  if constexpr (requires { typename Operation::Domains; }) {
    return typename Operation::Domains{};
  } else {
    return Domains<>{};
  }
}

template <class Field>
constexpr Domain::Traits traits_of_type() {
  if constexpr (std::is_enum_v<Field>) {
    return traits_of_type<std::underlying_type_t<Field>>();
  } else if constexpr (std::same_as<Field, bool>) {
    return {.type = Domain::Type::boolean};
  } else if constexpr (std::integral<Field>) {
    const auto highest = std::min<std::uint64_t>(std::numeric_limits<Field>::max(), INT64_MAX);
    return {.range = {std::numeric_limits<Field>::min(), static_cast<std::int64_t>(highest)}};
  } else {
    return {.type = std::floating_point<Field> ? Domain::Type::real : Domain::Type::text};
  }
}

template <int Growth>
constexpr int growth_of(Position<Growth> /*domain*/) {
  return Growth;
}

template <class Query>
constexpr std::pair<Offered, Query*> offer_of(ElementOf<Query> /*domain*/) {
  return {Offered::element, nullptr};
}
template <class Query>
constexpr std::pair<Offered, Query*> offer_of(IndexIn<Query> /*domain*/) {
  return {Offered::index, nullptr};
}
template <class Query>
constexpr std::pair<Offered, Query*> offer_of(GapIn<Query> /*domain*/) {
  return {Offered::gap, nullptr};
}
template <class Query>
constexpr std::pair<Offered, Query*> offer_of(RangeIn<Query> /*domain*/) {
  return {Offered::range, nullptr};
}

template <class Query>
constexpr std::pair<Offered, Query*> offer_of(NodeOf<Query> /*domain*/) {
  return {Offered::node, nullptr};
}
template <class Query>
constexpr std::pair<Offered, Query*> offer_of(NodeOrRootOf<Query> /*domain*/) {
  return {Offered::node_or_root, nullptr};
}

template <class Declared>
concept FromState = requires {
  detail::offer_of(Declared{});
};

template <class Declared, class Field>
concept GivesValuesOf = requires(std::uint64_t choice) {
  requires Scalar<Field> || std::same_as<std::remove_cvref_t<decltype(Declared::value(choice))>, Field>;
  static_cast<Field>(Declared::value(choice));
};

/// `rc::Arbitrary<T>`, or any struct like it. Nothing here names RapidCheck, so only authors who use it need its
/// headers.
template <class Declared>
concept Generates = requires {
  Declared::arbitrary()(std::uint64_t{0}, 0).shrinks();
};

template <class Field, class Shrinkable>
Generated generated_from(const Shrinkable& shrinkable) {
  static_assert(std::is_constructible_v<Field, decltype(shrinkable.value())>,
                "mrdt: the generator must give the type of its field");
  return {argument_from(static_cast<Field>(shrinkable.value())), [shrinkable] {
            constexpr std::size_t kMostShrinks = 256;
            std::vector<Generated> shrinks;
            auto rest = shrinkable.shrinks();
            for (auto next = rest.next(); next && shrinks.size() < kMostShrinks; next = rest.next()) {
              shrinks.push_back(generated_from<Field>(*next));
            }
            return shrinks;
          }};
}

template <class Field, class Declared>
Generated generate_field(std::uint64_t seed, int size) {
  return generated_from<Field>(Declared::arbitrary()(seed, size));
}

template <class Field, class Declared>
Value own_value(std::uint64_t choice) {
  if constexpr (GivesValuesOf<Declared, Field>) {
    return argument_from(static_cast<Field>(Declared::value(choice)));
  } else {
    return generate_field<Field, Declared>(choice, 0).value;
  }
}

/// Stands for the named enumerators of an enumeration that has no domain.
template <class Enum>
struct EveryEnumerator {
  static Enum value(std::uint64_t choice) {
    const Enumerators& all = enumerators_of<Enum>();
    return static_cast<Enum>(all.empty() ? 0 : all[choice % all.size()].number);
  }
};

template <class Field, class Declared>
DomainPtr domain_of_field();

/// The declared domain goes to the elements of a container, optional, variant or tuple. A struct has its own `Domains`.
template <class T, class Declared>
DomainPtr compound_domain() {
  std::vector<DomainPtr> parts = with_parts<T>([]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
    if constexpr (PlainStruct<T>) {
      return std::vector<DomainPtr>{
          domain_of_field<PartOf<T, I>, typename decltype(nth_domain<I>(domains_of<T>()))::type>()...};
    } else {
      return std::vector<DomainPtr>{domain_of_field<PartOf<T, I>, Declared>()...};
    }
  });
  if constexpr (Optional<T>) return optional_domain(parts[0]);
  if constexpr (Container<T>) return list_domain(parts[0], {list_kind<T>()});
  if constexpr (Variant<T>) return variant_domain(parts, alternative_names<T>());
  return record_domain(parts);
}

template <class Field, class Declared>
DomainPtr domain_of_field() {
  if constexpr (FromState<Declared>) {
    constexpr auto kOffer = detail::offer_of(Declared{});
    static_assert(kOffer.first == Offered::element || (kOffer.first == Offered::range) != std::integral<Field>,
                  "mrdt: IndexIn and GapIn need an integer field, and RangeIn a pair of integers");
    return offered_domain(kOffer.first,
                          {Value::of(lower_case(verb_of<std::remove_pointer_t<decltype(kOffer.second)>>()))},
                          domain_of_field<Field, Mixed>());
  } else if constexpr (GivesValuesOf<Declared, Field> || Generates<Declared>) {
    DomainPtr whole_type;
    if constexpr (!Scalar<Field>) whole_type = compound_domain<Field, Mixed>();
    Domain::Traits traits = whole_type ? whole_type->traits : traits_of_type<Field>();
    traits.role = Domain::Role::own;
    traits.own_values = &own_value<Field, Declared>;
    const Enumerators* enumerators = nullptr;
    if constexpr (std::is_enum_v<Field>) enumerators = &enumerators_of<Field>();
    ValueGenerator generator = nullptr;
    if constexpr (!GivesValuesOf<Declared, Field>) generator = &generate_field<Field, Declared>;
    return own_domain(traits, enumerators, whole_type, generator);
  } else if constexpr (std::same_as<Declared, Keys>) {
    return list_domain(domain_of_field<std::string, Colliding>(), {.smallest = 1, .largest = 3, .is_path = true});
  } else if constexpr (!Scalar<Field>) {
    return compound_domain<Field, Declared>();
  } else if constexpr (std::is_enum_v<Field> && OneOf<Declared, Mixed, Colliding, Fresh>) {
    return domain_of_field<Field, EveryEnumerator<Field>>();
  } else if constexpr (requires { detail::growth_of(Declared{}); }) {
    static_assert(std::integral<Field> && !std::same_as<Field, bool>, "mrdt: a position must be an integer");
    return make_domain({Domain::Type::integer,
                        Domain::Role::position,
                        {0, traits_of_type<Field>().range.highest},
                        growth_of(Declared{})});
  } else {
    static_assert(OneOf<Declared, Mixed, Colliding, Fresh, Typing, Unused>,
                  "mrdt: a domain needs `static T value(std::uint64_t choice)`, where T is the type of its field");
    Domain::Traits traits = traits_of_type<Field>();
    if (std::same_as<Declared, Colliding>) traits.role = Domain::Role::colliding;
    if (OneOf<Declared, Fresh, Typing, Unused>) traits.role = Domain::Role::fresh;
    traits.never_repeats = std::same_as<Declared, Unused>;
    traits.is_typing = std::same_as<Declared, Typing>;
    return make_domain(traits);
  }
}

}  // namespace mrdt::detail
