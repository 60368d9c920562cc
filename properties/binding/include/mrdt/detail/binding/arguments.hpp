#pragma once

// The fields of operations: which C++ types they can have, their domains, and their conversion from and to `Value`.

#include <algorithm>
#include <boost/pfr/core.hpp>
#include <limits>
#include <tuple>
#include <utility>

#include <map>
#include "mrdt/detail/history/compound_domains.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/history/vocabulary.hpp"
#include "mrdt/detail/reflection.hpp"
#include "mrdt/signature.hpp"

namespace mrdt::detail {

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T> || std::same_as<T, std::string>;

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

template <class T>
concept Container =
    Range<T> && !Text<T> && std::default_initializable<T> && requires(T & container, typename T::value_type element) {
  container.insert(container.end(), element);
};

template <class T>
concept PlainStruct = !Range<T> && !TupleLike<T> && Reflectable<T>;

/// The types that a compound value is made of, as a tuple.
template <class T>
constexpr auto parts_of_type() {
  if constexpr (MapLike<T>) {
    return std::type_identity<std::tuple<std::pair<typename T::key_type, typename T::mapped_type>>>{};
  } else if constexpr (Optional<T> || Container<T>) {
    return std::type_identity<std::tuple<typename T::value_type>>{};
  } else if constexpr (Variant<T>) {
    return []<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return std::type_identity<std::tuple<std::variant_alternative_t<I, T>...>>{};
    }
    (std::make_index_sequence<std::variant_size_v<T>>{});
  } else if constexpr (TupleLike<T>) {
    return []<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return std::type_identity<std::tuple<std::tuple_element_t<I, T>...>>{};
    }
    (std::make_index_sequence<std::tuple_size_v<T>>{});
  } else {
    return []<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return std::type_identity<std::tuple<boost::pfr::tuple_element_t<I, T>...>>{};
    }
    (std::make_index_sequence<boost::pfr::tuple_size_v<T>>{});
  }
}

template <class T>
using PartsOf = typename decltype(parts_of_type<T>())::type;

template <class T, std::size_t Index>
using PartOf = std::remove_cv_t<std::tuple_element_t<Index, PartsOf<T>>>;

/// Calls `make` with the numbers of the type's parts as its template arguments.
template <class T, class Make>
constexpr auto with_parts(Make make) {
  return make(std::make_index_sequence<std::tuple_size_v<PartsOf<T>>>{});
}

/// A recursive type passes the limit on depth. An optional of an optional would have two kinds of null.
template <class T, int Depth = 0>
constexpr bool is_argument() {
  constexpr int kDeepest = 8;
  if constexpr (Scalar<T>) {
    return true;
  } else if constexpr (Depth < kDeepest &&
                       (Optional<T> || Container<T> || Variant<T> || TupleLike<T> || PlainStruct<T>)) {
    return with_parts<T>([]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return ((is_argument<PartOf<T, I>, Depth + 1>() && !(Optional<T> && Optional<PartOf<T, I>>)) && ...);
    });
  } else {
    return false;
  }
}

template <class Operation>
std::string verb_of() {
  if constexpr (requires { Operation::verb; }) {
    return std::string(Operation::verb);
  } else {
    return kebab_name(typeid(Operation));
  }
}

/// A variant's alternatives go by their types' names, with a number after a name that came before.
template <class T>
std::vector<std::string> alternative_names() {
  std::vector<std::string> names = with_parts<T>([]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
    return std::vector<std::string>{
        (std::same_as<PartOf<T, I>, std::string> ? "string" : unqualified_name(typeid(PartOf<T, I>)))...};
  });
  for (std::size_t i = names.size(); i-- > 0;) {
    const auto before = std::count(names.begin(), names.begin() + static_cast<std::ptrdiff_t>(i), names[i]);
    if (before > 0) names[i] += ' ' + std::to_string(before + 1);
  }
  return names;
}

template <class T>
constexpr ListForm::Kind list_kind() {
  if constexpr (MapLike<T>) {
    return std::same_as<typename T::key_type, std::string> ? ListForm::Kind::object : ListForm::Kind::map;
  }
  return SetLike<T> ? ListForm::Kind::set : ListForm::Kind::sequence;
}

template <class T>
Value argument_from(const T& field) {
  if constexpr (std::is_enum_v<T>) {
    return Value::of(static_cast<std::underlying_type_t<T>>(field));
  } else if constexpr (Scalar<T>) {
    return Value::of(field);
  } else if constexpr (Optional<T>) {
    return field ? detail::argument_from(*field) : Value{};
  } else if constexpr (Variant<T>) {
    return Value::of(Value::Object{{alternative_names<T>()[field.index()]},
                                   {std::visit([](const auto& held) { return detail::argument_from(held); }, field)}});
  } else if constexpr (Container<T> && list_kind<T>() == ListForm::Kind::object) {
    std::map<std::string, Value> members;
    for (const auto& [key, value] : field) members[key] = detail::argument_from(value);
    return Value::of(members);
  } else if constexpr (Container<T>) {
    Value::Array elements;
    for (const typename T::value_type& element : field) elements.push_back(detail::argument_from(element));
    return Value::of(elements);
  } else if constexpr (TupleLike<T>) {
    return std::apply([](const auto&... part) { return Value::of(Value::Array{detail::argument_from(part)...}); },
                      field);
  } else {
    return detail::argument_from(boost::pfr::structure_tie(field));
  }
}

/// A placeholder for an argument that is not fitted yet gives some value that is never used.
template <class T>
T field_from(const Value& value);

template <class T>
T number_from(const Value& value) {
  if (const auto* integer = value.get_if<std::int64_t>()) return static_cast<T>(*integer);
  if (const auto* large = value.get_if<std::uint64_t>()) return static_cast<T>(*large);
  // A `Value` holds NaN and the infinities as strings.
  if (const auto* text = value.get_if<std::string>()) return static_cast<T>(std::strtod(text->c_str(), nullptr));
  return value.get_if<double>() == nullptr ? T{} : static_cast<T>(*value.get_if<double>());
}

template <class T>
T container_from(const Value& value) {
  T container;
  if (const auto* array = value.get_if<Value::Array>()) {
    for (const Value& element : *array) container.insert(container.end(), field_from<PartOf<T, 0>>(element));
  }
  if constexpr (list_kind<T>() == ListForm::Kind::object) {
    const auto* object = value.get_if<Value::Object>();
    for (std::size_t i = 0; object != nullptr && i < object->keys.size(); ++i) {
      container.emplace(object->keys[i], field_from<typename T::mapped_type>(object->values[i]));
    }
  }
  return container;
}

template <class T>
T variant_from(const Value& value) {
  static const std::vector<std::string> names = alternative_names<T>();
  const auto* object = value.get_if<Value::Object>();
  const bool is_named = object != nullptr && object->keys.size() == 1;
  const auto name = is_named ? std::find(names.begin(), names.end(), object->keys[0]) : names.begin();
  const auto index = static_cast<std::size_t>(name - names.begin()) % names.size();
  return with_parts<T>([&]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
    constexpr std::array<T (*)(const Value&), sizeof...(I)> kMakers{
        [](const Value& held) { return T(std::in_place_index<I>, field_from<PartOf<T, I>>(held)); }...};
    return kMakers[index](is_named ? object->values[0] : Value{});
  });
}

template <class T>
T field_from(const Value& value) {
  if constexpr (std::is_enum_v<T>) {
    return static_cast<T>(field_from<std::underlying_type_t<T>>(value));
  } else if constexpr (OneOf<T, bool, std::string>) {
    return value.get_if<T>() == nullptr ? T{} : *value.get_if<T>();
  } else if constexpr (Scalar<T>) {
    return number_from<T>(value);
  } else if constexpr (Optional<T>) {
    return value.is_null() ? T{} : T(field_from<PartOf<T, 0>>(value));
  } else if constexpr (Container<T>) {
    return container_from<T>(value);
  } else if constexpr (Variant<T>) {
    return variant_from<T>(value);
  } else {
    const auto* array = value.get_if<Value::Array>();
    return with_parts<T>([&]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return T{field_from<PartOf<T, I>>(array != nullptr && I < array->size() ? (*array)[I] : Value{})...};
    });
  }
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

template <class Declared>
concept FromState = requires {
  detail::offer_of(Declared{});
};

template <class Declared, class Field>
concept GivesValuesOf = requires(std::uint64_t choice) {
  requires Scalar<Field> || std::same_as<std::remove_cvref_t<decltype(Declared::value(choice))>, Field>;
  static_cast<Field>(Declared::value(choice));
};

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
  } else if constexpr (GivesValuesOf<Declared, Field>) {
    DomainPtr whole_type;
    if constexpr (!Scalar<Field>) whole_type = compound_domain<Field, Mixed>();
    Domain::Traits traits = whole_type ? whole_type->traits : traits_of_type<Field>();
    traits.role = Domain::Role::own;
    traits.own_values = [](std::uint64_t choice) { return argument_from(static_cast<Field>(Declared::value(choice))); };
    if constexpr (std::is_enum_v<Field>) return make_domain(traits, &enumerators_of<Field>());
    return make_domain(traits, nullptr, whole_type);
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
    static_assert(OneOf<Declared, Mixed, Colliding, Fresh>,
                  "mrdt: a domain needs `static T value(std::uint64_t choice)`, where T is the type of its field");
    Domain::Traits traits = traits_of_type<Field>();
    if (std::same_as<Declared, Colliding>) traits.role = Domain::Role::colliding;
    if (std::same_as<Declared, Fresh>) traits.role = Domain::Role::fresh;
    return make_domain(traits);
  }
}

}  // namespace mrdt::detail
