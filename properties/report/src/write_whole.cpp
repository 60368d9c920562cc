#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <random>

#include "destination.hpp"
#include "mrdt/detail/report/outputs.hpp"

namespace mrdt::detail {
namespace {

constexpr mode_t kModeOfNewFile = 0666;  // less the umask

std::error_code last_system_error() { return {errno, std::generic_category()}; }

/// While it lives, a signal that would end the process waits.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGXFSZ}) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() {
    // A write past `ulimit -f` both fails and raises this signal. The failure is reported, so the signal is dropped.
    sigset_t too_large;
    sigemptyset(&too_large);
    sigaddset(&too_large, SIGXFSZ);
    sigset_t pending;
    sigpending(&pending);
    if (int dropped = 0; sigismember(&pending, SIGXFSZ) == 1) sigwait(&too_large, &dropped);
    pthread_sigmask(SIG_SETMASK, &before_, nullptr);
  }

 private:
  sigset_t before_{};
};

std::error_code write_all(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(file, text.data(), text.size());
    if (written < 0 && errno != EINTR) return last_system_error();
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return {};
}

std::error_code write_and_close(int file, std::string_view text) {
  const std::error_code error = write_all(file, text);
  return close(file) != 0 && !error ? last_system_error() : error;
}

/// Only root may give a file away, and some file systems have no modes. The text is worth saving even then.
void copy_owner_and_mode(const struct stat& old, int file) {
  constexpr mode_t kPermissions = 07777;
  [[maybe_unused]] const bool has_group =
      fchown(file, old.st_uid, old.st_gid) == 0 || fchown(file, static_cast<uid_t>(-1), old.st_gid) == 0;
  fchmod(file, old.st_mode & kPermissions);
}

std::error_code replace_by_draft(const Destination& destination, std::string_view text) {
  const std::filesystem::path draft =
      destination.path.parent_path() / (".mrdt-" + std::to_string(std::random_device{}()));
  const SignalsHeld held;
  const int file = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                        destination.status ? S_IRUSR | S_IWUSR : kModeOfNewFile);
  if (file < 0) return last_system_error();
  if (destination.status) copy_owner_and_mode(*destination.status, file);
  std::error_code error = write_and_close(file, text);
  if (!error) std::filesystem::rename(draft, destination.path, error);
  if (error) unlink(draft.c_str());
  return error;
}

}  // namespace

std::error_code write_whole(const std::filesystem::path& path, const std::string& text) {
  const Destination destination(path);
  if (destination.is_special()) {
    const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    return file < 0 ? last_system_error() : write_and_close(file, text);
  }
  // With `--save /dev/stdout > log`, the text must follow what has been printed, and not replace the log.
  if (destination.descriptor) return write_all(*destination.descriptor, text);
  if (std::error_code ignored; std::filesystem::is_symlink(destination.path, ignored)) {
    return std::make_error_code(std::errc::too_many_symbolic_link_levels);
  }
  return replace_by_draft(destination, text);
}

}  // namespace mrdt::detail
