#pragma once

// Derives a vocabulary from the operation structs of a signature.

#include <boost/pfr/core.hpp>
#include <utility>

#include "mrdt/detail/binding/field_domains.hpp"
#include "mrdt/oracle/detail/table.hpp"

namespace mrdt::detail {

/// The compiler's note on this function names the operation, the number of the field from 0, and its type.
template <class Operation, std::size_t FieldNumber, class FieldType>
constexpr bool require_supported_field() {
  static_assert(
      is_argument<FieldType>(),
      "mrdt: this field of the operation has an unsupported type. Use numbers, enumerations, std::string, and "
      "containers, optionals, variants, tuples and plain structs of those");
  return is_argument<FieldType>();
}

/// A field that is a plain struct is a nested operation with a verb of its own, unless a domain gives it as one value.
template <class T, class Declared>
concept NestedOperation = PlainStruct<T> && !FromState<Declared> && !GivesValuesOf<Declared, T> && !Generates<Declared>;

/// How an operation, or one of its fields, is written and read. This is for a field that is one argument.
template <class T, class Declared = Mixed, bool IsOperation = NestedOperation<T, Declared>>
struct Syntax {
  static void describe(Shape& shape) {
    shape.words.emplace_back();
    shape.parameters.push_back(domain_of_field<T, Declared>());
  }

  static T read(const Value*& next) { return field_from<T>(*next++); }
};

template <class T, class Declared>
struct Syntax<T, Declared, true> {
  static void describe(Shape& shape) {
    shape.words.push_back(verb_of<T>());
    if constexpr (requires { requires OneOf<typename T::Part, PartByKey, PartByName>; }) {
      shape.leads_to_field.push_back(std::same_as<typename T::Part, PartByName>);
    }
    if constexpr (kSurplusDomains<decltype(domains_of<T>()), boost::pfr::tuple_size_v<T>>) {
      shape.notes.push_back(type_name(typeid(T)) + " has more domains than fields. The extra ones are not used.");
    }
    if (requires { typename T::Domain; }) {
      shape.notes.push_back(type_name(typeid(T)) + "::Domain is not used. Did you mean `Domains`?");
    }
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

template <class Operation>
constexpr bool has_supported_fields() {
  if constexpr (PlainStruct<Operation>) {
    return with_parts<Operation>([]<std::size_t... I>(std::index_sequence<I...> /*all*/) {
      return (require_supported_field<Operation, I, PartOf<Operation, I>>() && ...);
    });
  } else {
    return false;
  }
}

template <class Operation>
void add_shape(std::vector<Shape>& shapes, bool is_update) {
  Shape& shape = shapes.emplace_back();
  shape.is_update = is_update;
  shape.type = oracle::detail::tag_of<Operation>();
  static_assert(PlainStruct<Operation>, "mrdt: an operation must be a plain struct, with no base class");
  if constexpr (has_supported_fields<Operation>()) {
    shape.build = [](const Value* arguments) -> std::shared_ptr<const void> {
      return std::make_shared<Operation>(Syntax<Operation>::read(arguments));
    };
    Syntax<Operation>::describe(shape);
  }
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
