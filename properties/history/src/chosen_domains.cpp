#include <algorithm>

#include "mrdt/detail/history/compound_domains.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/json.hpp"
#include "mrdt/error.hpp"

namespace mrdt::detail {
namespace {

/// A domain whose values are numbered. Its bytes are those of the number.
class NumberedDomain : public Domain {
 public:
  using Domain::Domain;

  Value extreme(Random& random) const override { return simple(random.next() >> 1U); }
  [[nodiscard]] Value decode(std::string_view bytes) const override {
    return simple(static_cast<std::uint64_t>(*numbers_->decode(bytes).get_if<std::int64_t>()));
  }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t choices) const override {
    const std::optional<std::uint64_t> number = number_of(value);
    return number ? numbers_->encode(Value::of(*number), choices) : std::nullopt;
  }

 protected:
  [[nodiscard]] virtual std::optional<std::uint64_t> number_of(const Value& value) const = 0;

 private:
  DomainPtr numbers_ = make_domain({.role = Role::position, .range = {0, INT64_MAX}});
};

/// An author's list of values, or range of integers.
class GivenDomain final : public NumberedDomain {
 public:
  /// Without `values`, it has the integers of `range`.
  GivenDomain(std::vector<Value> values, IntegerRange range)
      : NumberedDomain({Type::json, Role::own, range}), values_(std::move(values)) {}

  [[nodiscard]] bool contains(const Value& value) const override { return number_of(value).has_value(); }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    if (!values_.empty()) return values_[ordinal % values_.size()];
    return Value::of(traits.range.wrapped(static_cast<std::uint64_t>(traits.range.lowest) + ordinal));
  }
  Value extreme(Random& random) const override {
    return values_.empty() && random.percent(30) ? Value::of(traits.range.highest) : NumberedDomain::extreme(random);
  }
  [[nodiscard]] std::uint64_t complexity(const Value& value) const override { return number_of(value).value_or(~0ULL); }
  [[nodiscard]] std::string description() const override { return "one of the declared values"; }

 private:
  [[nodiscard]] std::optional<std::uint64_t> number_of(const Value& value) const override {
    const auto found = std::find(values_.begin(), values_.end(), value);
    if (found != values_.end()) return found - values_.begin();
    const auto* integer = values_.empty() ? value.get_if<std::int64_t>() : nullptr;
    if (integer == nullptr || *integer < traits.range.lowest || *integer > traits.range.highest) return std::nullopt;
    return static_cast<std::uint64_t>(*integer) - static_cast<std::uint64_t>(traits.range.lowest);
  }
  void add_shrinks(const Value& value, std::vector<Value>& candidates) const override {
    const std::uint64_t number = complexity(value);
    for (std::uint64_t cut = number; cut != 0; cut /= 2) candidates.push_back(simple(number - cut));
  }

  std::vector<Value> values_;
};

/// A search chooses without knowing the state: an index, a range, or a placeholder for the element with some number.
/// `fit` then takes that choice modulo what the state offers.
class OfferedDomain final : public NumberedDomain {
 public:
  OfferedDomain(Offered what, std::vector<Value> query, DomainPtr field)
      : NumberedDomain({what == Offered::index || what == Offered::gap ? Type::integer : Type::json,
                        Role::offered,
                        {-1 - static_cast<std::int64_t>(what),
                         static_cast<std::int64_t>(std::hash<std::string>{}(Value::of(query).json()))}}),
        what_(what),
        query_(std::move(query)),
        field_(std::move(field)) {}

  [[nodiscard]] std::span<const Value> query() const override { return query_; }
  [[nodiscard]] bool contains(const Value& value) const override {
    return number_of(value) || (field_ && field_->contains(value));
  }
  [[nodiscard]] bool may_draw(const Value& value) const override {
    return what_ == Offered::element || contains(value);
  }
  [[nodiscard]] std::string description() const override {
    return field_ ? field_->description() : "what the state offers";
  }
  [[nodiscard]] Value read(std::string_view word) const override {
    return field_ ? field_->read(word) : read_any_argument(word);
  }
  [[nodiscard]] std::string name_of(const Value& value) const override { return field_ ? field_->name_of(value) : ""; }

  /// Ranges come by their end: [0, 1], [1, 1], [0, 2], [2, 1], [1, 2], [0, 3]...
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    ordinal %= kMostChoices;
    if (what_ == Offered::element) return Value::of(Value::Object{{kPlaceholder}, {Value::of(ordinal)}});
    if (what_ != Offered::range) return Value::of(ordinal);
    std::uint64_t end = 1;
    for (; ordinal >= end; ++end) ordinal -= end;
    return Value::of(std::pair(end - 1 - ordinal, ordinal + 1));
  }
  std::optional<Value> assemble(Random& random,
                                const std::function<Value(const Domain&)>& /*draw_part*/) const override {
    return simple(random.below(random.one_of({2, 4, 8, kMostChoices})));
  }

  std::optional<Value> fit(const Value& value, Offers& offers) const override {
    const Value answer = offers.answer_to(query_, what_ != Offered::element);
    const auto* elements = answer.get_if<Value::Array>();
    const std::uint64_t size = elements != nullptr ? elements->size() : code_points(*answer.get_if<std::string>());
    const std::uint64_t count = what_ == Offered::gap     ? size + 1
                                : what_ == Offered::range ? size * (size + 1) / 2
                                                          : size;
    if (count == 0) return std::nullopt;
    const std::optional<std::uint64_t> number = number_of(value);
    if (what_ == Offered::element && !number && std::count(elements->begin(), elements->end(), value) > 0) return value;
    if (what_ != Offered::element && number && *number < count) return value;
    offers.wrapped |= number >= count;
    const std::uint64_t chosen = number.value_or(0) % count;
    return what_ == Offered::element ? held(parse_json((*elements)[chosen].json()).value()) : simple(chosen);
  }

  [[nodiscard]] oracle::detail::SameArguments same_as(const Value& value, const AskTwoStates& ask) const override {
    const auto [then, now] = ask(query_);
    const auto same = what_ == Offered::element ? oracle::detail::same_element
                      : what_ == Offered::index ? oracle::detail::same_index
                      : what_ == Offered::gap   ? oracle::detail::same_gap
                                                : oracle::detail::same_range;
    return same(value, then, now);
  }

  [[nodiscard]] std::uint64_t complexity(const Value& value) const override {
    const auto* integer = value.get_if<std::int64_t>();
    return number_of(value).value_or(integer != nullptr && *integer >= 0 ? static_cast<std::uint64_t>(*integer)
                                                                         : value.json().size());
  }
  /// Which element is simpler shows only once the state is known, so the first few are all tried.
  [[nodiscard]] std::vector<Value> simpler_than(const Value& value) const override {
    std::vector<Value> candidates;
    const std::uint64_t end =
        what_ == Offered::element ? kFirstValuesTried : std::min(complexity(value), kSimpleValues / 4);
    for (std::uint64_t number = 0; number < end; ++number) candidates.push_back(simple(number));
    if (what_ != Offered::element && complexity(value) > end) candidates.push_back(simple(complexity(value) - 1));
    return candidates;
  }

 private:
  static constexpr std::uint64_t kMostChoices = 1 << 16;
  static constexpr auto kPlaceholder =
      "\x01"
      "choice";

  static std::uint64_t code_points(std::string_view text) {
    return static_cast<std::uint64_t>(
        std::count_if(text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xC0U) != 0x80U; }));
  }

  [[nodiscard]] Value held(Value element) const {
    if (field_ == nullptr || field_->contains(element)) return element;
    throw Error("the query " + in_quotes(Value::of(query_).json()) + " offers " + printable(element.json(), 200) +
                ", but the field that takes its elements must be " + field_->description());
  }

  [[nodiscard]] std::optional<std::uint64_t> number_of(const Value& value) const override {
    const auto natural = [](const Value& number) -> std::optional<std::uint64_t> {
      const auto* integer = number.get_if<std::int64_t>();
      return integer != nullptr && *integer >= 0 && *integer <= INT32_MAX ? std::optional<std::uint64_t>(*integer)
                                                                          : std::nullopt;
    };
    if (what_ == Offered::element) {
      const auto* object = value.get_if<Value::Object>();
      return object != nullptr && object->keys.size() == 1 && object->keys[0] == kPlaceholder
                 ? natural(object->values[0])
                 : std::nullopt;
    }
    if (what_ != Offered::range) return natural(value);
    const auto* pair = value.get_if<Value::Array>();
    if (pair == nullptr || pair->size() != 2 || !natural(pair->front()) || natural(pair->back()).value_or(0) == 0) {
      return std::nullopt;
    }
    const std::uint64_t end = *natural(pair->front()) + *natural(pair->back());
    return end * (end - 1) / 2 + *natural(pair->back()) - 1;
  }

  Offered what_;
  std::vector<Value> query_;
  DomainPtr field_;
};

/// The nodes of a tree whose edges are the query's answer. A number that is no such node stands for one by its place.
class NodeDomain final : public NumberedDomain {
 public:
  NodeDomain(std::vector<Value> query, bool has_root, DomainPtr field)
      : NumberedDomain({Type::json, Role::offered, {INT64_MIN, 0}}),
        query_(std::move(query)),
        first_(has_root ? 0 : 1),
        field_(std::move(field)) {}

  [[nodiscard]] std::span<const Value> query() const override { return query_; }
  [[nodiscard]] bool contains(const Value& value) const override { return field_->contains(value); }
  [[nodiscard]] std::string description() const override { return field_->description(); }
  [[nodiscard]] Value read(std::string_view word) const override { return field_->read(word); }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override { return Value::of((ordinal + first_) & INT64_MAX); }
  std::optional<Value> assemble(Random& random,
                                const std::function<Value(const Domain&)>& /*draw_part*/) const override {
    return simple(random.below(random.one_of({2, 4, 8, 1000})));
  }

  std::optional<Value> fit(const Value& value, Offers& offers) const override {
    const Value root = Value::of(0);
    const std::vector<Value> nodes = nodes_in(offers.answer_to(query_, false));
    if (is_among(value, nodes)) return value;
    offers.wrapped = true;
    if (nodes.empty()) return first_ == 0 ? std::optional(root) : std::nullopt;
    return nodes[(number_of(value).value_or(0) + first_ - 1) % nodes.size()];
  }

  [[nodiscard]] oracle::detail::SameArguments same_as(const Value& value, const AskTwoStates& ask) const override {
    return is_among(value, nodes_in(ask(query_).now)) ? std::vector{value} : std::vector<Value>{};
  }

 private:
  [[nodiscard]] std::vector<Value> nodes_in(const Value& answer) const {
    std::vector<Value> nodes;
    const auto* edges = answer.get_if<Value::Array>();
    for (std::size_t index = 0; edges != nullptr && index < edges->size(); ++index) {
      const auto* pair = (*edges)[index].get_if<Value::Array>();
      if (pair != nullptr && !pair->empty() && contains(pair->front())) nodes.push_back(pair->front());
    }
    return nodes;
  }

  [[nodiscard]] bool is_among(const Value& value, const std::vector<Value>& nodes) const {
    return (first_ == 0 && value == Value::of(0)) || std::count(nodes.begin(), nodes.end(), value) > 0;
  }

  [[nodiscard]] std::optional<std::uint64_t> number_of(const Value& value) const override {
    const auto* node = value.get_if<std::int64_t>();
    return node == nullptr || *node < 0 ? std::nullopt
                                        : std::optional((static_cast<std::uint64_t>(*node) - first_) & INT64_MAX);
  }

  std::vector<Value> query_;
  std::uint64_t first_;
  DomainPtr field_;
};

}  // namespace

DomainPtr one_of_domain(std::vector<Value> values) {
  // An empty range, which no `between_domain` has, with a hash that tells the lists apart.
  const IntegerRange range{INT64_MAX,
                           static_cast<std::int64_t>(std::hash<std::string>{}(Value::of(values).json()) >> 2U)};
  return std::make_shared<GivenDomain>(std::move(values), range);
}

DomainPtr between_domain(IntegerRange range) { return std::make_shared<GivenDomain>(std::vector<Value>{}, range); }

DomainPtr offered_domain(Offered what, std::vector<Value> query, DomainPtr field) {
  if (what == Offered::node || what == Offered::node_or_root) {
    return std::make_shared<NodeDomain>(std::move(query), what == Offered::node_or_root, std::move(field));
  }
  return std::make_shared<OfferedDomain>(what, std::move(query), std::move(field));
}

}  // namespace mrdt::detail
