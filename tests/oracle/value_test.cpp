#include "mrdt/value.hpp"

#include <cmath>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "support/support.hpp"

namespace mrdt {
namespace {

using support::json;

struct Point {
  int x;
  std::optional<std::string> label;
};

enum class Colour { red, green };

TEST(Value, ConvertsAnswersToJson) {
  EXPECT_EQ(Value::of(std::vector<Point>{{1, "a"}, {2, std::nullopt}}).json(), R"([[1, "a"], [2, null]])");
  EXPECT_EQ(Value::of(std::unordered_set<int>{3, 1, 2}).json(), "[1, 2, 3]");
  EXPECT_EQ(Value::of(std::unordered_map<std::string, int>{{"b", 1}, {"a", 2}}), json(R"({"b": 1, "a": 2})"));
  EXPECT_EQ(Value::of(std::map<int, bool>{{1, true}}).json(), "[[1, true]]");
  EXPECT_EQ(Value::of(std::vector<bool>{true, false}).json(), "[true, false]");
  EXPECT_EQ(Value::of(std::variant<int, Colour>(Colour::green)).json(), R"({"Colour": 1})");
  EXPECT_EQ(Value::of(~std::uint64_t{0}).json(), "18446744073709551615");
}

TEST(Value, ComparesNumbersByValueAndNothingElseAsNumbers) {
  EXPECT_EQ(Value::of(2.0), Value::of(2U));
  EXPECT_EQ(Value::of(std::nan("")), Value::of(std::nan("")));
  EXPECT_NE(Value::of(-1), Value::of(~std::uint64_t{0}));
  EXPECT_NE(Value::of(1), Value::of(true));
  EXPECT_NE(Value::of(1), Value::of("1"));
  EXPECT_NE(Value::of(0), Value{});
  EXPECT_NE(json("[]"), json("{}"));
  EXPECT_NE(json(R"({"a": 1})"), json(R"({"b": 1})"));
  EXPECT_NE(json("[1]"), json("[1, 1]"));
}

TEST(Value, JsonReadsBackAndOrderFollowsTheContent) {
  using Content = std::vector<std::pair<std::int64_t, std::vector<bool>>>;
  support::for_all(200, [](const Content& one, const Content& other) {
    RC_ASSERT(json(Value::of(one).json()) == Value::of(one));
    RC_ASSERT((Value::of(one) < Value::of(other)) == (one < other));
  });
}

TEST(Value, AnyBytesGiveValidJson) {
  support::for_all(200,
                   [](const std::string& bytes) { RC_ASSERT(json(Value::of(bytes).json()).get_if<std::string>()); });
  EXPECT_EQ(Value::of("\"\\\n\xFF").json(), "\"\\\"\\\\\\n\xEF\xBF\xBD\"");
}

}  // namespace
}  // namespace mrdt
