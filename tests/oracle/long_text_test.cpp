// The text and its specification keep their letters in trees, which only long texts make deep. Here both must agree
// with a flat list.

#include <bitset>
#include <random>

#include "mrdt/detail/check/verdicts.hpp"
#include "support/support.hpp"

namespace mrdt::long_text_tests {

/// Every branch's letters in one list. Each update is a bit in a set of events.
class FlatText {
 public:
  using Seen = std::bitset<512>;

  void insert(const Seen& seen, std::size_t event, std::size_t position, const std::string& text) {
    auto place = letters_.begin();
    for (; position > 0; ++place) position -= static_cast<std::size_t>(place->is_shown(seen));
    std::vector<Letter> run;
    for (const char letter : text) run.push_back({letter, event});
    letters_.insert(place, run.begin(), run.end());
  }

  void erase(const Seen& seen, std::size_t event, std::size_t position, std::size_t count) {
    std::size_t passed = 0;
    for (Letter& letter : letters_) {
      if (letter.is_shown(seen) && ++passed > position && passed <= position + count) letter.erases.push_back(event);
    }
  }

  [[nodiscard]] std::string read(const Seen& seen) const {
    std::string text;
    for (const Letter& letter : letters_) text.append(letter.is_shown(seen) ? 1 : 0, letter.text);
    return text;
  }

 private:
  struct Letter {
    char text;
    std::size_t insert;
    std::vector<std::size_t> erases = {};

    [[nodiscard]] bool is_shown(const Seen& seen) const {
      return seen[insert] && std::none_of(erases.begin(), erases.end(), [&](std::size_t erase) { return seen[erase]; });
    }
  };

  std::vector<Letter> letters_;
};

/// Four branches type, paste, erase and merge. Each read states the flat list's answer.
std::string history_with_answers(unsigned seed) {
  std::mt19937 random(seed);
  FlatText flat;
  std::array<FlatText::Seen, 4> heads;
  std::string history = "b fork a\nc fork a\nd fork a\n";
  for (std::size_t event = 0; event < 200; ++event) {
    const std::size_t branch = random() % 4;
    const std::string name(1, static_cast<char>('a' + branch));
    FlatText::Seen& seen = heads.at(branch);
    const std::size_t position = random() % (flat.read(seen).size() + 1);
    const std::size_t count = 1 + random() % (random() % 8 == 0 ? 1'500 : 5);
    if (const auto choice = random() % 10; choice < 2) {
      const std::size_t source = (branch + 1 + random() % 3) % 4;
      seen |= heads.at(source);
      history += name + " merge " + static_cast<char>('a' + source) + '\n';
      history += name + " read -> \"" + flat.read(seen) + "\"\n";
    } else if (choice < 4) {
      flat.erase(seen, event, position, count);
      history += name + " erase " + std::to_string(position) + ' ' + std::to_string(count) + '\n';
    } else {
      std::string text;
      while (text.size() < count) text += static_cast<char>('a' + random() % 26);
      flat.insert(seen, event, position, text);
      history.append(name + " insert " + std::to_string(position)).append(" \"").append(text).append("\"\n");
    }
    seen.set(event);
  }
  return history;
}

TEST(LongText, ReadsAsAFlatListDoes) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Report report = detail::replay_text(support::target("text"), history_with_answers(seed));
    EXPECT_TRUE(report.holds()) << "seed " << seed << ": " << report.text;
  }
}

}  // namespace mrdt::long_text_tests
