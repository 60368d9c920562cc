#pragma once

#include <boost/pfr/core.hpp>
#include <memory>
#include <sstream>
#include <string>
#include <tuple>
#include <utility>

#include "mrdt/detail/json.hpp"
#include "mrdt/detail/reflection.hpp"
#include "mrdt/record.hpp"
#include "mrdt/stamped.hpp"
#include "mrdt/value.hpp"

namespace mrdt::detail {

template <class T>
concept Streamable = requires(std::ostream& stream, const T& value) {
  stream << value;
};

template <class T>
concept Pointer = std::is_pointer_v<T> || requires {
  typename T::element_type;
};

template <class T>
concept Shows = requires(const T& value) {
  requires !std::is_void_v<decltype(value.show())>;
};

/// An unscoped enumeration streams too, but only as its number.
template <class T>
concept EnumWithoutOperator = std::is_enum_v<T> && !requires(std::ostream & stream, const T& value) {
  operator<<(stream, value);
};

template <class T>
void show(const T& value, std::string& out);

template <class Tuple>
void show_parts(const Tuple& parts, std::string& out) {
  if constexpr (std::tuple_size_v<Tuple> == 1) {
    detail::show(std::get<0>(parts), out);
  } else {
    out += '(';
    [[maybe_unused]] const char* separator = "";
    detail::apply_to_parts(
        [&](const auto&... part) { ((out += std::exchange(separator, ", "), detail::show(part, out)), ...); }, parts);
    out += ')';
  }
}

template <class T>
void show_range(const T& range, std::string& out) {
  constexpr bool kKeyed = MapLike<T> || SetLike<T>;
  out += kKeyed ? '{' : '[';
  const char* separator = "";
  for (const auto& element : range) {
    out += std::exchange(separator, ", ");
    if constexpr (MapLike<T>) {
      detail::show(element.first, out);
      out += ": ";
      detail::show(element.second, out);
    } else {
      detail::show(element, out);
    }
  }
  out += kKeyed ? '}' : ']';
}

template <class Fields, std::size_t... Index>
void show_record(const Record<Fields, std::index_sequence<Index...>>& state, std::string& out) {
  out += '{';
  ((out.append(Index == 0 ? "" : ", ").append(record::detail::FieldName<Fields, Index>::value).append(": "),
    detail::show(boost::pfr::get<Index, Fields>(state), out)),
   ...);
  out += '}';
}

/// Prints a state for a report: by its `show()` member or `operator<<` if it has one, else part by part. Whatever
/// cannot be taken apart is `?`, since a state that does not print must still be checked.
template <class T>
void show(const T& value, std::string& out) {
  if constexpr (Shows<T>) {
    if constexpr (Text<decltype(value.show())>) {
      out += value.show();
    } else {
      detail::show(value.show(), out);
    }
  } else if constexpr (requires { requires std::same_as<T, Stamped<decltype(T::value)>>; }) {
    detail::show(value.value, out);
    out += '@' + std::to_string(value.time);
  } else if constexpr (requires { detail::show_record(value, out); }) {
    detail::show_record(value, out);
  } else if constexpr (Pointer<T>) {  // NOLINT(bugprone-branch-clone): it must come before the next cases
    out += '?';                       // an address would differ from run to run, and following it may never end
  } else if constexpr (std::is_arithmetic_v<T> || EnumWithoutOperator<T> || Text<T> || Nothing<T> || LeafOrMembers<T>) {
    out += readable(Value::of(value));
  } else if constexpr (!std::is_array_v<T> && Streamable<T>) {
    std::ostringstream stream;
    stream << value;
    out += stream.str();
  } else if constexpr (Optional<T>) {
    value.has_value() ? detail::show(*value, out) : detail::show(nullptr, out);
  } else if constexpr (Variant<T>) {
    std::visit([&](const auto& content) { detail::show(content, out); }, value);
  } else if constexpr (Range<T>) {
    show_range(value, out);
  } else if constexpr (TupleLike<T>) {
    show_parts(value, out);
  } else if constexpr (Reflectable<T> && std::is_empty_v<T>) {
    out += unqualified_name(typeid(T));
  } else if constexpr (Reflectable<T>) {
    show_parts(boost::pfr::structure_tie(value), out);
  } else {
    out += '?';
  }
}

}  // namespace mrdt::detail
