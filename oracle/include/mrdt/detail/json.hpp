#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "mrdt/value.hpp"

namespace mrdt::detail {

/// Numbers keep all their digits, and objects their repeated keys. Nothing if the text is not JSON, or is nested deeper
/// than `deepest`, which protects the stack; `problem` then gets the cause.
std::optional<Value> parse_json(std::string_view text, std::string* problem = nullptr, std::size_t deepest = 512);
/// Why the text is not JSON, if it is not. It builds no value.
std::optional<std::string> problem_in_json(std::string_view text);

/// As `Value::json`, for people: an enumerator has its name, and a byte that is not UTF-8 is written as `\xff`.
std::string readable(const Value& value);

struct Spelling {
  /// The two are arrays that stand for sets.
  bool ignores_order = false;
  /// An alternative that `Value::json` names may also be written without its name.
  bool may_omit_names = false;
};

/// Whether `written`, which was read from JSON, is a way to write `value`. Text cannot say all that a C++ value can,
/// and a double has many spellings.
bool spells(const Value& written, const Value& value, Spelling spelling = {});

}  // namespace mrdt::detail
