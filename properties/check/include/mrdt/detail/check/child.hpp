#pragma once

// Pipes to a child process, and messages about how it ended.

#include <cstddef>
#include <string>

#include <unistd.h>
#include <utility>

namespace mrdt::detail {

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

/// Neither end survives an `exec`. Throws `Unusable` if there are no descriptors left.
struct Pipe {
  Pipe();

  Descriptor reading;
  Descriptor writing;
};

/// Makes reads and writes return at once.
void never_block(const Descriptor& descriptor);
/// Appends what can be read now, up to about a megabyte. False at the end of the stream.
bool read_available(const Descriptor& descriptor, std::string& into);
/// Keeps the last lines of a log, few enough to show.
void keep_tail(std::string& log);
/// `did not answer within 10 s`.
std::string hang_text(double seconds);
/// For a status of `waitpid`: `exited with status 1`, `was killed by signal 11 (Segmentation fault)`.
std::string ending_text(int status);

}  // namespace mrdt::detail
