#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <stdexcept>
#include "mrdt/concepts.hpp"
#include "mrdt/detail/recipe.hpp"

namespace mrdt {
namespace detail {

inline const Replication kOnlyForks{.forks = true};

template <class Driver>
constexpr const Replication& replication_of_driver() {
  if constexpr (requires { Driver::replication; }) {
    return Driver::replication;
  } else {
    return kOnlyForks;
  }
}

/// The server of a `Live` client, as a value.
template <class Driver>
struct LiveServer {
  using Object = typename decltype(Driver::server())::element_type;

  typename Recipe<Object>::Ptr recipe =
      std::make_shared<Recipe<Object>>(nullptr, [](std::unique_ptr<Object>& live) { live = Driver::server(); });

  [[nodiscard]] std::string show() const { return "?"; }
};

template <class Driver>
concept DrivesClient = requires {
  Driver::server();
};

}  // namespace detail

/// Makes a subject of a class that cannot be copied, and whose merge changes it. `Driver` is a struct with a
/// `Signature` and these static functions, here for a class `Doc`:
///
///   std::unique_ptr<Doc> create(Replica);
///   apply(Doc&, Update, Context);  query(Doc&, Query);  merge(Doc&, const Doc& from);
///
/// It may have a `replication`, and then `merge` may also take a `const Sync&`. These are optional too:
///
///   std::unique_ptr<Doc> fork(Doc&, Replica newcomer);  // by default, a new object merges the old one
///   void upkeep(std::unique_ptr<Doc>&, std::string_view name, Replica own);  // or return the new object
///   void receive(Doc&, const Doc& before, const Doc& after);
///   accepts(Doc&, Update), which may also take the Context;  broken_invariant(Doc&);  show(Doc&);
///
/// The driver of a client declares `exchanges`, and has these two in place of `merge` and `fork`:
///
///   std::unique_ptr<Server> server();  exchange(Doc&, Server&, const Sync&), which may return false for a conflict
///
/// Older states are rebuilt by replay, so the same calls must always give the same object.
template <class Driver>
class Live {
  using Owner = decltype(Driver::create(Replica{}));
  using Object = typename Owner::element_type;
  using Recipe = detail::Recipe<Object>;

 public:
  using Signature = typename Driver::Signature;
  using Server = std::conditional_t<detail::DrivesClient<Driver>, detail::LiveServer<Driver>, int>;
  /// Each object has its own replica, whatever the driver declares.
  using AlwaysForks = void;

  static constexpr const Replication& replication = detail::replication_of_driver<Driver>();

  template <class Update>
  requires requires(Object& live, const Update& update) { Driver::apply(live, update, Context{}); }
  auto apply(const Update& update, Context at) {
    const auto step = [update, at](Owner& live) { return Driver::apply(*live, update, at); };
    if constexpr (std::is_void_v<std::invoke_result_t<decltype(step), Owner&>>) {
      advance(step);
    } else {
      Owner live = recipe_->take();
      auto answer = step(live);
      recipe_ = std::make_shared<Recipe>(recipe_, step, std::move(live));
      return answer;
    }
  }

  template <class Query>
  requires requires(Object& live, const Query& asked) { Driver::query(live, asked); }
  [[nodiscard]] auto query(const Query& asked) const { return Driver::query(recipe_->object(), asked); }

  static Live create(Replica client) {
    Live started;
    started.recipe_ = created(started.replica_ = client);
    return started;
  }

  bool exchange(Server& server, const Sync& sync) requires detail::DrivesClient<Driver> {
    return detail::advance_both(recipe_, server.recipe, [sync](Object& client, auto& live_server) {
      if constexpr (std::is_void_v<decltype(Driver::exchange(client, live_server, sync))>) {
        Driver::exchange(client, live_server, sync);
        return true;
      } else {
        return Driver::exchange(client, live_server, sync);
      }
    });
  }

  static Live merge(Live ours, const Live& theirs, const Sync& sync) requires(!detail::DrivesClient<Driver>) {
    ours.advance([from = theirs.recipe_.get(), sync](Owner& live) { merge_into(*live, from->object(), sync); },
                 theirs.recipe_);
    return ours;
  }

  Live fork(Replica newcomer, Time clock = 0) requires(!detail::DrivesClient<Driver>) {
    Live child = *this;
    if constexpr (requires(Object & live) { Driver::fork(live, newcomer); }) {
      child.advance([newcomer](Owner& live) { live = Driver::fork(*live, newcomer); });
      advance([newcomer](Owner& live) { (void)Driver::fork(*live, newcomer); });
    } else {
      const Sync sync{newcomer, replica_, replication.syncs.empty() ? std::string_view() : replication.syncs.front(),
                      clock};
      child.recipe_ = created(newcomer);
      child = merge(child, *this, sync);
    }
    child.replica_ = newcomer;
    return child;
  }

  template <class D = Driver>
  requires requires(Owner& live, std::string_view name) { D::upkeep(live, name, Replica{}); }
  void upkeep(std::string_view name, Replica own) {
    advance([name, own](Owner& live) {
      if constexpr (std::same_as<decltype(D::upkeep(live, name, own)), Owner>) {
        if (Owner replacement = D::upkeep(live, name, own)) live = std::move(replacement);
      } else {
        D::upkeep(live, name, own);
      }
    });
  }

  template <class D = Driver>
  requires requires(Object& live) { D::receive(live, live, live); }
  void receive(const Live& before, const Live& after, Replica /*own*/) {
    const auto step = [older = before.recipe_.get(), newer = after.recipe_.get()](Owner& live) {
      // Rebuilding the newer state takes the older one's object, so that comes first.
      Object& newer_object = newer->object();
      D::receive(*live, older->object(), newer_object);
    };
    advance(step, before.recipe_, after.recipe_);
  }

  template <class Update>
  requires requires(Object& live, const Update& update) { Driver::accepts(live, update); }
  [[nodiscard]] bool accepts(const Update& update) const { return Driver::accepts(recipe_->object(), update); }

  template <class Update>
  requires requires(Object& live, const Update& update) { Driver::accepts(live, update, Context{}); }
  [[nodiscard]] bool accepts(const Update& update, Context at) const {
    return Driver::accepts(recipe_->object(), update, at);
  }

  template <class D = Driver>
  requires requires(Object& live) { D::broken_invariant(live); }
  [[nodiscard]] std::optional<std::string> broken_invariant() const { return D::broken_invariant(recipe_->object()); }

  template <class D = Driver>
  requires requires(Object& live) { D::show(live); }
  [[nodiscard]] auto show() const { return D::show(recipe_->object()); }

 private:
  static typename Recipe::Ptr created(Replica replica) {
    return std::make_shared<Recipe>(nullptr, [replica](Owner& live) { live = Driver::create(replica); });
  }

  static void merge_into(Object& live, Object& from, [[maybe_unused]] const Sync& sync) {
    if constexpr (requires { Driver::merge(live, from, sync); }) {
      Driver::merge(live, from, sync);
    } else {
      if (replication.syncs.size() > 1) {
        throw std::logic_error("a driver with several syncs needs a merge that takes a Sync");
      }
      Driver::merge(live, from);
    }
  }

  /// Takes the step at once, so that an exception belongs to this call.
  void advance(typename Recipe::Step step, typename Recipe::Ptr read = nullptr,
               typename Recipe::Ptr also_read = nullptr) {
    Owner live = recipe_->take();
    step(live);
    recipe_ =
        std::make_shared<Recipe>(recipe_, std::move(step), std::move(live), std::move(read), std::move(also_read));
  }

  typename Recipe::Ptr recipe_ = created(0);
  Replica replica_ = 0;
};

}  // namespace mrdt
