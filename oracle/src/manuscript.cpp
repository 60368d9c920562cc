#include "mrdt/oracle/detail/manuscript.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::oracle::detail {
namespace {

// A section is divided once it has twice as many.
constexpr std::size_t kLettersOfNewPage = 64;
constexpr std::size_t kPartsOfNewSection = 8;

std::string_view take_code_point(std::string_view& text) {
  std::size_t size = 1;
  while (size < std::min<std::size_t>(text.size(), 4) && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) {
    ++size;
  }
  return std::exchange(text, text.substr(size)).substr(0, size);
}

/// Moves out the piece with this number, of `pieces` even ones.
template <class Item>
std::vector<Item> take_piece(std::vector<Item>& items, std::size_t piece, std::size_t pieces) {
  const auto start = [&](std::size_t number) {
    return std::make_move_iterator(items.begin() + static_cast<std::ptrdiff_t>(items.size() * number / pieces));
  };
  std::vector<Item> taken;
  // Two pieces come from typing, which will go on. More come from a paste, which should take no spare room.
  if (pieces == 2) taken.reserve(items.size());
  taken.assign(start(piece), start(piece + 1));
  return taken;
}

}  // namespace

std::vector<std::string_view> code_points_of(std::string_view text) {
  std::vector<std::string_view> points;
  while (!text.empty()) points.push_back(take_code_point(text));
  return points;
}

void Manuscript::Section::note(Edit edit) {
  for (Edit& latest : latest_edits) {
    if (latest.replica != edit.replica) continue;
    latest.time = std::max(latest.time, edit.time);
    return;
  }
  latest_edits.push_back(edit);
}

bool Manuscript::shows(const Cut& cut, const Written& letter) const {
  for (std::uint32_t place = letter.last_strike; place != 0; place = strikes_[place - 1].earlier) {
    const Edit& erase = strikes_[place - 1].erase;
    if (cut.contains(erase.replica, erase.time)) return false;
  }
  return cut.contains(letter.insert.replica, letter.insert.time);
}

Manuscript::Editor Manuscript::Editor::entering(const Section& section) const {
  const auto is_seen = [&](Edit other) { return seen.contains(other.replica, other.time); };
  return {edit, seen, sees_all || std::all_of(section.latest_edits.begin(), section.latest_edits.end(), is_seen)};
}

std::size_t Manuscript::shown_in(const Section& section, const Editor& editor) const {
  if (editor.entering(section).sees_all) return section.unstruck;
  std::uint64_t progress = 0;
  for (const Edit& edit : section.latest_edits) progress += std::min(edit.time, editor.seen.latest_late(edit.replica));

  std::vector<Count>& counts = section.last_counts;
  auto last = std::find_if(counts.begin(), counts.end(),
                           [&](const Count& count) { return count.asker == editor.edit.replica; });
  if (last != counts.end() && last->early == editor.seen.early() && last->progress == progress) return last->shown;
  if (last == counts.end()) last = counts.insert(last, Count{});
  *last = {editor.edit.replica, editor.seen.early(), progress, 0};
  for (const std::uint32_t letter : section.letters) {
    last->shown += static_cast<std::size_t>(shows(editor.seen, letters_[letter]));
  }
  for (const Section& part : section.parts) last->shown += shown_in(part, editor);
  return last->shown;
}

void Manuscript::insert(Event event, std::size_t position, std::string_view text) {
  const Events past = event.past();
  const Editor editor{{static_cast<Tick>(event.time()), event.replica()}, Execution::identity(past)};
  std::vector<std::uint32_t> run;
  run.reserve(text.size());
  if (text.size() > letters_.capacity()) letters_.reserve(letters_.size() + text.size());
  while (!text.empty()) {
    const std::string_view point = take_code_point(text);
    run.push_back(static_cast<std::uint32_t>(letters_.size()));
    letters_.push_back({editor.edit, 0, static_cast<std::uint32_t>(point.size()), {}});
    point.copy(letters_.back().bytes.data(), point.size());
  }
  insert_in(whole_, editor, position, run);
  while (whole_.letters.size() >= 2 * kLettersOfNewPage || whole_.parts.size() >= 2 * kPartsOfNewSection) {
    Section outer;
    outer.parts.push_back(std::move(whole_));
    divide(outer, 0);
    whole_ = std::move(outer);
  }
}

// The run goes directly after the first `position` letters that are shown, or after all of them if there are fewer.
void Manuscript::insert_in(Section& section, const Editor& editor, std::size_t position,
                           std::span<const std::uint32_t> run) {
  if (section.parts.empty()) {
    auto place = section.letters.begin();
    if (editor.sees_all && section.unstruck == section.letters.size()) {
      place += static_cast<std::ptrdiff_t>(std::exchange(position, 0));
    }
    for (auto letter = place; letter != section.letters.end() && position > 0; ++letter) {
      if (!shows(editor.seen, letters_[*letter])) continue;
      place = letter + 1;
      --position;
    }
    section.letters.insert(place, run.begin(), run.end());
    return;
  }
  std::size_t chosen = 0;
  std::size_t position_there = 0;
  for (std::size_t part = 0; part < section.parts.size() && position > 0; ++part) {
    const std::size_t passed = std::min(position, shown_in(section.parts[part], editor));
    if (passed == 0) continue;
    chosen = part;
    position_there = passed;
    position -= passed;
  }
  Section& part = section.parts[chosen];
  insert_in(part, editor.entering(part), position_there, run);
  part.unstruck += run.size();
  part.note(editor.edit);
  divide(section, chosen);
}

void Manuscript::divide(Section& section, std::size_t part) const {
  Section& large = section.parts[part];
  const std::size_t count = large.letters.size() / kLettersOfNewPage + large.parts.size() / kPartsOfNewSection;
  if (count < 2) return;
  std::vector<Section> pieces;
  pieces.reserve(count);
  for (std::size_t piece = 0; piece < count; ++piece) {
    pieces.push_back({take_piece(large.letters, piece, count), take_piece(large.parts, piece, count)});
    sum_up(pieces.back());
  }
  const auto place = section.parts.erase(section.parts.begin() + static_cast<std::ptrdiff_t>(part));
  section.parts.insert(place, std::make_move_iterator(pieces.begin()), std::make_move_iterator(pieces.end()));
}

void Manuscript::sum_up(Section& section) const {
  for (const std::uint32_t number : section.letters) {
    const Written& letter = letters_[number];
    section.unstruck += static_cast<std::size_t>(letter.last_strike == 0);
    section.note(letter.insert);
    for (std::uint32_t place = letter.last_strike; place != 0; place = strikes_[place - 1].earlier) {
      section.note(strikes_[place - 1].erase);
    }
  }
  for (const Section& part : section.parts) {
    section.unstruck += part.unstruck;
    for (const Edit& edit : part.latest_edits) section.note(edit);
  }
}

void Manuscript::erase(Event event, std::size_t position, std::size_t count) {
  const Events past = event.past();
  erase_in(whole_, {{static_cast<Tick>(event.time()), event.replica()}, Execution::identity(past)}, position, count);
}

void Manuscript::erase_in(Section& section, const Editor& editor, std::size_t position, std::size_t& count) {
  const bool keeps_sums = &section != &whole_;
  for (auto number = section.letters.begin(); number != section.letters.end() && count > 0; ++number) {
    Written& letter = letters_[*number];
    if (!shows(editor.seen, letter)) continue;
    if (position > 0) {
      --position;
      continue;
    }
    if (keeps_sums && letter.last_strike == 0) --section.unstruck;
    strikes_.push_back({editor.edit, letter.last_strike});
    letter.last_strike = static_cast<std::uint32_t>(strikes_.size());
    --count;
  }
  for (auto part = section.parts.begin(); part != section.parts.end() && count > 0; ++part) {
    const std::size_t shown = shown_in(*part, editor);
    const std::size_t unstruck = part->unstruck;
    if (position < shown) erase_in(*part, editor.entering(*part), position, count);
    if (keeps_sums) section.unstruck -= unstruck - part->unstruck;
    position -= std::min(position, shown);
  }
  if (keeps_sums) section.note(editor.edit);
}

void Manuscript::for_each_letter(const Events& events, const std::function<void(const Letter&)>& visit) const {
  visit_letters(whole_, Execution::identity(events), visit);
}

void Manuscript::visit_letters(const Section& section, const Cut& cut,
                               const std::function<void(const Letter&)>& visit) const {
  for (const std::uint32_t number : section.letters) {
    const Written& letter = letters_[number];
    if (cut.contains(letter.insert.replica, letter.insert.time)) {
      visit({{letter.bytes.data(), letter.size}, letter.insert.time, shows(cut, letter)});
    }
  }
  for (const Section& part : section.parts) visit_letters(part, cut, visit);
}

}  // namespace mrdt::oracle::detail
