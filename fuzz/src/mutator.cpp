#include "mutator.hpp"

#include <algorithm>
#include <array>

#include "encoding/calls.hpp"
#include "literals.hpp"
#include "mrdt/detail/encoding.hpp"

namespace mrdt::detail {
namespace {

constexpr std::uint64_t kChoicesTriedToMutate = 16;
constexpr std::size_t kLongestMutatedText = 64;

auto place(EncodedSteps& steps, std::size_t position) { return steps.begin() + static_cast<std::ptrdiff_t>(position); }

EncodedSteps slice(EncodedSteps& steps, Random& random, std::size_t longest) {
  if (steps.empty()) return {};
  const std::size_t start = random.below(steps.size());
  return {place(steps, start), place(steps, std::min(steps.size(), start + random.between(1, longest)))};
}

void splice(EncodedSteps& steps, std::size_t position, const EncodedSteps& part) {
  steps.insert(place(steps, position), part.begin(), part.end());
}

class Mutation {
 public:
  Mutation(const Mutator& mutator, std::string_view input, std::uint64_t seed)
      : mutator_(mutator), random_(seed), steps_(read_steps(input)) {
    for (const EncodedStep& encoded : steps_) names_ = std::max({names_, encoded.branch + 1, encoded.source + 1});
  }

  std::string apply(std::size_t most) && {
    constexpr std::array kEdits{&Mutation::insert,
                                &Mutation::insert,
                                &Mutation::erase,
                                &Mutation::rewire,
                                &Mutation::move,
                                &Mutation::repeat,
                                &Mutation::reuse_value,
                                &Mutation::mutate_value,
                                &Mutation::try_compared_values,
                                &Mutation::add_generated,
                                &Mutation::repeat_concurrently};
    // The generator reaches most kinds of history sooner than a walk from the corpus does.
    if (steps_.empty() || random_.percent(30)) return write_steps(generated(mutator_.bounds.steps), most);
    // The cut comes first, so that it does not take the edit away again.
    steps_.resize(std::min(steps_.size(), mutator_.bounds.steps));
    (this->*random_.pick(kEdits))();
    return write_steps(steps_, most);
  }

 private:
  std::size_t any_position() { return random_.percent(30) ? steps_.size() : random_.below(steps_.size() + 1); }
  EncodedStep& any_step() { return steps_[random_.below(steps_.size())]; }
  Replica any_name() {
    return static_cast<Replica>(random_.below(names_ + static_cast<std::size_t>(random_.percent(15))) % kMaxBranches);
  }

  EncodedSteps generated(std::size_t most_steps) {
    Bounds bounds = mutator_.bounds;
    bounds.steps = most_steps;
    bounds.size = 100;
    EncodedSteps steps;
    for (const Step& step : generate(mutator_.vocabulary, bounds, random_.next())) {
      steps.push_back(encoded_step_of(step, mutator_.vocabulary, kChoicesTriedToMutate));
    }
    return steps;
  }

  void insert() {
    using Kind = Step::Kind;
    constexpr std::array kKinds{Kind::update, Kind::update, Kind::update, Kind::update, Kind::merge,
                                Kind::merge,  Kind::merge,  Kind::merge,  Kind::fork,   Kind::query};
    EncodedStep encoded = any_step();
    encoded.kind = random_.pick(kKinds);
    encoded.source = any_name();
    encoded.branch = encoded.makes_branch() ? names_ % Replica{kMaxBranches} : any_name();
    encoded.operation = random_.below(mutator_.vocabulary.shapes.size());
    if (!encoded.has_call()) {
      // For a subject that declares them, these choose a way to sync, a kind of upkeep, or the update to receive.
      const Replicas& replicas = mutator_.vocabulary.replicas;
      encoded.operation = replicas.has_identity ? random_.below(replicas.syncs.size() + replicas.upkeep.size() + 1) : 0;
      encoded.literals.clear();
      if (replicas.receives) encoded.literals.emplace_back(1, static_cast<char>(random_.next()));
    }
    splice(steps_, any_position(), {encoded});
  }

  void erase() {
    const std::size_t start = random_.below(steps_.size());
    const std::size_t count = random_.percent(70) ? 1 : random_.between(1, steps_.size() - start);
    steps_.erase(place(steps_, start), place(steps_, start + count));
  }

  void rewire() {
    EncodedStep& encoded = any_step();
    if (random_.percent(50)) {
      encoded.branch = any_name();
    } else if (encoded.has_call()) {
      encoded.operation = random_.below(mutator_.vocabulary.shapes.size());
    } else {
      encoded.source = std::exchange(encoded.branch, random_.percent(50) ? encoded.source : any_name());
    }
  }

  void move() {
    const auto from = place(steps_, random_.below(steps_.size()));
    const EncodedStep encoded = std::move(*from);
    steps_.erase(from);
    splice(steps_, any_position(), {encoded});
  }

  /// Large states need the same few steps many times, often with new values.
  void repeat() {
    const EncodedSteps part = slice(steps_, random_, random_.one_of({1, 2, 4, 8}));
    const bool renews = random_.percent(50);
    EncodedSteps copies;
    for (std::size_t left = random_.between(1, 1 + mutator_.bounds.steps / part.size()); left > 0; --left) {
      splice(copies, copies.size(), part);
    }
    for (EncodedStep& encoded : copies) {
      const Shape* shape = shape_of(encoded, mutator_.vocabulary);
      if (!renews || shape == nullptr || shape->parameters.empty()) continue;
      assign(encoded, *shape, shape->parameters.size() - 1, shape->parameters.back()->simple(random_.below(1000)));
    }
    splice(steps_, any_position(), copies);
  }

  /// Makes an update again on a new branch, and merges that. Two updates of one element that know nothing of each other
  /// are what a merge has to decide about, so the copy differs only in its last argument, if at all.
  void repeat_concurrently() {
    const std::size_t position = random_.below(steps_.size());
    EncodedStep copy = steps_[position];
    const Shape* shape = shape_of(copy, mutator_.vocabulary);
    if (shape == nullptr || !shape->is_update) return insert();
    const Replica original = std::exchange(copy.branch, names_ % Replica{kMaxBranches});
    if (!shape->parameters.empty() && random_.percent(80)) {
      const Domain& last = *shape->parameters.back();
      assign(copy, *shape, shape->parameters.size() - 1,
             random_.percent(70) ? compared_value(last) : last.simple(random_.below(4)));
    }
    splice(steps_, position + 1, {{Step::merge(original, copy.branch)}});
    splice(steps_, position + random_.below(2), {copy});
    splice(steps_, position, {{Step::fork(copy.branch, original)}});
  }

  void add_generated() {
    const EncodedSteps part = generated(mutator_.bounds.steps / 2);
    splice(steps_, random_.percent(50) ? steps_.size() : any_position(), part);
  }

  /// Gives each argument its literal, without changing any.
  static void spell_out(EncodedStep& encoded, const Shape& shape) {
    for (std::size_t i = encoded.literals.size(); i < shape.parameters.size(); ++i) {
      encoded.literals.push_back(shape.parameters[i]->encode(argument_of(encoded, shape, i), kOrdinals).value_or(""));
    }
  }

  static void assign(EncodedStep& encoded, const Shape& shape, std::size_t position, const Value& value) {
    spell_out(encoded, shape);
    if (auto literal = shape.parameters[position]->encode(value, kChoicesTriedToMutate)) {
      encoded.literals[position] = std::move(*literal);
    }
  }

  struct Argument {
    EncodedStep& encoded;
    const Shape& shape;
    std::size_t position;

    [[nodiscard]] const Domain& domain() const { return *shape.parameters[position]; }
  };

  std::optional<Argument> any_argument() {
    const std::size_t start = random_.below(steps_.size());
    for (std::size_t offset = 0; offset < steps_.size(); ++offset) {
      EncodedStep& encoded = steps_[(start + offset) % steps_.size()];
      const Shape* shape = shape_of(encoded, mutator_.vocabulary);
      if (shape != nullptr && !shape->parameters.empty()) {
        return Argument{encoded, *shape, random_.below(shape->parameters.size())};
      }
    }
    return std::nullopt;
  }

  void reuse_value() {
    const std::optional<Argument> to = any_argument();
    if (!to) return insert();
    const Argument from = *any_argument();
    const bool copies = to->domain().has_values_of(from.domain()) && random_.percent(60);
    assign(to->encoded, to->shape, to->position,
           copies                ? argument_of(from.encoded, from.shape, from.position)
           : random_.percent(50) ? to->domain().simple(random_.below(8))
                                 : to->domain().extreme(random_));
  }

  void mutate_value() {
    const std::optional<Argument> argument = any_argument();
    if (!argument) return rewire();
    spell_out(argument->encoded, argument->shape);
    std::string& literal = argument->encoded.literals[argument->position];
    const bool is_text = argument->domain().traits.type == Domain::Type::text || !argument->domain().parts().empty();
    const std::size_t size = std::max<std::size_t>(literal.size(), 1);
    literal.resize(std::max(size, is_text ? kLongestMutatedText : sizeof(std::uint64_t)));
    literal.resize(mutator_.mutate_bytes(reinterpret_cast<std::uint8_t*>(literal.data()), size, literal.size()));
  }

  Value compared_value(const Domain& domain) {
    if (domain.traits.type == Domain::Type::text) {
      if (const auto literal = compared_literal(random_); literal && random_.percent(50)) return Value::of(*literal);
      // Strings are only compared in full once their lengths agree.
      return Value::of(random_.percent(25) ? std::string(random_.between(2, 32), 'x')
                                           : compared_text(mutator_.mutate_bytes));
    }
    const std::optional<std::int64_t> constant = compared_constant(random_);
    if (!constant || domain.traits.type != Domain::Type::integer || domain.is(Domain::Role::offered)) {
      return domain.extreme(random_);
    }
    return Value::of(
        domain.traits.range.wrapped(static_cast<std::uint64_t>(*constant) + random_.one_of({0, 1, 1, 1, 2}) - 1));
  }

  /// Repeats a step with several values that the subject compared something with.
  void try_compared_values() {
    const std::optional<Argument> argument = any_argument();
    if (!argument) return erase();
    EncodedSteps copies(4, argument->encoded);
    for (EncodedStep& copy : copies) {
      assign(copy, argument->shape, argument->position, compared_value(argument->domain()));
    }
    splice(steps_, static_cast<std::size_t>(&argument->encoded - steps_.data()), copies);
  }

  const Mutator& mutator_;
  Random random_;
  EncodedSteps steps_;
  Replica names_ = 2;
};

}  // namespace

std::string Mutator::mutate(std::string_view input, std::size_t most, std::uint64_t seed) const {
  return Mutation(*this, input, seed).apply(most);
}

}  // namespace mrdt::detail
