#include "mrdt/detail/run/executor.hpp"

#include <cxxabi.h>
#include <sys/resource.h>

namespace mrdt::detail {
namespace {

/// Whether the process has a cap on its memory, and has come near it. Any allocation may fail then, so a failed one is
/// no evidence against the subject. One absurd request leaves the peak low, and is still the subject's crash.
bool has_neared_memory_cap() {
  constexpr rlim_t kBytesOfKilobyte = 1024;
  constexpr rlim_t kCapOverPeak = 8;  // reserved addresses count towards the cap, but not towards the peak
  rlimit addresses{};
  rlimit data{};
  rusage usage{};
  return getrlimit(RLIMIT_AS, &addresses) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
         getrusage(RUSAGE_SELF, &usage) == 0 &&
         static_cast<rlim_t>(usage.ru_maxrss) * kBytesOfKilobyte >=
             std::min(addresses.rlim_cur, data.rlim_cur) / kCapOverPeak;
}

}  // namespace

std::string current_exception_text() {
  try {
    throw;
  } catch (const std::exception& exception) {
    const std::string message = exception.what();
    return type_name(typeid(exception)) + (message.empty() ? "" : ": " + message);
  } catch (const std::string& text) {
    return text;
  } catch (const char* text) {
    return text == nullptr ? "a null pointer" : text;
  } catch (...) {
    const std::type_info* type = abi::__cxa_current_exception_type();
    return (type == nullptr ? "something that" : type_name(*type) + ", which") + " is not a std::exception";
  }
}

void Executor::rethrow_as_crash() {
  try {
    throw;
  } catch (const Crash&) {
    throw;
  } catch (const Unusable&) {
    throw;
  } catch (const OutOfTime&) {
    throw;
  } catch (const std::bad_alloc&) {
    if (!has_neared_memory_cap()) throw Crash{"threw " + current_exception_text()};
    throw Unusable(
        "out of memory, so there is no verdict: raise the cap on memory (ulimit -v), or use a smaller input");
  } catch (...) {
    throw Crash{"threw " + current_exception_text()};
  }
}

std::vector<Value> Drain::rest() {
  std::vector<Value> answers;
  while (has_next()) answers.push_back(next());
  return answers;
}

}  // namespace mrdt::detail
