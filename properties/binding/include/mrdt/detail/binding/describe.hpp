#pragma once

// Derives a vocabulary from the operation structs of a signature.

#include <algorithm>
#include <boost/pfr/core.hpp>
#include <limits>
#include <tuple>
#include <utility>

#include "mrdt/detail/history/vocabulary.hpp"
#include "mrdt/detail/reflection.hpp"
#include "mrdt/oracle/detail/table.hpp"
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

template <class Field, class Declared>
DomainPtr domain_of_field() {
  Domain::Traits traits = traits_of_type<Field>();
  if constexpr (OneOf<Declared, Mixed, Colliding, Fresh>) {
    static_assert(!std::is_enum_v<Field>, "mrdt: a field that is an enumeration needs a domain, such as mrdt::Between");
    if (std::same_as<Declared, Colliding>) traits.role = Domain::Role::colliding;
    if (std::same_as<Declared, Fresh>) traits.role = Domain::Role::fresh;
  } else if constexpr (requires { detail::growth_of(Declared{}); }) {
    static_assert(std::integral<Field> && !std::same_as<Field, bool>, "mrdt: a position must be an integer");
    traits.role = Domain::Role::position;
    traits.range.lowest = 0;
    traits.growth = growth_of(Declared{});
  } else {
    static_assert(
        requires(std::uint64_t choice) { static_cast<Field>(Declared::value(choice)); },
        "mrdt: a domain needs `static T value(std::uint64_t choice)`, where T is the type of its field");
    traits.role = Domain::Role::own;
    traits.own_values = [](std::uint64_t choice) {
      const auto value = static_cast<Field>(Declared::value(choice));
      if constexpr (std::is_enum_v<Field>) {
        return Value::of(static_cast<std::underlying_type_t<Field>>(value));
      } else {
        return Value::of(value);
      }
    };
  }
  if constexpr (std::is_enum_v<Field>) return make_domain(traits, &enumerators_of<Field>());
  return make_domain(traits);
}

template <class Field>
Field scalar_from(const Value& value) {
  if constexpr (std::is_enum_v<Field>) {
    return static_cast<Field>(scalar_from<std::underlying_type_t<Field>>(value));
  } else if constexpr (OneOf<Field, bool, std::string>) {
    return *value.get_if<Field>();
  } else {
    if (const auto* integer = value.get_if<std::int64_t>()) return static_cast<Field>(*integer);
    if (const auto* large = value.get_if<std::uint64_t>()) return static_cast<Field>(*large);
    // A `Value` holds NaN and the infinities as strings.
    if (const auto* text = value.get_if<std::string>()) return static_cast<Field>(std::strtod(text->c_str(), nullptr));
    return static_cast<Field>(*value.get_if<double>());
  }
}

/// How an operation, or one of its fields, is written and read.
template <class T, class Declared = Mixed>
struct Syntax {
  static_assert(Reflectable<T> && !Range<T>,
                "mrdt: an operation must be a plain struct, with no base class, whose fields are integers, booleans, "
                "floating-point numbers, enumerations, std::string or other operations");

  static void describe(Shape& shape) {
    if constexpr (requires { T::verb; }) {
      shape.words.emplace_back(T::verb);
    } else {
      shape.words.push_back(kebab_name(typeid(T)));
    }
    if constexpr (requires { requires OneOf<typename T::Part, PartByKey, PartByName>; }) {
      shape.leads_to_field.push_back(std::same_as<typename T::Part, PartByName>);
    }
    if constexpr (kSurplusDomains<decltype(domains_of<T>()), boost::pfr::tuple_size_v<T>>) {
      shape.notes.push_back(type_name(typeid(T)) + " has more domains than fields. The extra ones are not used.");
    }
    if (requires { typename T::Domain; })
      shape.notes.push_back(type_name(typeid(T)) + "::Domain is not used. Did you mean `Domains`?");
    if (!std::same_as<Declared, Mixed>) {
      shape.notes.push_back("The domain of a field of the type " + type_name(typeid(T)) +
                            " is not used. Declare `Domains` inside that struct.");
    }
    describe_fields(shape, std::make_index_sequence<boost::pfr::tuple_size_v<T>>{});
  }

  static T read(const Value*& next) {
    return read_fields(next, std::make_index_sequence<boost::pfr::tuple_size_v<T>>{});
  }

 private:
  template <std::size_t Field>
  using FieldSyntax = Syntax<std::remove_cv_t<boost::pfr::tuple_element_t<Field, T>>,
                             typename decltype(nth_domain<Field>(domains_of<T>()))::type>;

  template <std::size_t... Field>
  static void describe_fields([[maybe_unused]] Shape& shape, std::index_sequence<Field...> /*fields*/) {
    (FieldSyntax<Field>::describe(shape), ...);
  }

  template <std::size_t... Field>
  static T read_fields([[maybe_unused]] const Value*& next, std::index_sequence<Field...> /*fields*/) {
    return T{FieldSyntax<Field>::read(next)...};
  }
};

template <Scalar T, class Declared>
struct Syntax<T, Declared> {
  static void describe(Shape& shape) {
    shape.words.emplace_back();
    shape.parameters.push_back(domain_of_field<T, Declared>());
  }

  static T read(const Value*& next) { return scalar_from<T>(*next++); }
};

template <class Operation>
void add_shape(std::vector<Shape>& shapes, bool is_update) {
  Shape& shape = shapes.emplace_back();
  shape.is_update = is_update;
  shape.type = oracle::detail::tag_of<Operation>();
  shape.build = [](const Value* arguments) -> std::shared_ptr<const void> {
    return std::make_shared<Operation>(Syntax<Operation>::read(arguments));
  };
  Syntax<Operation>::describe(shape);
}

template <class... U, class... Q>
const Vocabulary& vocabulary_of(Updates<U...> /*updates*/, Queries<Q...> /*queries*/) {
  static const Vocabulary vocabulary([] {
    std::vector<Shape> shapes;
    (add_shape<U>(shapes, true), ...);
    (add_shape<Q>(shapes, false), ...);
    return shapes;
  }());
  return vocabulary;
}

/// Signatures with the same operations share one object.
template <class Signature>
const Vocabulary& vocabulary_of() {
  return vocabulary_of(typename Signature::Updates{}, typename Signature::Queries{});
}

template <class Operation>
const Operation& typed(const Call& call) {
  return *static_cast<const Operation*>(call.typed.get());
}

}  // namespace mrdt::detail
