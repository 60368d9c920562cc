#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <set>
#include <utility>
#include <vector>

namespace mrdt::detail {

/// One state of a live object: the states that it is made from, and the step that leads from there. The object is
/// handed from parent to child. When an older state is needed again, its steps are replayed.
class AnyRecipe {
 public:
  /// The states that the step takes or reads.
  using Inputs = std::array<std::shared_ptr<AnyRecipe>, 3>;

  explicit AnyRecipe(Inputs inputs) : inputs_(std::move(inputs)) {}
  AnyRecipe(const AnyRecipe&) = delete;
  AnyRecipe& operator=(const AnyRecipe&) = delete;

  /// A long history would overflow the stack if each recipe destroyed its inputs itself.
  virtual ~AnyRecipe() {
    std::vector<std::shared_ptr<AnyRecipe>> unused;
    for (give_up_inputs(unused); !unused.empty();) {
      const std::shared_ptr<AnyRecipe> input = std::move(unused.back());
      unused.pop_back();
      if (input.use_count() == 1) input->give_up_inputs(unused);
    }
  }

 protected:
  [[nodiscard]] virtual bool is_made() const = 0;
  virtual void replay() = 0;

  /// Replays the missing ancestors in their first order. Each is then read before its child takes its object.
  void rebuild() {
    std::vector<AnyRecipe*> missing{this};
    std::set<AnyRecipe*> seen;
    for (std::size_t next = 0; next < missing.size(); ++next) {
      for (const std::shared_ptr<AnyRecipe>& input : missing[next]->inputs_) {
        if (input != nullptr && !input->is_made() && seen.insert(input.get()).second) missing.push_back(input.get());
      }
    }
    std::sort(missing.begin(), missing.end(),
              [](const AnyRecipe* one, const AnyRecipe* other) { return one->number_ < other->number_; });
    for (AnyRecipe* recipe : missing) {
      if (!recipe->is_made()) recipe->replay();
    }
  }

 private:
  void give_up_inputs(std::vector<std::shared_ptr<AnyRecipe>>& unused) {
    for (std::shared_ptr<AnyRecipe>& input : inputs_) {
      if (input != nullptr) unused.push_back(std::move(input));
    }
  }

  static inline std::atomic<std::uint64_t> recipes_made = 0;

  Inputs inputs_;
  std::uint64_t number_ = recipes_made++;
};

template <class Object>
class Recipe final : public AnyRecipe {
 public:
  using Ptr = std::shared_ptr<Recipe>;
  using Owner = std::unique_ptr<Object>;
  /// Changes the parent's object, which is null if there is no parent.
  using Step = std::function<void(Owner&)>;

  /// The step may also use two other states. `made` is its result, if that is known.
  Recipe(const Ptr& parent, Step step, Owner made = nullptr, std::shared_ptr<AnyRecipe> used = nullptr,
         std::shared_ptr<AnyRecipe> also_used = nullptr)
      : AnyRecipe({parent, std::move(used), std::move(also_used)}),
        parent_(parent.get()),
        step_(std::move(step)),
        object_(std::move(made)) {}

  /// It is valid until a child takes it.
  Object& object() {
    if (object_ == nullptr) rebuild();
    return *object_;
  }

  Owner take() {
    object();
    return std::move(object_);
  }

  /// For a step that changes two objects, and so makes this state on the way to another.
  void offer(Owner made) {
    if (object_ == nullptr) object_ = std::move(made);
  }

 private:
  [[nodiscard]] bool is_made() const override { return object_ != nullptr; }

  void replay() override {
    Owner object = parent_ == nullptr ? nullptr : parent_->take();
    step_(object);
    object_ = std::move(object);
  }

  Recipe* parent_;
  Step step_;
  Owner object_;
};

/// Takes a step that changes two objects, and gives `one` and `other` their next states. If it gives false, they stay
/// as they were.
template <class One, class Other, class Step>
bool advance_both(std::shared_ptr<Recipe<One>>& one, std::shared_ptr<Recipe<Other>>& other, Step step) {
  std::unique_ptr<One> first = one->take();
  std::unique_ptr<Other> second = other->take();
  if (!step(*first, *second)) return false;
  // A replay of either state makes both, and hands the spare one to its recipe if that is still wanted.
  const auto next = std::make_shared<std::pair<std::weak_ptr<Recipe<One>>, std::weak_ptr<Recipe<Other>>>>();
  const auto remake_first = [step, next, partner = other.get()](std::unique_ptr<One>& own) {
    std::unique_ptr<Other> spare = partner->take();
    step(*own, *spare);
    if (const auto recipe = next->second.lock()) recipe->offer(std::move(spare));
  };
  const auto remake_second = [step, next, partner = one.get()](std::unique_ptr<Other>& own) {
    std::unique_ptr<One> spare = partner->take();
    step(*spare, *own);
    if (const auto recipe = next->first.lock()) recipe->offer(std::move(spare));
  };
  const auto next_first = std::make_shared<Recipe<One>>(one, remake_first, std::move(first), other);
  next->second = other = std::make_shared<Recipe<Other>>(other, remake_second, std::move(second), one);
  next->first = one = next_first;
  return true;
}

}  // namespace mrdt::detail
