#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mrdt::detail {

/// A part of a trace's JSON that knows its place, such as `txns[3].patches[0]`. It is a view of the text, which must be
/// valid JSON: a tree of values would take thirty times the memory of the file. Each function throws `Error` if the
/// part is of another kind than it needs.
class JsonPart {
 public:
  JsonPart(const std::string& file, std::string_view json);

  [[noreturn]] void refuse(const std::string& cause) const;

  [[nodiscard]] std::optional<JsonPart> find(std::string_view key) const;
  [[nodiscard]] JsonPart member(std::string_view key) const;

  [[nodiscard]] std::optional<JsonPart> first_element() const;
  /// The element after this one, in its array.
  [[nodiscard]] std::optional<JsonPart> next_element() const;
  /// Of this element, in its array.
  [[nodiscard]] std::size_t index() const { return index_; }

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::int64_t natural() const;

 private:
  JsonPart(const JsonPart& parent, std::string_view rest, std::string_view key, std::size_t index)
      : file_(parent.file_), rest_(rest), parent_(&parent), key_(key), index_(index) {}

  [[nodiscard]] std::string place() const;

  const std::string* file_;
  /// The text from the start of this part to the end of the file.
  std::string_view rest_;
  const JsonPart* parent_ = nullptr;
  std::string_view key_;
  std::size_t index_ = 0;
};

}  // namespace mrdt::detail
