#pragma once

// What an encoded step's operation and literals mean in a vocabulary.

#include <cstdint>

#include "encoding/tokens.hpp"

namespace mrdt::detail {

/// Null for a fork or a merge, and if the vocabulary has no operation of the step's kind.
const Shape* shape_of(const EncodedStep& encoded, const Vocabulary& vocabulary);
Value argument_of(const EncodedStep& encoded, const Shape& shape, std::size_t position);

/// Which of so many updates a receive names. Without a literal, it is the latest.
std::size_t received_time(const EncodedStep& encoded, std::size_t updates);

/// An argument that has no literal among so many choices gets some other value of its domain.
EncodedStep encoded_step_of(const Step& step, const Vocabulary& vocabulary, std::uint64_t choices);

/// The literal after those of the arguments, or 0 if there is none.
Time clock_in(const EncodedStep& encoded, std::size_t arguments);

}  // namespace mrdt::detail
