#pragma once

// The test that an author would write without this project's checker: rc::state commands on a model of event sets.
// It borrows the store, so that only the checking differs. No command is generated in vain or fails a precondition.

#include <rapidcheck.h>
#include <rapidcheck/state.h>

#include <memory>
#include <vector>

#include "rc_state_models.hpp"

namespace mrdt::bench {

/// The size and the mix of one history.
struct Profile {
  std::size_t steps = 0;
  std::size_t branches = 1;
  std::size_t merges = 0;
  std::size_t inserts = 0;
  Probing probing;
};

template <class TypeModel, class Set>
class RcStateHarness {
 public:
  using Sut = Store<typename TypeModel::Type>;

  struct Model {
    Profile profile;
    std::vector<Event<Set>> events = {};
    std::vector<Set> heads = std::vector<Set>(1);
  };

  /// Generates and runs one history, and gives its length. That is for rc::state to draw, from 1 to `size` + 1.
  static std::size_t run(const Profile& profile, const rc::Random& random, int size) {
    const Model initial{profile};
    const auto commands = rc::state::gen::commands(initial, &next_command)(random, size).value();
    Sut store;
    rc::state::runAll(commands, initial, store);
    const bool probed_in_part =
        profile.probing.elements >= profile.probing.most || profile.steps >= profile.probing.most;
    if (probed_in_part && TypeModel::kHasRemoval) check_final_heads(commands, initial, store);
    return commands.size();
  }

 private:
  using Command = rc::state::Command<Model, Sut>;

  struct Fork : Command {
    explicit Fork(Replica from) : source(from) {}
    void apply(Model& model) const override { model.heads.push_back(model.heads[source]); }
    void run(const Model& /*model*/, Sut& store) const override { store.fork(source); }

    Replica source;
  };

  struct Update : Command {
    Update(Replica on, bool is_insert, std::int64_t argument) : branch(on), inserts(is_insert), value(argument) {}

    void apply(Model& model) const override {
      Event<Set> event{inserts, value, model.heads[branch]};
      TypeModel::complete(event, model.events);
      model.heads[branch].insert(model.events.size());
      model.events.push_back(std::move(event));
    }

    void run(const Model& before, Sut& store) const override {
      const Model after = this->nextState(before);
      TypeModel::update(store, branch, after.events);
      TypeModel::check(store.state(branch), TypeModel::expected(after.events, after.heads[branch]),
                       after.profile.probing);
    }

    Replica branch;
    bool inserts;
    std::int64_t value;
  };

  struct Merge : Command {
    Merge(Replica ours, Replica theirs) : into(ours), from(theirs) {}
    void apply(Model& model) const override { model.heads[into].unite(model.heads[from]); }

    void run(const Model& before, Sut& store) const override {
      Set seen = before.heads[into];
      seen.unite(before.heads[from]);
      const auto expected = TypeModel::expected(before.events, seen);
      const auto swapped = TypeModel::Type::merge(store.base(into, from), store.state(from), store.state(into));
      store.merge(into, from);
      TypeModel::check(store.state(into), expected, before.profile.probing);
      TypeModel::check(swapped, expected, before.profile.probing);
    }

    Replica into;
    Replica from;
  };

  static std::size_t below(std::size_t bound) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::size_t>(0, bound));
  }

  static rc::Gen<std::shared_ptr<const Command>> next_command(const Model& model) {
    return rc::gen::exec([profile = model.profile, branches = model.heads.size()]() -> std::shared_ptr<const Command> {
      const std::size_t kind = below(profile.steps);
      const auto branch = static_cast<Replica>(below(branches));
      if (branches < profile.branches && 3 * kind < profile.steps) return std::make_shared<Fork>(branch);
      if (branches > 1 && kind + profile.merges >= profile.steps) {
        return std::make_shared<Merge>(branch, static_cast<Replica>((branch + 1 + below(branches - 1)) % branches));
      }
      if (!TypeModel::kHasRemoval) return std::make_shared<Update>(branch, true, 0);
      const auto value = static_cast<std::int64_t>(below(std::max<std::size_t>(profile.probing.elements, 1)));
      return std::make_shared<Update>(branch, kind < profile.inserts, value);
    });
  }

  static void check_final_heads(const rc::state::Commands<Command>& commands, Model model, const Sut& store) {
    rc::state::applyAll(commands, model);
    for (Replica branch = 0; branch < model.heads.size(); ++branch) {
      TypeModel::check(store.state(branch), TypeModel::expected(model.events, model.heads[branch]),
                       {model.events.size() + 1, model.profile.probing.elements});
    }
  }
};

}  // namespace mrdt::bench
