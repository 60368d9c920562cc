#include "mrdt/detail/report/progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

using namespace std::chrono_literals;

constexpr auto kClearLine = "\r\x1b[K";

std::string whole(double number) { return grouped(static_cast<std::uint64_t>(std::round(std::min(number, 1e18)))); }

std::string duration_text(double seconds) {
  if (seconds < 120) return whole(std::ceil(seconds)) + " s";
  return seconds < 7200 ? whole(seconds / 60) + " min" : whole(seconds / 3600) + " h";
}

std::string progress_text(const Progress& progress) {
  const double rate = static_cast<double>(progress.histories) / std::max(progress.seconds, 1e-6);
  return (progress.model ? std::string(name(*progress.model)) + ", " : "") + progress.stage + ": " +
         counted(progress.histories, "history", "histories") + ", " + whole(rate) + "/s, about " +
         duration_text(progress.seconds_left) + " left in this stage";
}

}  // namespace

ProgressLine::ProgressLine(std::ostream& stream, std::string advice)
    : stream_(stream),
      advice_(std::move(advice)),
      is_terminal_(&stream == &std::cerr && isatty(STDERR_FILENO) == 1),
      interval_(is_terminal_ ? 250ms : 2s),
      due_(Clock::now() + interval_) {}

ProgressLine::~ProgressLine() {
  if (line_is_open_) stream_ << kClearLine << std::flush;
}

void ProgressLine::show(const Progress& progress) {
  if (Clock::now() < due_) return;
  if (progress.wider_model_failed && !std::exchange(told_of_failure_, true)) {
    stream_ << (is_terminal_ ? kClearLine : "") << "A failure was found. " << advice_ << '\n';
  }
  show(progress_text(progress));
}

void ProgressLine::show(const std::string& text) {
  const Clock::time_point now = Clock::now();
  if (now < due_) return;
  stream_ << (is_terminal_ ? kClearLine : "") << text << (is_terminal_ ? "" : "\n") << std::flush;
  line_is_open_ = is_terminal_;
  if (!is_terminal_) interval_ = std::min<Clock::duration>(interval_ * 3 / 2, 1min);
  due_ = now + interval_;
}

}  // namespace mrdt::detail
