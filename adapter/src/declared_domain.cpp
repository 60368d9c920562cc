#include "declared_domain.hpp"

#include <algorithm>
#include <map>

#include "mrdt/detail/binding/subject.hpp"
#include "mrdt/detail/history/compound_domains.hpp"
#include "mrdt/detail/history/text.hpp"
#include "protocol.hpp"

namespace mrdt::detail {
namespace {

constexpr std::size_t kDeepestDomain = 8;

class DomainReader {
 public:
  DomainReader(const Value& json, bool is_update, std::string place, std::size_t depth)
      : json_(json), is_update_(is_update), place_(std::move(place)), depth_(depth) {}

  [[nodiscard]] DomainPtr read() const {
    if (depth_ > kDeepestDomain) {
      refuse("domains are nested deeper than the limit of " + std::to_string(kDeepestDomain));
    }
    if (json_ == Value::of("fresh")) {
      return make_domain({.role = Domain::Role::fresh, .range = {1, kLargestExact / 2}, .never_repeats = is_update_});
    }
    if (json_ == Value::of("text")) return one_of_domain(texts());
    const std::map<std::string, Offered> offered{{"element_of", Offered::element},
                                                 {"index_in", Offered::index},
                                                 {"gap_in", Offered::gap},
                                                 {"range_in", Offered::range}};
    for (const auto& [key, what] : offered) {
      if (const Value* query = member(key)) {
        return offered_domain(what, array_in(*query, key + R"( takes a query, as in ["read"])"));
      }
    }
    if (const Value* values = member("one_of")) {
      return one_of_domain(array_in(*values, "one_of takes an array of at least one value"));
    }
    if (const Value* bounds = member("between")) {
      return between_domain(range_in(*bounds, "between", {-kLargestExact, kLargestExact}));
    }
    if (const Value* element = member("list_of", "size")) return list(*element);
    if (const Value* fields = member("record")) return record(*fields);
    const auto* object = json_.get_if<Value::Object>();
    const auto* text = json_.get_if<std::string>();
    const std::string name = text != nullptr                              ? *text
                             : object != nullptr && !object->keys.empty() ? object->keys[0]
                                                                          : json_.json();
    refuse("unknown domain " + in_quotes(name) +
           suggestion(name, {"fresh", "text", "one_of", "between", "list_of", "record", "element_of", "index_in",
                             "gap_in", "range_in"}));
  }

 private:
  static std::vector<Value> texts() {
    return *Value::of(std::vector<std::string>{"x", "y", "\U0001F333", "é", "xy", "z", "x\U0001F333y", "né",
                                               "\U0001F333\U0001F332", "a b"})
                .get_if<Value::Array>();
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Unusable("the adapter's reply to 'init', at " + place_ + ": " + cause +
                   (cause.ends_with('?') ? " It has " : "; it has ") + printable(json_.json(), 200));
  }

  /// Null if the domain has no member `key`. If it has, it must have no other but `beside`.
  [[nodiscard]] const Value* member(const std::string& key, const std::string& beside = "") const {
    const auto* object = json_.get_if<Value::Object>();
    if (object == nullptr || std::count(object->keys.begin(), object->keys.end(), key) == 0) return nullptr;
    const Value* found = nullptr;
    for (std::size_t i = 0; i < object->keys.size(); ++i) {
      if (object->keys[i] == key) found = &object->values[i];
      if (object->keys[i] != key && object->keys[i] != beside) {
        refuse(in_quotes(object->keys[i]) + " has no meaning beside " + in_quotes(key));
      }
    }
    return found;
  }

  [[nodiscard]] const Value::Array& array_in(const Value& value, const std::string& rule) const {
    const auto* array = value.get_if<Value::Array>();
    if (array == nullptr || array->empty()) refuse(rule);
    return *array;
  }

  [[nodiscard]] IntegerRange range_in(const Value& value, const std::string& key, IntegerRange limits) const {
    const std::string rule = key + " takes [LOW, HIGH], two integers from " + std::to_string(limits.lowest) + " to " +
                             std::to_string(limits.highest);
    const Value::Array& bounds = array_in(value, rule);
    const auto* low = bounds.front().get_if<std::int64_t>();
    const auto* high = bounds.back().get_if<std::int64_t>();
    if (bounds.size() != 2 || low == nullptr || high == nullptr) refuse(rule);
    if (*low > *high) refuse("the range of " + key + " is empty");
    if (*low < limits.lowest || *high > limits.highest) refuse(rule);
    return {*low, *high};
  }

  [[nodiscard]] DomainPtr part(const Value& json, const std::string& key) const {
    return DomainReader(json, is_update_, place_ + '.' + printable(key, 60), depth_ + 1).read();
  }

  [[nodiscard]] DomainPtr list(const Value& element) const {
    const Value* size = member("size", "list_of");
    const IntegerRange sizes = size == nullptr ? IntegerRange{0, 4} : range_in(*size, "size", {0, kMostListElements});
    return list_domain(part(element, "list_of"), {ListForm::Kind::sequence, static_cast<std::size_t>(sizes.lowest),
                                                  static_cast<std::size_t>(sizes.highest)});
  }

  [[nodiscard]] DomainPtr record(const Value& json) const {
    const auto* object = json.get_if<Value::Object>();
    if (object == nullptr) refuse("record takes an object with a domain for each name");
    if (object->keys.empty()) return one_of_domain({json});
    std::vector<DomainPtr> fields;
    for (std::size_t i = 0; i < object->keys.size(); ++i) {
      fields.push_back(part(object->values[i], "record." + object->keys[i]));
    }
    return record_domain(std::move(fields), object->keys);
  }

  const Value& json_;
  bool is_update_;
  std::string place_;
  std::size_t depth_;
};

}  // namespace

DomainPtr declared_domain(const Value& json, bool is_update, const std::string& place) {
  return DomainReader(json, is_update, place, 1).read();
}

}  // namespace mrdt::detail
