#include "mrdt/detail/json.hpp"

#include <nlohmann/json.hpp>

namespace mrdt {
namespace {

using Json = nlohmann::json;

constexpr int kDeepest = 512;

template <class Scalar>
std::string dump(const Scalar& scalar) {
  return Json(scalar).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void write(const Value& value, std::string& out);

void write_members(const std::vector<std::string>* keys, const Value::Array& values, std::string& out) {
  out += keys == nullptr ? '[' : '{';
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i > 0) out += ", ";
    if (keys != nullptr) out += dump((*keys)[i]) + ": ";
    write(values[i], out);
  }
  out += keys == nullptr ? ']' : '}';
}

// nlohmann/json spells the scalars. Its one-line form has no spaces, which is hard on readers of a history.
void write(const Value& value, std::string& out) {
  if (const auto* array = value.get_if<Value::Array>()) {
    write_members(nullptr, *array, out);
  } else if (const auto* object = value.get_if<Value::Object>()) {
    write_members(&object->keys, object->values, out);
  } else if (const auto* text = value.get_if<std::string>()) {
    out += dump(*text);
  } else if (const auto* integer = value.get_if<std::int64_t>()) {
    out += std::to_string(*integer);
  } else if (const auto* large = value.get_if<std::uint64_t>()) {
    out += std::to_string(*large);
  } else if (const auto* real = value.get_if<double>()) {
    out += dump(*real);
  } else if (const auto* truth = value.get_if<bool>()) {
    out += *truth ? "true" : "false";
  } else {
    out += "null";
  }
}

Value from_json(const Json& json) {
  if (json.is_boolean()) return Value::of(json.get<bool>());
  if (json.is_number_unsigned()) return Value::of(json.get<std::uint64_t>());
  if (json.is_number_integer()) return Value::of(json.get<std::int64_t>());
  if (json.is_number_float()) return Value::of(json.get<double>());
  if (json.is_string()) return Value::of(json.get<std::string>());
  if (json.is_null()) return {};
  Value::Object members;
  members.values.reserve(json.size());
  for (auto member = json.begin(); member != json.end(); ++member) {
    if (json.is_object()) members.keys.push_back(member.key());
    members.values.push_back(from_json(*member));
  }
  return json.is_object() ? Value::of(std::move(members)) : Value::of(std::move(members.values));
}

}  // namespace

std::string Value::json() const {
  std::string text;
  write(*this, text);
  return text;
}

std::optional<Value> detail::parse_json(std::string_view text) {
  // The parser would take a NUL for the end of the text.
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  bool too_deep = false;
  const auto watch_depth = [&](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    too_deep |= depth > kDeepest;
    return !too_deep;
  };
  // Watching is slow, and a short text cannot be deep.
  const Json json = Json::parse(text, text.size() > kDeepest ? Json::parser_callback_t(watch_depth) : nullptr, false);
  if (too_deep || json.is_discarded()) return std::nullopt;
  return from_json(json);
}

}  // namespace mrdt
