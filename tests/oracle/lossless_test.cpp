// Two answers that their own `==` tells apart never convert to equal values, and equal ones never to different values.

#include <map>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "mrdt/detail/json.hpp"
#include "support/support.hpp"

namespace mrdt {
namespace lossless {

using support::json;

struct Open {
  bool operator==(const Open&) const = default;
  bool operator<(const Open& /*other*/) const { return false; }
};
struct Shut {
  bool operator==(const Shut&) const = default;
  bool operator<(const Shut& /*other*/) const { return false; }
};
using Door = std::variant<Open, Shut>;

enum class Suit { clubs, hearts };
enum Unscoped { kLow, kHigh };

struct Page {
  std::vector<int> items;
  int cursor = 0;

  [[nodiscard]] auto begin() const { return items.begin(); }
  [[nodiscard]] auto end() const { return items.end(); }
  bool operator==(const Page&) const = default;
  bool operator<(const Page& other) const { return std::tie(items, cursor) < std::tie(other.items, other.cursor); }
};

struct Styled {
  std::string text;
  bool is_bold = false;

  operator std::string_view() const { return text; }  // NOLINT(google-explicit-constructor)
  bool operator==(const Styled&) const = default;
  bool operator<(const Styled& other) const { return std::tie(text, is_bold) < std::tie(other.text, other.is_bold); }
};

struct InsertionOrder : std::vector<std::pair<std::string, int>> {
  using key_type = std::string;
  using mapped_type = int;
};

struct Row {
  Door door;
  std::optional<std::optional<int>> cell;
  bool operator==(const Row&) const = default;
};

struct OneBucket {
  std::size_t operator()(const auto& /*element*/) const { return 0; }
};

/// Draws from very few values, so that near misses are common.
template <class T>
T few();

template <class Scalar>
Scalar one_of(std::vector<Scalar> choices) {
  return choices[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, choices.size()))];
}

void draw(bool& to) { to = one_of<int>({0, 1}) == 1; }
void draw(int& to) { to = one_of<int>({0, 1}); }
void draw(std::uint64_t& to) { to = one_of<std::uint64_t>({1, ~0ULL, ~0ULL - 1}); }
void draw(double& to) { to = one_of<double>({0, 1, 0.1, 0.1 + 0.2, 0.3, HUGE_VAL, 0x1p64}); }
void draw(long double& to) { to = one_of<long double>({0.1L, 0.1, 1, 1 + 0x1p-60L, 0x1p63L + 1, 1e400L, 2e400L}); }
void draw(std::string& to) { to = one_of<std::string>({"", "Infinity", "\xFF", "\xFE"}); }
void draw(Suit& to) { to = one_of<Suit>({Suit::clubs, Suit::hearts}); }
void draw(Page& to) { to = {std::vector<int>(few<bool>() ? 1 : 0), few<int>()}; }
void draw(Styled& to) { to = {"x", few<bool>()}; }
void draw(Row& to) { to = {few<Door>(), few<std::optional<std::optional<int>>>()}; }

template <class T>
requires std::is_empty_v<T>
void draw(T& /*to*/) {}

template <class T>
void draw(std::optional<T>& to) {
  if (few<bool>()) to.emplace(few<T>());
}

template <class... T>
void draw(std::variant<T...>& to) {
  const auto held = *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, sizeof...(T)));
  [&]<std::size_t... Index>(std::index_sequence<Index...> /*all*/) {
    ((Index == held ? (void)to.template emplace<Index>(few<T>()) : void()), ...);
  }
  (std::index_sequence_for<T...>{});
}

template <class Container>
requires requires(Container to) { to.clear(); }
void draw(Container& to) {
  for (int left = one_of<int>({0, 1, 2, 2}); left > 0; --left) {
    if constexpr (detail::MapLike<Container>) {
      to.insert(to.end(), {few<typename Container::key_type>(), few<typename Container::mapped_type>()});
    } else {
      to.insert(to.end(), few<typename Container::value_type>());
    }
  }
}

template <class T>
T few() {
  T value{};
  draw(value);
  return value;
}

template <class T>
class Conversion : public testing::Test {};

using AnswerTypes = testing::Types<
    Door, std::vector<Door>, Row, long double, std::optional<std::optional<int>>, std::optional<std::monostate>,
    std::variant<int, int>, std::variant<int, Suit, bool, std::uint64_t, double, std::string>,
    std::variant<std::vector<int>, std::set<int>>, std::variant<Door, std::optional<Door>, std::monostate>, Page,
    std::vector<Styled>, std::map<Styled, int>, std::map<std::string, Door>, std::multimap<std::string, int>,
    std::unordered_multimap<std::string, int>, InsertionOrder, std::unordered_multiset<Door, OneBucket>,
    std::unordered_set<Page, OneBucket>>;
TYPED_TEST_SUITE(Conversion, AnswerTypes, );

TYPED_TEST(Conversion, IsEqualExactlyWhenTheAnswersAre) {
  support::for_all(1000, [] {
    const auto one = few<TypeParam>();
    const auto other = few<TypeParam>();
    const bool are_equal = one == other;
    RC_ASSERT((Value::of(one) == Value::of(other)) == are_equal);
    const Value ours = Value::of(one);
    const Value theirs = Value::of(other);
    RC_ASSERT(!(are_equal && (ours < theirs || theirs < ours)));
  });
}

TEST(Conversion, AVariantStillEqualsThePlainValueThatAnotherTypeGives) {
  EXPECT_EQ(Value::of(std::variant<int, double>(2.0)), Value::of(2));
  EXPECT_EQ(Value::of(std::variant<int, std::string>("x")).json(), R"("x")");
  EXPECT_EQ(*Value::of(std::variant<int, Suit>(Suit::hearts)).get_if<std::int64_t>(), 1);
  EXPECT_EQ(Value::of(Door(Shut{})), Value::of(Shut{}));
  EXPECT_NE(Value::of(Door(Shut{})), Value::of(Open{}));
  EXPECT_EQ(Value::of(Door(Shut{})), Value::of(std::variant<Shut, Open>(Shut{})));
  EXPECT_NE(Value::of(Door(Shut{})), Value::of(std::variant<Shut, Open>(Open{})));
}

namespace other {
struct Shut {};
}  // namespace other

TEST(Conversion, VariantsOfUnrelatedTypesCorrespondByNameOrElseByPosition) {
  const Value shut = Value::of(Door(Shut{}));
  struct Ajar {};
  struct Closed {};
  EXPECT_EQ(shut, Value::of(std::variant<other::Shut, Ajar>(other::Shut{})));
  EXPECT_NE(shut, Value::of(std::variant<other::Shut, Ajar>(Ajar{})));
  EXPECT_EQ(shut, Value::of(std::variant<Ajar, Closed>(Closed{})));
  EXPECT_NE(shut, Value::of(std::variant<Ajar, Closed>(Ajar{})));
}

TEST(Conversion, JsonNamesAnAlternativeThatCouldBeTakenForAnother) {
  const Value shut = Value::of(Door(Shut{}));
  EXPECT_EQ(shut.json(), R"({"Shut": []})");
  EXPECT_TRUE(detail::spells(json(shut.json()), shut));
  EXPECT_FALSE(detail::spells(json(R"({"Open": []})"), shut, {.may_omit_names = true}));
  EXPECT_FALSE(detail::spells(json("[]"), shut));
  EXPECT_TRUE(detail::spells(json("[]"), shut, {.may_omit_names = true}));
  EXPECT_EQ(Value::of(std::optional<std::optional<int>>()).json(), "null");
  EXPECT_EQ(Value::of(std::optional<std::optional<int>>(std::in_place)).json(), R"({"None 2": null})");
}

TEST(Conversion, PeopleReadEnumeratorsByNameAndBadBytesInHex) {
  EXPECT_EQ(detail::readable(Value::of(std::tuple(Suit::hearts, kHigh, static_cast<Suit>(7), "a\xFF"))),
            R"([hearts, kHigh, 7, "a\xff"])");
  EXPECT_EQ(Value::of(Suit::hearts).json(), "1");
  EXPECT_EQ(Value::of(static_cast<const char*>(nullptr)), Value{});
}

struct View {
  std::string_view text;
  operator std::string_view() const { return text; }  // NOLINT(google-explicit-constructor)
  bool operator==(const View&) const = default;
};

TEST(Conversion, AViewIsNotKeptPastItsContents) {
  std::string buffer = "one";
  const Value before = Value::of(View{buffer});
  buffer = "two";
  EXPECT_EQ(before, Value::of(View{"one"}));
}

TEST(JsonNumbers, AreEqualExactlyWhenTheirDigitsSaySo) {
  const auto digits = rc::gen::container<std::string>(2, rc::gen::element('0', '1', '9'));
  support::for_all(2000, [&] {
    const std::string start = *rc::gen::element<std::string>("", "-") +
                              *rc::gen::element<std::string>("1", "9", "18446744073709551", "0.1", "7.0", "0.000003") +
                              std::string(*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, 30)), '0');
    const std::string one = start + *digits;
    const std::string other = start + *digits;
    RC_ASSERT((json(one) == json(other)) == (one == other));
    RC_ASSERT(json(json(one).json()) == json(one));
  });
  EXPECT_EQ(json("18446744073709551617").json(), "18446744073709551617");
  EXPECT_NE(json("18446744073709551616"), json("18446744073709552000"));
  EXPECT_NE(json("1e-400"), json("0"));
  EXPECT_EQ(json("[1.50, 15e-1, 2.0, -0.0]"), json("[1.5, 1.5, 2, 0]"));
  EXPECT_NE(json(R"({"1": "a", "1": "b"})"), json(R"({"1": "c", "1": "b"})"));
}

TEST(JsonNumbers, EveryDoubleReadsBackAndMayBeSpeltWithSeventeenDigits) {
  support::for_all(2000, [] {
    const auto number = std::bit_cast<double>(*rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()));
    RC_ASSERT(json(Value::of(number).json()) == Value::of(number));
  });
  EXPECT_EQ(Value::of(std::vector{0.1, -1.5e-7, 1e300, 0.0001, 1234.5}).json(),
            "[0.1, -1.5e-07, 1e+300, 0.0001, 1234.5]");
  EXPECT_TRUE(detail::spells(json("0.10000000000000001"), Value::of(0.1)));
  EXPECT_FALSE(detail::spells(json("1.00000000000000000001"), Value::of(1)));
}

}  // namespace lossless
}  // namespace mrdt
