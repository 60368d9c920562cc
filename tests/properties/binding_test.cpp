// What is derived from an author's structs: syntax, domains and printing.

#include <map>
#include <memory>
#include <set>

#include "mrdt/check.hpp"
#include "support/support.hpp"

namespace {

using mrdt::Context;
using support::error_of;
using testing::HasSubstr;

enum class Size : std::uint8_t { small, medium, large };

struct Even {
  static int value(std::uint64_t choice) { return static_cast<int>(choice % 500) * 2 + 10; }
};

struct PlaceOrder {
  using Domains = mrdt::Domains<Even, mrdt::Between<Size::small, Size::large>>;
  int amount;
  Size size;
  bool urgent;
  std::int8_t floor;
  double weight;
  std::string note;
};

struct Total {
  static constexpr auto verb = "sum";
};

/// Throws on a value outside its domains, and miscounts one rare order.
struct Orders {
  using Signature = mrdt::Signature<mrdt::Updates<PlaceOrder>, mrdt::Queries<Total>>;
  int count = 0;
  void apply(const PlaceOrder& order, Context) {
    if (order.amount % 2 != 0 || order.amount < 10 || order.size > Size::large) throw std::domain_error("outside");
    count += order.amount > 100 && order.size == Size::large && order.urgent && order.floor < 0 ? 2 : 1;
  }
  int query(Total) const { return count; }
  static Orders merge(const Orders& base, const Orders& ours, const Orders& theirs) {
    return {ours.count + theirs.count - base.count};
  }
};

struct OrdersSpec {
  static std::int64_t answer(Total, const mrdt::oracle::Events& events) { return events.count<PlaceOrder>(); }
};

TEST(Binding, GeneratesShrinksPrintsAndParsesPlainStructs) {
  const mrdt::Failure failure = support::failure_of(mrdt::check<Orders, OrdersSpec>());
  EXPECT_EQ(failure.history, "spec: orders-spec\nsubject: Orders\na place-order 102 large true -1 1 x\na sum -> 1\n");
  EXPECT_EQ(support::failure_of(mrdt::replay<Orders, OrdersSpec>(failure.history)).actual, mrdt::Value::of(2));
  EXPECT_THAT(error_of([] { mrdt::replay<Orders>("a place-order 10 0 true 128 0.5 x"); }),
              HasSubstr("'128' must be an integer from -128 to 127"));
}

struct At {
  std::size_t index;
};

/// Its fault shows only to a query whose argument no update uses.
struct Indexed : mrdt::Log<std::string> {
  using Signature = mrdt::Signature<mrdt::Updates<mrdt::log::Append<std::string>>, mrdt::Queries<At>>;
  std::string query(At at) const { return at.index < entries.size() && at.index != 5 ? entries[at.index].value : ""; }
  static Indexed merge(const Log& base, const Log& ours, const Log& theirs) { return {Log::merge(base, ours, theirs)}; }
};

struct IndexedSpec {
  static std::string answer(At at, const mrdt::oracle::Events& events) {
    for (const auto append : events.all<mrdt::log::Append<std::string>>()) {
      if (at.index-- == 0) return append->message;
    }
    return "";
  }
};

TEST(Binding, QueriesGetArgumentsOfTheirOwn) {
  const mrdt::Failure failure = support::failure_of(mrdt::check<Indexed, IndexedSpec>());
  EXPECT_EQ(failure.length, 6U);
  EXPECT_THAT(failure.history, HasSubstr("a at 5 -> "));
}

struct Merge {};
struct Other {
  static constexpr auto verb = "SUM";
};
struct Spaced {
  static constexpr auto verb = "two words";
};

template <class... Queries>
std::string vocabulary_error() {
  return error_of([] { mrdt::detail::vocabulary_of<mrdt::Signature<mrdt::Updates<>, mrdt::Queries<Queries...>>>(); });
}

TEST(Binding, RefusesVerbsThatAHistoryCouldNotUse) {
  EXPECT_THAT(vocabulary_error<Merge>(), HasSubstr("'merge' belongs to the store"));
  EXPECT_THAT((vocabulary_error<Total, Other>()), HasSubstr("cannot tell the operations 'sum' and 'sum' apart"));
  EXPECT_THAT(vocabulary_error<Spaced>(), HasSubstr("not one plain word"));
}

struct Mute {
  using Signature = mrdt::Signature<mrdt::Updates<mrdt::counter::Inc>>;
  void apply(mrdt::counter::Inc, Context) {}
  static Mute merge(const Mute&, const Mute&) { return {}; }
};

TEST(Binding, RefusesATypeThatNoCheckCouldFail) {
  EXPECT_THAT(error_of([] { mrdt::check<Mute>(); }), HasSubstr("give it a query"));
}

template <class T>
std::string shown(const T& value) {
  std::string text;
  mrdt::detail::show(value, text);
  return text;
}

struct Plain {
  std::map<std::string, std::set<int>> sets;
  std::optional<std::pair<bool, Size>> option;
  std::vector<mrdt::Stamped<std::string>> entries;
  std::shared_ptr<int> pointer;
};

struct WithArray {
  int counts[3];  // NOLINT(modernize-avoid-c-arrays): authors have them
  int more;
};

struct WithBase : Plain {
  int more;
};

class Opaque {
  [[maybe_unused]] int secret_ = 0;
};

struct Streams {
  friend std::ostream& operator<<(std::ostream& stream, const Streams&) { return stream << "streamed"; }
};

struct Shows {
  std::string show() const { return "shown"; }
};

TEST(Show, PrintsWhatItCanAndCompilesForTheRest) {
  EXPECT_EQ(shown(Plain{{{"k", {1, 2}}}, std::pair{true, Size::medium}, {{"m", 3}}, nullptr}),
            R"(({"k": {1, 2}}, (true, medium), ["m"@3], ?))");
  EXPECT_EQ(shown(std::tuple(WithArray{}, WithBase{}, Opaque{}, Streams{}, Shows{})), "(?, ?, ?, streamed, shown)");
}

}  // namespace
