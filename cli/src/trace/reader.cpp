#include <algorithm>

#include "gzip.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "trace.hpp"

namespace mrdt::detail {
namespace {

using namespace std::string_view_literals;

/// A part of the trace's JSON that knows its place, such as `txns[3].patches[0]`.
class TracePart {
 public:
  TracePart(const std::string& file, const Value& value) : file_(file), value_(value) {}

  [[noreturn]] void refuse(const std::string& cause) const {
    throw error_at(file_, 0, (parent_ == nullptr ? "the trace" : place()) + ' ' + cause);
  }

  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  [[nodiscard]] TracePart member(std::string_view key) const {
    if (!has(key)) refuse("has no member " + in_quotes(key));
    return {*this, *find(key), key, 0};
  }
  [[nodiscard]] std::size_t size() const { return as<Value::Array>("an array").size(); }
  TracePart operator[](std::size_t index) const { return {*this, as<Value::Array>("an array")[index], {}, index}; }

  [[nodiscard]] const std::string& text() const { return as<std::string>("a string"); }
  [[nodiscard]] std::int64_t natural() const {
    if (as<std::int64_t>("a whole number") < 0) refuse("is negative");
    return *value_.get_if<std::int64_t>();
  }

 private:
  TracePart(const TracePart& parent, const Value& value, std::string_view key, std::size_t index)
      : file_(parent.file_), value_(value), parent_(&parent), key_(key), index_(index) {}

  [[nodiscard]] std::string place() const {
    const std::string outer = parent_->parent_ == nullptr ? "" : parent_->place();
    if (key_.empty()) return outer + '[' + std::to_string(index_) + ']';
    return (outer.empty() ? "" : outer + '.').append(key_);
  }

  template <class T>
  const T& as(const char* kind) const {
    if (value_.get_if<T>() == nullptr) refuse(std::string("is not ") + kind);
    return *value_.get_if<T>();
  }

  [[nodiscard]] const Value* find(std::string_view key) const {
    const auto& [keys, values] = as<Value::Object>("an object");
    const auto found = std::find(keys.begin(), keys.end(), key);
    return found == keys.end() ? nullptr : &values[static_cast<std::size_t>(found - keys.begin())];
  }

  const std::string& file_;
  const Value& value_;
  const TracePart* parent_ = nullptr;
  std::string_view key_;
  std::size_t index_ = 0;
};

std::vector<std::size_t> parents_of(const TracePart& transaction, std::size_t index) {
  const TracePart listed = transaction.member("parents");
  std::vector<std::size_t> parents;
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const auto parent = static_cast<std::size_t>(listed[i].natural());
    if (parent >= index) listed[i].refuse("is " + std::to_string(parent) + ", but a parent must come before its child");
    parents.push_back(parent + 1);
  }
  std::sort(parents.begin(), parents.end());
  parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
  return parents.empty() ? std::vector<std::size_t>{0} : parents;
}

std::vector<Trace::Patch> patches_of(const TracePart& transaction) {
  const TracePart listed = transaction.member("patches");
  std::vector<Trace::Patch> patches;
  for (std::size_t i = 0; i < listed.size(); ++i) {
    const TracePart patch = listed[i];
    if (patch.size() < 3) patch.refuse("needs a position, a count to erase and a text to insert");
    patches.push_back({patch[0].natural(), patch[1].natural(), patch[2].text()});
  }
  return patches;
}

}  // namespace

bool is_trace(const std::string& path, std::string_view bytes) {
  const std::string name = lower_case(path);
  if (is_history_name(path)) return false;
  if (name.ends_with(".gz") || is_gzip(bytes)) return true;
  // White space, the byte-order marks, and the zeros of UTF-16.
  const std::size_t first = bytes.find_first_not_of(" \t\r\n\xEF\xBB\xBF\xFF\xFE\0"sv);
  return first != std::string_view::npos && bytes[first] == '{' &&
         (name.ends_with(".json") || bytes.find("\"txns\"") != std::string_view::npos ||
          bytes.find("Content\"") != std::string_view::npos);
}

Trace read_trace(std::string name, std::string bytes) {
  if (is_gzip(bytes)) bytes = unpack_gzip(name, bytes);
  const Source source = decode(std::move(name), std::move(bytes));
  std::string problem;
  const std::optional<Value> json = parse_json(source.text, &problem);
  if (!json) throw error_at(source.name, 0, "the trace is not JSON: " + printable(problem, 200));

  const TracePart whole(source.name, *json);
  const std::string kind = whole.has("kind") ? whole.member("kind").text() : "sequential";
  if (kind != "sequential" && kind != "concurrent") {
    whole.member("kind").refuse("is " + in_quotes(kind) + ", and not 'concurrent'");
  }
  const TracePart listed = whole.member("txns");
  Trace trace{source.name, {{}}, whole.member("endContent").text()};
  if (whole.has("startContent")) trace.transactions[0].patches.push_back({0, 0, whole.member("startContent").text()});
  trace.transactions.reserve(listed.size() + 1);
  for (std::size_t index = 0; index < listed.size(); ++index) {
    const TracePart one = listed[index];
    if (kind == "concurrent") {
      trace.transactions.push_back({parents_of(one, index), one.member("agent").natural(), patches_of(one)});
    } else {
      if (one.has("parents")) one.refuse(R"(has parents, so the trace needs "kind": "concurrent")");
      trace.transactions.push_back({{index}, 0, patches_of(one)});
    }
  }
  return trace;
}

}  // namespace mrdt::detail
