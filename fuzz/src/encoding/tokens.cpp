#include "encoding/tokens.hpp"

namespace mrdt::detail {
namespace {

// The first byte of each kind of token. Heads start a step, and the others add to the one before them.
constexpr std::size_t kMerge = 0x80;
constexpr std::size_t kFork = 0xC0;
constexpr std::size_t kQuery = 0xD0;
constexpr std::size_t kLiteral = 0xE0;
constexpr std::size_t kChunk = 0xF1;
constexpr std::size_t kLaterBranch = 0xF2;
constexpr std::size_t kLaterSource = 0xF7;
constexpr std::size_t kLaterOperation = 0xFC;

constexpr Replica kNamesInHead = 4;
// No token is longer, so one changed byte cannot swallow the rest of the input.
constexpr std::size_t kChunkBytes = 16;

std::size_t operations_in_head(Step::Kind kind) { return kind == Step::Kind::update ? 8 : 4; }

EncodedStep read_head(std::size_t byte) {
  const auto branch = static_cast<Replica>(byte % kNamesInHead);
  const std::size_t rest = byte / kNamesInHead;
  if (byte < kMerge) return {{Move::Kind::update, branch}, rest % 8, rest / 8};
  if (byte >= kQuery) return {{Move::Kind::query, branch}, rest % 4};
  const auto source = static_cast<Replica>(rest % kNamesInHead);
  return byte < kFork ? EncodedStep{{Move::Kind::merge, branch, source}, rest / kNamesInHead % 4}
                      : EncodedStep{{Move::Kind::fork, branch, source}};
}

std::size_t head_of(const EncodedStep& encoded) {
  const std::size_t branch = encoded.branch % kNamesInHead;
  const std::size_t source = encoded.source % kNamesInHead;
  switch (encoded.kind) {
    case Move::Kind::update:
      return branch + encoded.operation % 8 * 4 + encoded.ordinal % kOrdinals * 32;
    case Move::Kind::query:
      return kQuery + branch + encoded.operation % 4 * 4;
    case Move::Kind::merge:
    case Move::Kind::upkeep:  // these three are encoded as merges
    case Move::Kind::exchange:
    case Move::Kind::receive:
      return kMerge + branch + source * 4 + encoded.operation % 4 * 16;
    case Move::Kind::fork:
      break;
  }
  return kFork + branch + source * 4;
}

void read_modifier(std::size_t byte, EncodedStep& encoded) {
  if (byte < kLaterSource) {
    encoded.branch = (encoded.branch + kNamesInHead) % Replica{kMaxBranches};
  } else if (byte < kLaterOperation) {
    if (!encoded.has_call()) encoded.source = (encoded.source + kNamesInHead) % Replica{kMaxBranches};
  } else if (!encoded.makes_branch()) {
    encoded.operation += operations_in_head(encoded.kind);
  }
}

void write_step(const EncodedStep& encoded, std::string& bytes) {
  const auto put = [&](std::size_t byte, std::size_t times = 1) { bytes.append(times, static_cast<char>(byte)); };
  put(head_of(encoded));
  put(kLaterBranch, encoded.branch / kNamesInHead);
  if (!encoded.has_call()) put(kLaterSource, encoded.source / kNamesInHead);
  if (encoded.makes_branch()) return;
  put(kLaterOperation, encoded.operation / operations_in_head(encoded.kind));
  for (std::string_view literal : encoded.literals) {
    for (; literal.size() > kChunkBytes; literal.remove_prefix(kChunkBytes)) {
      put(kChunk);
      bytes += literal.substr(0, kChunkBytes);
    }
    put(kLiteral + literal.size());
    bytes += literal;
  }
}

}  // namespace

EncodedSteps read_steps(std::string_view bytes) {
  // A history takes only the first few hundred steps, and each byte of a huge input could be one.
  constexpr std::size_t kMostStepsRead = std::size_t{1} << 18U;
  EncodedSteps steps;
  bool in_literal = false;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t byte = static_cast<unsigned char>(bytes[at++]);
    if (byte < kLiteral) {
      if (steps.size() == kMostStepsRead) break;
      steps.push_back(read_head(byte));
    } else if (byte <= kChunk) {
      const std::string_view content = bytes.substr(at, byte == kChunk ? kChunkBytes : byte - kLiteral);
      at += content.size();
      if (steps.empty() || steps.back().makes_branch()) continue;
      if (!in_literal) steps.back().literals.emplace_back();
      steps.back().literals.back() += content;
    } else if (!steps.empty()) {
      read_modifier(byte, steps.back());
    }
    in_literal = byte == kChunk;
  }
  return steps;
}

std::string write_steps(const EncodedSteps& steps, std::size_t most_bytes) {
  std::string bytes;
  for (const EncodedStep& encoded : steps) {
    const std::size_t before = bytes.size();
    write_step(encoded, bytes);
    if (bytes.size() > most_bytes) return bytes.substr(0, before);
  }
  return bytes;
}

}  // namespace mrdt::detail
