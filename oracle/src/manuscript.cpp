#include "mrdt/oracle/detail/manuscript.hpp"

#include <algorithm>

#include "mrdt/oracle/detail/execution.hpp"

namespace mrdt::oracle::detail {
namespace {

constexpr std::size_t kLettersOfNewPage = 128;

}  // namespace

std::vector<std::string_view> code_points_of(std::string_view text) {
  std::vector<std::string_view> points;
  while (!text.empty()) {
    std::size_t size = 1;
    while (size < std::min<std::size_t>(text.size(), 4) && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) {
      ++size;
    }
    points.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return points;
}

bool Manuscript::shows(const Cut& cut, const Written& letter) const {
  for (std::uint32_t place = letter.last_strike; place != 0; place = strikes_[place - 1].earlier) {
    if (cut.contains(strikes_[place - 1].replica, strikes_[place - 1].time)) return false;
  }
  return cut.contains(letter.replica, letter.time);
}

std::size_t Manuscript::shown_on(const Page& page, const Cut& cut, Replica asker) const {
  if (cut.includes(page.edits)) return page.unstruck;
  if (asker >= page.last_counts.size()) page.last_counts.resize(std::size_t{asker} + 1);
  Count& last = page.last_counts[asker];
  Cut seen = page.edits;
  seen.intersect(cut);
  if (seen == last.edits) return last.shown;
  last.edits = seen;
  return last.shown = static_cast<std::size_t>(std::count_if(
             page.letters.begin(), page.letters.end(), [&](const Written& letter) { return shows(cut, letter); }));
}

Manuscript::Place Manuscript::after(std::size_t count, const Cut& cut, Replica asker) const {
  Place place;
  std::size_t wanted_there = 0;
  for (std::size_t page = 0; page < pages_.size() && count > 0; ++page) {
    const std::size_t passed = std::min(count, shown_on(pages_[page], cut, asker));
    if (passed == 0) continue;
    place.page = page;
    wanted_there = passed;
    count -= passed;
  }
  for (; wanted_there > 0; ++place.offset) {
    wanted_there -= static_cast<std::size_t>(shows(cut, pages_[place.page].letters[place.offset]));
  }
  return place;
}

void Manuscript::insert(Event event, std::size_t position, std::string_view text) {
  const auto time = static_cast<Tick>(event.time());
  std::vector<Written> run;
  for (const std::string_view point : code_points_of(text)) {
    run.push_back({time, event.replica(), 0, static_cast<std::uint32_t>(point.size()), {}});
    point.copy(run.back().bytes.data(), point.size());
  }
  if (pages_.empty()) pages_.emplace_back();
  const Place place = after(position, Execution::identity(event.past()), event.replica());
  Page& page = pages_[place.page];
  page.letters.insert(page.letters.begin() + static_cast<std::ptrdiff_t>(place.offset), run.begin(), run.end());
  page.unstruck += run.size();
  page.edits.add(event.replica(), time);
  if (page.letters.size() >= 2 * kLettersOfNewPage) split(place.page);
}

void Manuscript::split(std::size_t page) {
  const Page whole = pages_[page];
  std::vector<Page> parts((whole.letters.size() + kLettersOfNewPage - 1) / kLettersOfNewPage, Page{{}, 0, whole.edits});
  for (std::size_t offset = 0; offset < whole.letters.size(); ++offset) {
    Page& part = parts[offset / kLettersOfNewPage];
    part.letters.push_back(whole.letters[offset]);
    part.unstruck += static_cast<std::size_t>(whole.letters[offset].last_strike == 0);
  }
  pages_.insert(pages_.erase(pages_.begin() + static_cast<std::ptrdiff_t>(page)), parts.begin(), parts.end());
}

void Manuscript::erase(Event event, std::size_t position, std::size_t count) {
  const Events past = event.past();
  const Cut& seen = Execution::identity(past);
  const auto time = static_cast<Tick>(event.time());
  for (Place place = after(position, seen, event.replica()); place.page < pages_.size() && count > 0;
       place = {place.page + 1, 0}) {
    Page& page = pages_[place.page];
    for (; place.offset < page.letters.size() && count > 0; ++place.offset) {
      Written& letter = page.letters[place.offset];
      if (!shows(seen, letter)) continue;
      page.unstruck -= static_cast<std::size_t>(letter.last_strike == 0);
      page.edits.add(event.replica(), time);
      strikes_.push_back({time, event.replica(), letter.last_strike});
      letter.last_strike = static_cast<std::uint32_t>(strikes_.size());
      --count;
    }
  }
}

void Manuscript::for_each_letter(const Events& events, const std::function<void(const Letter&)>& visit) const {
  const Cut& cut = Execution::identity(events);
  for (const Page& page : pages_) {
    for (const Written& letter : page.letters) {
      if (cut.contains(letter.replica, letter.time)) {
        visit({{letter.bytes.data(), letter.size}, letter.time, shows(cut, letter)});
      }
    }
  }
}

}  // namespace mrdt::oracle::detail
