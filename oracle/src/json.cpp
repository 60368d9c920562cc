// Writes values as JSON, and compares them with what others wrote.

#include "mrdt/detail/json.hpp"

#include <nlohmann/json.hpp>

#include "numbers.hpp"

namespace mrdt {
namespace {

using detail::Annotated;

std::string json_string(const std::string& text, nlohmann::json::error_handler_t on_bad_byte) {
  const auto is_plain = [](char letter) { return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\'; };
  if (std::all_of(text.begin(), text.end(), is_plain)) return '"' + text + '"';
  return nlohmann::json(text).dump(-1, ' ', false, on_bad_byte);
}

std::string json_string(const std::string& text) { return json_string(text, nlohmann::json::error_handler_t::replace); }

std::string readable_string(const std::string& text) {
  std::string quoted = json_string(text);
  if (quoted == json_string(text, nlohmann::json::error_handler_t::ignore)) return quoted;
  constexpr std::string_view kHex = "0123456789abcdef";
  quoted = '"';
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    const std::string escaped = byte < 0x80 ? json_string({letter}) : "";
    quoted +=
        byte < 0x80 ? escaped.substr(1, escaped.size() - 2) : std::string{'\\', 'x', kHex[byte / 16], kHex[byte % 16]};
  }
  return quoted += '"';
}

// nlohmann/json spells the strings. Its one-line form has no spaces, which is hard on readers of a history.
class JsonWriter {
 public:
  explicit JsonWriter(bool is_for_people) : is_for_people_(is_for_people) {}

  std::string text_of(const Value& value) && {
    write(value);
    return std::move(out_);
  }

 private:
  void write(const Value& value) {
    if (const Annotated* annotated = Annotated::of(value)) {
      write_annotated(*annotated);
    } else if (const auto* array = value.get_if<Value::Array>()) {
      write_members(nullptr, *array);
    } else if (const auto* object = value.get_if<Value::Object>()) {
      write_members(&object->keys, object->values);
    } else if (const auto* text = value.get_if<std::string>()) {
      write_string(*text);
    } else if (const auto* integer = value.get_if<std::int64_t>()) {
      out_ += std::to_string(*integer);
    } else if (const auto* large = value.get_if<std::uint64_t>()) {
      out_ += std::to_string(*large);
    } else if (const auto* real = value.get_if<double>()) {
      out_ += detail::literal_of(*real);
    } else if (const auto* truth = value.get_if<bool>()) {
      out_ += *truth ? "true" : "false";
    } else {
      out_ += "null";
    }
  }

  void write_annotated(const Annotated& annotated) {
    const bool is_named = annotated.choice.needs_name();
    if (is_named) out_.append("{").append(json_string(annotated.choice.name())).append(": ");
    std::string spelling = annotated.digits;
    const auto* number = annotated.plain.get_if<std::int64_t>();
    if (is_for_people_ && annotated.enumerators != nullptr && number != nullptr) {
      spelling = detail::name_of_number(*annotated.enumerators, *number);
    }
    if (spelling.empty()) write(annotated.plain);
    out_.append(spelling).append(is_named ? "}" : "");
  }

  void write_members(const std::vector<std::string>* keys, const Value::Array& values) {
    out_ += keys == nullptr ? '[' : '{';
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (i > 0) out_ += ", ";
      if (keys != nullptr) write_string((*keys)[i]) += ": ";
      write(values[i]);
    }
    out_ += keys == nullptr ? ']' : '}';
  }

  std::string& write_string(const std::string& text) {
    return out_ += is_for_people_ ? readable_string(text) : json_string(text);
  }

  bool is_for_people_;
  std::string out_;
};

bool spells_string(const std::string& written, const std::string& text) {
  return written == text || (written.find("\uFFFD") != std::string::npos && json_string(written) == json_string(text));
}

bool spells_elements(const Value::Array& written, const Value::Array& values, detail::Spelling spelling) {
  const bool ignores_order = std::exchange(spelling.ignores_order, false);
  if (written.size() != values.size()) return false;
  std::vector<const Value*> left;
  for (const Value& value : values) left.push_back(&value);
  for (auto next = left.begin(); const Value& one : written) {
    const auto end = ignores_order ? left.end() : next + 1;
    const auto match = std::find_if(next, end, [&](const Value* value) { return spells(one, *value, spelling); });
    if (match == end) return false;
    std::iter_swap(next++, match);
  }
  return true;
}

bool spells_content(const Value& written, const Value& value, detail::Spelling spelling) {
  if (const auto* array = value.get_if<Value::Array>()) {
    const auto* elements = written.get_if<Value::Array>();
    return elements != nullptr && spells_elements(*elements, *array, spelling);
  }
  if (const auto* object = value.get_if<Value::Object>()) {
    const auto* members = written.get_if<Value::Object>();
    return members != nullptr &&
           spells_elements(members->values, object->values, {.may_omit_names = spelling.may_omit_names}) &&
           std::equal(members->keys.begin(), members->keys.end(), object->keys.begin(), spells_string);
  }
  if (const auto* text = value.get_if<std::string>()) {
    return written.get_if<std::string>() != nullptr && spells_string(*written.get_if<std::string>(), *text);
  }
  const Annotated* annotated = Annotated::of(value);
  const bool is_double = value.get_if<double>() != nullptr && (annotated == nullptr || annotated->digits.empty());
  if (is_double && written.get_if<double>() != nullptr) return *written.get_if<double>() == *value.get_if<double>();
  return written == value;
}

}  // namespace

std::string Value::json() const { return JsonWriter(false).text_of(*this); }

std::string detail::readable(const Value& value) { return JsonWriter(true).text_of(value); }

bool detail::spells(const Value& written, const Value& value, Spelling spelling) {
  // A value that never went through text has lost nothing.
  if (const Annotated* own = Annotated::of(written); own != nullptr && own->digits.empty()) return written == value;
  const Annotated* annotated = Annotated::of(value);
  if (annotated != nullptr && annotated->choice.needs_name()) {
    const auto* named = written.get_if<Value::Object>();
    if (named != nullptr && named->keys == std::vector{annotated->choice.name()}) {
      return spells_content(named->values.front(), value, spelling);
    }
    if (!spelling.may_omit_names) return false;
  }
  return spells_content(written, value, spelling);
}

}  // namespace mrdt
