#pragma once

// What the fuzzers of our own parsers demand. Each function gives what is wrong, or nothing.

#include <string>
#include <string_view>

#include "mrdt/detail/history/history.hpp"

namespace mrdt::detail {

/// Operations with every type and domain of argument.
const Vocabulary& every_kind_of_argument();

/// A history is one that the runner may be given, and it prints as text that reads back as itself.
std::string fault_in(const History& history, const Vocabulary& vocabulary);
/// Text is refused in one printable line that names the file, or else gives such a history.
std::string fault_in_reading_text(std::string_view text, const Vocabulary& vocabulary);
/// Bytes give such a history, whose encoding decodes to it again.
std::string fault_in_reading_bytes(std::string_view bytes, const Vocabulary& vocabulary);
/// An adapter's line is refused in one printable line, or else its value and its operations can be written and read
/// back.
std::string fault_in_reading_reply(std::string_view line);

/// Ends the program as a fuzzer's finding, unless the fault is empty.
void abort_on(const std::string& fault);

}  // namespace mrdt::detail
