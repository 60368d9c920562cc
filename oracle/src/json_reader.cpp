#include <nlohmann/json.hpp>
#include <numeric>

#include "mrdt/detail/json.hpp"
#include "numbers.hpp"

namespace mrdt::detail {
namespace {

/// Ignores the parser's events, except for an error.
class SyntaxChecker : public nlohmann::json::json_sax_t {
 public:
  std::string problem;

  bool read(std::string_view text) {
    // The parser would take a NUL for the end of the text.
    if (text.find('\0') != std::string_view::npos) problem = "it has a NUL byte";
    return problem.empty() && nlohmann::json::sax_parse(text, this);
  }

  bool null() override { return true; }
  bool boolean(bool /*truth*/) override { return true; }
  bool number_integer(std::int64_t /*number*/) override { return true; }
  bool number_unsigned(std::uint64_t /*number*/) override { return true; }
  bool number_float(double /*nearest*/, const std::string& /*literal*/) override { return true; }
  bool string(std::string& /*text*/) override { return true; }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_array(std::size_t /*size*/) override { return true; }
  bool end_array() override { return true; }
  bool start_object(std::size_t /*size*/) override { return true; }
  bool key(std::string& /*text*/) override { return true; }
  bool end_object() override { return true; }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string_view message = error.what();
    problem = message.substr(message.find("] ") + 2);
    return false;
  }
};

/// Builds a value from the parser's events. The parser's own tree would round long numbers and drop repeated keys.
class ValueBuilder final : public SyntaxChecker {
 public:
  explicit ValueBuilder(std::size_t deepest) : deepest_(deepest) {}

  Value result() && { return std::move(open_.front().values.front()); }

  bool null() override { return add({}); }
  bool boolean(bool truth) override { return add(Value::of(truth)); }
  bool number_integer(std::int64_t number) override { return add(Value::of(number)); }
  bool number_unsigned(std::uint64_t number) override { return add(Value::of(number)); }
  bool number_float(double nearest, const std::string& literal) override {
    return add(number_from_literal(literal, nearest));
  }
  bool string(std::string& text) override { return add(Value::of(std::move(text))); }

  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_array() override { return add(Value::of(close().values)); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool key(std::string& text) override {
    open_.back().keys.push_back(std::move(text));
    return true;
  }
  bool end_object() override { return add(Value::of(sorted_by_key(close()))); }

 private:
  bool add(Value value) {
    open_.back().values.push_back(std::move(value));
    return true;
  }

  bool open() {
    if (open_.size() - 1 > deepest_) problem = "it is nested deeper than " + std::to_string(deepest_);
    open_.emplace_back();
    return problem.empty();
  }

  Value::Object close() {
    Value::Object members = std::move(open_.back());
    open_.pop_back();
    return members;
  }

  static Value::Object sorted_by_key(Value::Object members) {
    if (std::is_sorted(members.keys.begin(), members.keys.end())) return members;
    std::vector<std::size_t> order(members.keys.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t left, std::size_t right) { return members.keys[left] < members.keys[right]; });
    Value::Object sorted;
    for (const std::size_t position : order) {
      sorted.keys.push_back(std::move(members.keys[position]));
      sorted.values.push_back(std::move(members.values[position]));
    }
    return sorted;
  }

  std::size_t deepest_;
  // The arrays and objects that have not ended yet. The first one takes the whole text's value.
  std::vector<Value::Object> open_{1};
};

}  // namespace

std::optional<Value> parse_json(std::string_view text, std::string* problem, std::size_t deepest) {
  ValueBuilder builder(deepest);
  if (builder.read(text)) return std::move(builder).result();
  if (problem != nullptr) *problem = builder.problem;
  return std::nullopt;
}

std::optional<std::string> problem_in_json(std::string_view text) {
  SyntaxChecker checker;
  return checker.read(text) ? std::nullopt : std::optional(checker.problem);
}

}  // namespace mrdt::detail
