#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <functional>
#include <set>
#include <span>
#include "mrdt/detail/history/random.hpp"
#include "mrdt/oracle/detail/same_place.hpp"
#include "mrdt/value.hpp"

namespace mrdt::detail {

struct IntegerRange {
  std::int64_t lowest = 0;
  std::int64_t highest = 0;

  /// The integer of the range to which a cast would bring these bits.
  [[nodiscard]] std::int64_t wrapped(std::uint64_t bits) const {
    const std::uint64_t count = static_cast<std::uint64_t>(highest) - static_cast<std::uint64_t>(lowest) + 1;
    const std::uint64_t offset = bits - static_cast<std::uint64_t>(lowest);
    return static_cast<std::int64_t>(count == 0 ? bits : static_cast<std::uint64_t>(lowest) + offset % count);
  }
  bool operator==(const IntegerRange&) const = default;
};

/// What a branch has to offer just before a call.
struct Offers {
  /// Takes a query's verb and arguments, and gives an array or a string.
  std::function<Value(const std::vector<Value>& query, bool may_be_text)> answer_to;
  /// The integers that must not be used again.
  std::set<std::int64_t>& used;
  std::int64_t least_unused = 1;
  /// Is set if a choice lay past the end of what was offered, and so stood for an earlier one.
  bool wrapped = false;
};

/// The answers to one query: on the state that an argument was chosen for, and on another.
struct TwoAnswers {
  Value then;
  Value now;
};

/// Takes a query's verb and arguments. The answers are null if there is no such query.
using AskTwoStates = std::function<TwoAnswers(std::span<const Value> query)>;

class Domain;
using DomainPtr = std::shared_ptr<const Domain>;

/// The values that one argument of an operation can take. A domain enumerates, draws and shrinks them, and writes them
/// as text for history files and as bytes for fuzzers.
class Domain {
 public:
  enum class Type { integer, boolean, text, real, json };
  /// How a search uses the values. The first four are those of mrdt/signature.hpp. An `own` domain has the values that
  /// the author gave, and an `offered` one has those that a state offers.
  enum class Role { mixed, colliding, fresh, position, own, offered };
  using OwnValues = Value (*)(std::uint64_t choice);

  struct Traits {
    Type type = Type::integer;
    Role role = Role::mixed;
    IntegerRange range = {};  // of an integer's C++ type; for `json`, a hash that tells the kinds of value apart
    int growth = 0;           // for a position: by how much the update lengthens the sequence
    OwnValues own_values = nullptr;
    bool never_repeats = false;  // within one history
    bool is_typing = false;      // for a string: it is a run of letters that someone types
    bool is_path = false;        // for a list: its elements are the keys that lead into a document
  };

  explicit Domain(const Traits& given) : traits(given) {}
  virtual ~Domain() = default;

  [[nodiscard]] bool is(Role role) const { return traits.role == role; }
  /// Whether its values are places in a sequence.
  [[nodiscard]] bool is_index() const {
    return is(Role::position) || (is(Role::offered) && traits.type == Type::integer);
  }
  /// Whether a value of one domain may be passed for the other.
  [[nodiscard]] bool has_values_of(const Domain& other) const {
    return traits.type == other.traits.type && traits.range == other.traits.range &&
           traits.own_values == other.traits.own_values;
  }
  /// Whether the two also seem to mean the same: an element and an element, but not a key and a message.
  [[nodiscard]] bool is_related_to(const Domain& other) const {
    return has_values_of(other) && (is(other.traits.role) || is(Role::mixed) || other.is(Role::mixed));
  }
  [[nodiscard]] virtual bool contains(const Value& value) const = 0;
  /// Whether a search could pass this value, given a state that offers it. A history file may hold other values too.
  [[nodiscard]] virtual bool may_draw(const Value& value) const { return contains(value); }

  /// Enumerates the domain, simplest first: 1, 2, 3... or x, y, z... Values repeat only if the domain runs out.
  /// The first four must never change, since stored fuzzer inputs refer to them.
  [[nodiscard]] virtual Value simple(std::uint64_t ordinal) const = 0;
  /// Draws a boundary of the type, an awkward string, or anything from the whole range.
  [[nodiscard]] virtual Value extreme(Random& random) const = 0;

  /// A compound domain puts a value together from parts that `draw_part` gives. Any other gives nothing.
  virtual std::optional<Value> assemble(Random& /*random*/,
                                        const std::function<Value(const Domain&)>& /*draw_part*/) const {
    return std::nullopt;
  }

  /// The domains that a compound one is made of.
  [[nodiscard]] virtual std::span<const DomainPtr> parts() const { return {}; }
  /// For a domain that a state offers: the verb and arguments of the query that says what it offers.
  [[nodiscard]] virtual std::span<const Value> query() const { return {}; }
  /// Turns a value that a search chose without knowing the state into one that the state offers. A value that it
  /// offers stays as it is. Gives nothing if it offers none.
  virtual std::optional<Value> fit(const Value& value, Offers& /*offers*/) const { return value; }

  /// The values that mean on a second state what this one meant on the first.
  [[nodiscard]] virtual oracle::detail::SameArguments same_as(const Value& value, const AskTwoStates& ask) const;

  /// Lower is simpler. For the first simple values it is their ordinal.
  [[nodiscard]] virtual std::uint64_t complexity(const Value& value) const;
  /// Some values of the domain that are simpler than this one, simplest first.
  [[nodiscard]] virtual std::vector<Value> simpler_than(const Value& value) const;

  /// For messages: `INTEGER`, and `an integer from 0 to 255`.
  [[nodiscard]] std::string_view placeholder() const;
  [[nodiscard]] virtual std::string description() const = 0;
  /// Reads one word of a history file. Throws `Error`, without the place.
  [[nodiscard]] virtual Value read(std::string_view word) const;
  /// Empty unless the value has a name, as an enumerator does.
  [[nodiscard]] virtual std::string name_of(const Value& /*value*/) const { return ""; }
  [[nodiscard]] std::string word_for(const Value& value) const;

  /// Any bytes give a value of the domain.
  [[nodiscard]] virtual Value decode(std::string_view bytes) const = 0;
  /// An author's domain cannot be inverted, so it gives nothing if the value is not among its first `choices`.
  [[nodiscard]] virtual std::optional<std::string> encode(const Value& value, std::uint64_t choices) const = 0;

  const Traits traits;

 protected:
  /// Adds candidates for `simpler_than`, which drops those that are not simpler.
  virtual void add_shrinks(const Value& /*value*/, std::vector<Value>& /*candidates*/) const {}

  static constexpr std::uint64_t kSimpleValues = 64;
  static constexpr std::uint64_t kFirstValuesTried = 4;
};

/// Every choice of one value for each part, where each means the same as that part did: see `Domain::same_as`. Nothing
/// if that cannot be told for some part.
std::optional<std::vector<std::vector<Value>>> same_parts(const std::vector<Value>& parts,
                                                          const std::function<const Domain&(std::size_t)>& domain_of,
                                                          const AskTwoStates& ask);

DomainPtr make_domain(const Domain::Traits& traits);

/// A value that a generator gave, and the simpler ones that the generator offers in its place.
struct Generated {
  Value value;
  std::function<std::vector<Generated>()> shrinks;
};

using ValueGenerator = Generated (*)(std::uint64_t seed, int size);

/// An author's domain, whose values come from `generator` or else from `traits.own_values`. `enumerators` gives names
/// to the values, and `whole_type` is the domain of a compound field's type.
DomainPtr own_domain(const Domain::Traits& traits, const Enumerators* enumerators, DomainPtr whole_type,
                     ValueGenerator generator);

/// Reads a word of a history file as any JSON value. Throws `Error`, without the place.
Value read_any_argument(std::string_view word);

/// A string as one plain word if it can be, and anything else as JSON.
std::string argument_text(const Value& argument);

}  // namespace mrdt::detail
