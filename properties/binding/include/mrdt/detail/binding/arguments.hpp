#pragma once

// The fields of operations: which C++ types they can have, and their conversion from and to `Value`.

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
    return detail::apply_to_parts(
        [](const auto&... part) { return Value::of(Value::Array{detail::argument_from(part)...}); }, field);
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

}  // namespace mrdt::detail
