#include <cmath>
#include <map>
#include <mutex>
#include "mrdt/detail/history/domain.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/error.hpp"
#include "words.hpp"

namespace mrdt::detail {
namespace {

/// A function of the author's from choices to values. A history file may hold any value of the field's type.
class OwnDomain : public Domain {
 public:
  OwnDomain(const Traits& given, const Enumerators* enumerators, DomainPtr whole_type)
      : Domain(given),
        whole_type_(whole_type ? std::move(whole_type) : make_domain({.type = given.type, .range = given.range})),
        enumerators_(enumerators == nullptr ? Enumerators{} : *enumerators) {}

  /// Only an author's domain can give an integer from 2^63, NaN or an infinity.
  [[nodiscard]] bool contains(const Value& value) const override {
    if (traits.range == IntegerRange{0, INT64_MAX} && value.get_if<std::uint64_t>() != nullptr) return true;
    return whole_type_->contains(value) ||
           (traits.type == Type::real &&
            (value == Value::of(NAN) || value == Value::of(HUGE_VAL) || value == Value::of(-HUGE_VAL)));
  }
  /// An author's domain cannot be inverted, so a value that only a large choice gives is not recognised.
  [[nodiscard]] bool may_draw(const Value& value) const override { return encode(value, UINT16_MAX).has_value(); }
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override { return traits.own_values(ordinal); }
  Value extreme(Random& random) const override { return simple(any_magnitude(random)); }
  [[nodiscard]] std::string description() const override {
    std::vector<std::string> names;
    for (const Enumerator& enumerator : enumerators_) names.push_back(enumerator.name);
    return names.empty() ? whole_type_->description() : "one of " + joined(names, ", ") + ", or an enumerator's number";
  }
  [[nodiscard]] Value read(std::string_view word) const override {
    for (const Enumerator& enumerator : enumerators_) {
      if (enumerator.name == word && contains(Value::of(enumerator.number))) return Value::of(enumerator.number);
    }
    return Domain::read(word);
  }
  [[nodiscard]] std::string name_of(const Value& value) const override {
    const auto* number = value.get_if<std::int64_t>();
    const std::string name = number == nullptr ? "" : name_of_number(enumerators_, *number);
    return is_plain_word(name) ? name : "";
  }
  [[nodiscard]] Value decode(std::string_view bytes) const override { return simple(unsigned_from(bytes)); }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t choices) const override {
    // Most such domains count up from their first value, as `Between` does.
    if (const auto* integer = value.get_if<std::int64_t>()) {
      const Value first = simple(0);
      const auto* start = first.get_if<std::int64_t>();
      const auto guess =
          static_cast<std::uint64_t>(*integer) - static_cast<std::uint64_t>(start == nullptr ? 0 : *start);
      if (simple(guess) == value) return shortest_word(guess, unsigned_from);
    }
    for (std::uint64_t choice = 0; choice < choices; ++choice) {
      if (simple(choice) == value) return shortest_word(choice, unsigned_from);
    }
    return std::nullopt;
  }

 private:
  /// A value does not tell its choice, so the candidates are the first choices and then the powers of two.
  void add_shrinks(const Value& /*value*/, std::vector<Value>& candidates) const override {
    for (std::uint64_t choice = kFirstValuesTried; choice != 0; choice += choice < kSimpleValues ? 1 : choice) {
      candidates.push_back(simple(choice));
    }
  }

  DomainPtr whole_type_;
  Enumerators enumerators_;
};

/// The values of a generator such as RapidCheck's, which brings its own shrinks. A choice is a seed and a size. A value
/// does not tell how it shrinks, so the domain remembers where its recent values came from.
class GeneratedDomain final : public OwnDomain {
 public:
  GeneratedDomain(const Traits& given, const Enumerators* enumerators, DomainPtr whole_type, ValueGenerator generator)
      : OwnDomain(given, enumerators, std::move(whole_type)), generator_(generator) {}

  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    const std::lock_guard lock(generating);
    if (ordinal < kSimpleValues) return first_values()[ordinal % first_values().size()].first;
    Value value = generated(ordinal).value;
    if (recent_.size() == kMostRemembered) older_ = std::exchange(recent_, {});
    recent_.try_emplace(value, Origin{ordinal});
    return value;
  }

  Value extreme(Random& random) const override { return simple(random.next() | kSimpleValues); }

  /// The first values stand for those that collide, so half of the arguments come straight from the generator.
  std::optional<Value> assemble(Random& random,
                                const std::function<Value(const Domain&)>& /*draw_part*/) const override {
    return random.percent(50) ? std::optional(extreme(random)) : std::nullopt;
  }

  [[nodiscard]] std::uint64_t complexity(const Value& value) const override {
    const std::lock_guard lock(generating);
    const Origin* origin = origin_of(value);
    return origin == nullptr ? kUnshrunk + 1 : origin->complexity;
  }

  [[nodiscard]] std::vector<Value> simpler_than(const Value& value) const override {
    const std::lock_guard lock(generating);
    if (origin_of(value) == nullptr) return Domain::simpler_than(value);
    Origin origin = *origin_of(value);
    Generated parent = generated(origin.choice);
    for (const std::size_t shrink : origin.shrinks) parent = parent.shrinks().at(shrink);

    std::vector<Value> candidates;
    --origin.complexity;
    origin.shrinks.push_back(0);
    for (Generated& shrunk : parent.shrinks()) {
      if (shrunk.value != value && complexity(shrunk.value) > origin.complexity) shrunk_[shrunk.value] = origin;
      candidates.push_back(std::move(shrunk.value));
      ++origin.shrinks.back();
    }
    return candidates;
  }

  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t /*choices*/) const override {
    const std::lock_guard lock(generating);
    if (auto bytes = OwnDomain::encode(value, kSimpleValues)) return bytes;
    const Origin* origin = origin_of(value);
    if (origin == nullptr || !origin->shrinks.empty() || origin->choice < kSimpleValues) return std::nullopt;
    return shortest_word(origin->choice, unsigned_from);
  }

 private:
  static constexpr std::uint64_t kUnshrunk = 1 << 30;
  static constexpr std::size_t kMostRemembered = 50'000;
  static constexpr std::uint64_t kSizes = 101;

  struct Origin {
    std::uint64_t choice = 0;
    std::uint64_t complexity = kUnshrunk;
    /// Which shrink was taken at each level.
    std::vector<std::size_t> shrinks = {};
  };

  /// A generator with a condition may give up at some sizes.
  [[nodiscard]] Generated generated(std::uint64_t choice) const {
    for (std::uint64_t attempt = 0;; ++attempt) {
      try {
        return generator_(choice + attempt, static_cast<int>((choice + attempt) % kSizes));
      } catch (const std::exception& failure) {
        if (attempt == kSizes) {
          throw Error("a field's generator gives no value at any size: " + printable(failure.what()));
        }
      }
    }
  }

  /// The first distinct values, as the size grows.
  [[nodiscard]] const std::vector<std::pair<Value, Origin>>& first_values() const {
    if (!first_values_.empty()) return first_values_;
    std::set<Value> seen;
    for (std::uint64_t choice = 0; choice < kSizes && seen.size() < kSimpleValues; ++choice) {
      Value value = generated(choice).value;
      if (seen.insert(value).second) {
        first_values_.emplace_back(std::move(value), Origin{choice, kUnshrunk / 2 + choice});
      }
    }
    return first_values_;
  }

  [[nodiscard]] const Origin* origin_of(const Value& value) const {
    if (const auto found = shrunk_.find(value); found != shrunk_.end()) return &found->second;
    for (const auto& [first, origin] : first_values()) {
      if (first == value) return &origin;
    }
    for (const auto* drawn : {&recent_, &older_}) {
      if (const auto found = drawn->find(value); found != drawn->end()) return &found->second;
    }
    return nullptr;
  }

  // RapidCheck's generators share global state.
  static inline std::recursive_mutex generating;

  ValueGenerator generator_;
  mutable std::vector<std::pair<Value, Origin>> first_values_;
  mutable std::map<Value, Origin> shrunk_;
  mutable std::map<Value, Origin> recent_;
  mutable std::map<Value, Origin> older_;
};

}  // namespace

DomainPtr own_domain(const Domain::Traits& traits, const Enumerators* enumerators, DomainPtr whole_type,
                     ValueGenerator generator) {
  if (generator == nullptr) return std::make_shared<OwnDomain>(traits, enumerators, std::move(whole_type));
  return std::make_shared<GeneratedDomain>(traits, enumerators, std::move(whole_type), generator);
}

}  // namespace mrdt::detail
