#pragma once

#include <algorithm>
#include <functional>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {

// The values that an enumeration in a report can have.
constexpr auto choices(Engine /*tag*/) { return std::array{Engine::exhaustive, Engine::closure, Engine::random}; }
constexpr auto choices(Model /*tag*/) { return kModels; }
constexpr auto choices(Situation /*tag*/) { return kSituations; }
constexpr auto choices(Verdict /*tag*/) { return std::array{Verdict::holds, Verdict::fails, Verdict::inconclusive}; }
constexpr auto choices(Stop /*tag*/) {
  return std::array{Stop::out_of_time, Stop::interrupted, Stop::process_ended, Stop::nondeterministic,
                    Stop::changes_inputs};
}
inline auto choices(Property /*tag*/) {
  std::array<Property, kProperties.size()> all{};
  std::transform(kProperties.begin(), kProperties.end(), all.begin(), std::mem_fn(&PropertyTerms::property));
  return all;
}

/// Writes an object or reads one, so that one `members` function for each type serves for both.
class JsonMembers {
 public:
  JsonMembers() = default;
  JsonMembers(const Value& source, std::string path) : source_(&source), path_(std::move(path)) {}

  [[nodiscard]] bool is_reading() const { return source_ != nullptr; }
  [[nodiscard]] const JsonObject& written() const { return written_; }
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }

  template <class T>
  JsonMembers& operator()(std::string_view key, T& member) {
    if (!is_reading()) return derived(key, member);
    if (!has(key)) refuse("has no member " + in_quotes(key));
    JsonMembers(*find(key), (path_.empty() ? "" : path_ + '.').append(key)).read(member);
    return *this;
  }
  /// For a member that earlier releases did not write.
  template <class T>
  JsonMembers& if_there(std::string_view key, T& member) {
    return is_reading() && !has(key) ? *this : (*this)(key, member);
  }
  /// For a number or a string that is written as null if it is 0 or empty.
  template <class T>
  JsonMembers& or_null(std::string_view key, T& member) {
    std::optional<T> unless_empty = member == T{} ? std::nullopt : std::optional(member);
    if_there(key, unless_empty);
    member = unless_empty.value_or(T{});
    return *this;
  }
  /// For a member that follows from the others, and so is not read.
  template <class T>
  JsonMembers& derived(std::string_view key, T value) {
    if (!is_reading()) written_.add(std::string(key), value_of(value));
    return *this;
  }
  template <class Members>
  JsonMembers& object(std::string_view key, Members list) {
    return (*this)(key, list);
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Error("not a report of 'check --json': " + (path_.empty() ? "it" : '\'' + path_ + '\'') + ' ' + cause);
  }

  template <class T>
  static Value value_of(T& member) {
    if constexpr (std::is_enum_v<T>) {
      return Value::of(name(member));
    } else if constexpr (Optional<T>) {
      return member ? value_of(*member) : Value{};
    } else if constexpr (Range<T> && !Text<T>) {
      Value::Array elements;
      for (auto& element : member) elements.push_back(value_of(element));
      return Value::of(elements);
    } else if constexpr (std::is_class_v<T> && !OneOf<T, Value, std::string>) {
      JsonMembers inner;
      inner.list(member);
      return inner.written_.value();
    } else {
      return Value::of(member);
    }
  }

 private:
  template <class T>
  void list(T& object) {
    if constexpr (std::invocable<T, JsonMembers&>) {
      object(*this);
    } else {
      members(*this, object);
    }
  }

  template <class T>
  void read(T& member) {
    if constexpr (std::is_enum_v<T>) {
      const auto all = choices(member);
      const auto found =
          std::find_if(all.begin(), all.end(), [&](T one) { return name(one) == as<std::string>("a string"); });
      if (found == all.end()) refuse("has the unknown value " + in_quotes(as<std::string>("a string")));
      member = *found;
    } else if constexpr (OneOf<T, Value, std::optional<Value>>) {
      member = *source_;
    } else if constexpr (Optional<T>) {
      if (!source_->is_null()) read(*(member = typename T::value_type{}));
    } else if constexpr (OneOf<T, bool, std::string>) {
      member = as<T>(std::same_as<T, bool> ? "true or false" : "a string");
    } else if constexpr (std::integral<T>) {
      const auto* large = source_->get_if<std::uint64_t>();
      if (large == nullptr && as<std::int64_t>("a whole number") < 0) refuse("is negative");
      member = large != nullptr ? *large : static_cast<T>(*source_->get_if<std::int64_t>());
    } else if constexpr (Range<T>) {
      for (const Value& element : as<Value::Array>("an array")) JsonMembers(element, path_).read(member.emplace_back());
    } else {
      list(member);
    }
  }

  template <class T>
  const T& as(const std::string& kind) const {
    if (source_->get_if<T>() == nullptr) refuse("is not " + kind);
    return *source_->get_if<T>();
  }

  [[nodiscard]] const Value* find(std::string_view key) const {
    const auto& [keys, values] = as<Value::Object>("an object");
    const auto found = std::find(keys.begin(), keys.end(), key);
    return found == keys.end() ? nullptr : &values[static_cast<std::size_t>(found - keys.begin())];
  }

  const Value* source_ = nullptr;
  std::string path_;
  JsonObject written_;
};

}  // namespace mrdt::detail
