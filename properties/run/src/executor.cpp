#include "mrdt/detail/run/executor.hpp"

#include <cxxabi.h>

namespace mrdt::detail {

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
  } catch (...) {
    throw Crash{"threw " + current_exception_text()};
  }
}

void Executor::preview(const std::function<void()>& run, bool calls_depend_on_answers) {
  if (trial) return trial(run, afresh_);
  if (!calls_depend_on_answers && !target_.vocabulary().asks_state) announce(run, false);
}

void Executor::announce(const std::function<void()>& run, bool are_certain) {
  if (!target_.subject->looks_ahead) return;
  const auto end_dry_run = [](bool* flag) { *flag = false; };
  const std::unique_ptr<bool, decltype(end_dry_run)> dry_run(&is_dry_run_);
  is_dry_run_ = true;
  states_->look_ahead(run, are_certain);
}

std::vector<Value> Drain::rest() {
  std::vector<Value> answers;
  while (has_next()) answers.push_back(next());
  return answers;
}

}  // namespace mrdt::detail
