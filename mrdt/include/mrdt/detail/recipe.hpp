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

/// One state of a live object: its parent state, and the step that leads from there. The object is handed from parent
/// to child. When an older state is needed again, its steps are replayed.
template <class Object>
class Recipe {
 public:
  using Ptr = std::shared_ptr<Recipe>;
  using Owner = std::unique_ptr<Object>;
  /// Changes the parent's object, which is null if there is no parent. It may read the states of other replicas.
  using Step = std::function<void(Owner&)>;

  /// `inputs` has the parent, and then the states that the step reads. `made` is the step's result, if it is known.
  Recipe(std::array<Ptr, 3> inputs, Step step, Owner made = nullptr)
      : inputs_(std::move(inputs)), step_(std::move(step)), object_(std::move(made)) {}
  Recipe(const Recipe&) = delete;
  Recipe& operator=(const Recipe&) = delete;

  /// A long history would overflow the stack if each recipe destroyed its inputs itself.
  ~Recipe() {
    std::vector<Ptr> unused;
    for (give_up_inputs(unused); !unused.empty();) {
      const Ptr input = std::move(unused.back());
      unused.pop_back();
      if (input.use_count() == 1) input->give_up_inputs(unused);
    }
  }

  /// It is valid until a child takes it.
  Object& object() {
    if (object_ == nullptr) rebuild();
    return *object_;
  }

  Owner take() {
    object();
    return std::move(object_);
  }

 private:
  void give_up_inputs(std::vector<Ptr>& unused) {
    for (Ptr& input : inputs_) {
      if (input != nullptr) unused.push_back(std::move(input));
    }
  }

  /// Replays the missing ancestors in their first order. Each is then read before its child takes its object.
  void rebuild() {
    std::vector<Recipe*> missing{this};
    std::set<Recipe*> seen;
    for (std::size_t next = 0; next < missing.size(); ++next) {
      for (const Ptr& input : missing[next]->inputs_) {
        if (input != nullptr && input->object_ == nullptr && seen.insert(input.get()).second) {
          missing.push_back(input.get());
        }
      }
    }
    std::sort(missing.begin(), missing.end(),
              [](const Recipe* one, const Recipe* other) { return one->number_ < other->number_; });
    for (Recipe* recipe : missing) {
      if (recipe->object_ != nullptr) continue;
      Owner object = recipe->inputs_[0] == nullptr ? nullptr : recipe->inputs_[0]->take();
      recipe->step_(object);
      recipe->object_ = std::move(object);
    }
  }

  static inline std::atomic<std::uint64_t> recipes_made = 0;

  std::array<Ptr, 3> inputs_;
  Step step_;
  Owner object_;
  std::uint64_t number_ = recipes_made++;
};

}  // namespace mrdt::detail
