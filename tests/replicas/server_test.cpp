// Clients of a server, wall clocks and restarts, as C++ types.

#include "mrdt/check.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/history/history_file.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/pages.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/live.hpp"
#include "mrdt/oracle/counter.hpp"
#include "mrdt/oracle/keeps_edits.hpp"
#include "mrdt/oracle/list.hpp"
#include "mrdt/types.hpp"
#include "support/support.hpp"

namespace mrdt::detail::servers {

using testing::HasSubstr;
using Write = reg::Write<std::int64_t>;

const Settings kBrief{.histories = 300, .steps = 16};

std::string failing_steps(const Report& report) { return support::steps_of(support::failure_of(report).history); }

template <bool HasServer>
struct OursWins {
  using Signature = reg::Signature<std::int64_t>;
  static inline const Replication replication{.server = HasServer};
  std::optional<std::int64_t> value;
  Time written_at = 0;

  void apply(Write write, Context at) { *this = {write.value, at.time}; }
  [[nodiscard]] std::optional<std::int64_t> query(reg::Read) const { return value; }
  static OursWins merge(const OursWins& base, const OursWins& ours, const OursWins& theirs) {
    return ours.written_at == base.written_at ? theirs : ours;
  }
};

TEST(Server, MakesOursWinsSoundAndIsNamedWhereItWould) {
  const Report behind_server = check<OursWins<true>, oracle::KeepsEdits>(kBrief);
  EXPECT_TRUE(behind_server.holds()) << behind_server.text;
  EXPECT_THAT((check<OursWins<false>>(kBrief).text), HasSubstr("declare `server: true`"));
  const Target lossy{support::target("faulty/max-of-sides").subject, nullptr, OwnRule::keeps_edits};
  EXPECT_THAT(check(lossy, kBrief).text, testing::AllOf(HasSubstr("fails"), testing::Not(HasSubstr("server"))));
}

/// Its merge is right only if the base is the state that the client last had from the server.
struct Sum {
  using Signature = counter::Signature;
  static inline const Replication replication{.server = true};
  std::int64_t count = 0;

  void apply(counter::Inc, Context) { ++count; }
  [[nodiscard]] std::int64_t query(counter::Read) const { return count; }
  static Sum merge(Sum base, Sum ours, Sum theirs) { return {ours.count + theirs.count - base.count}; }
};

TEST(Server, GivesAMergeTheLastSyncedStateAsItsBase) {
  EXPECT_TRUE((check<Sum, oracle::Counter>(kBrief).holds()));
  EXPECT_TRUE((replay_text(bind<Sum, oracle::Counter>().target(),
                           "a inc\nb inc\nb sync\na pull\na read -> 2\nb pull\nb read -> 1")
                   .holds()));
}

/// A server that turns down a client that is behind. Its client and its server cannot be copied.
template <bool LosesOutbox>
struct LogDriver {
  struct Client {
    std::unique_ptr<std::int64_t> pulled = std::make_unique<std::int64_t>();
    std::int64_t outbox = 0;
  };
  using Signature = counter::Signature;
  static inline const Replication replication{.exchanges = {{"push", Direction::up}, {"pull", Direction::down}}};

  static auto create(Replica /*client*/) { return std::make_unique<Client>(); }
  static auto server() { return std::make_unique<std::int64_t>(); }
  static void apply(Client& client, counter::Inc, Context) { ++client.outbox; }
  static std::int64_t query(const Client& client, counter::Read) { return *client.pulled + client.outbox; }
  static bool exchange(Client& client, std::int64_t& total, const Sync& sync) {
    const bool is_behind = *client.pulled != total;
    if (sync.via == "push" && is_behind) return false;
    if (sync.via == "push") total += std::exchange(client.outbox, 0);
    if (LosesOutbox && is_behind) client.outbox = 0;
    *client.pulled = total;
    return true;
  }
};

TEST(Server, RebuildsALiveClientAndItsServer) {
  const Report sound = check<Live<LogDriver<false>>, oracle::Counter>(kBrief);
  EXPECT_TRUE(sound.holds()) << sound.text;
  EXPECT_THAT(sound.text, testing::ContainsRegex("conflicts +[1-9]"));
  EXPECT_EQ(support::failure_of(check<Live<LogDriver<true>>, oracle::Counter>(kBrief)).length, 4U);
  EXPECT_FALSE((replay_text(bind<Live<LogDriver<false>>>().target(), "a inc\na push -> conflict").holds()));
}

/// Its server turns down an upload that it has taken before. Only a `pull` tells the client so.
template <bool CanPull>
struct TurnsDownRetries {
  using Signature = counter::Signature;
  using Server = std::set<Time>;
  static inline const Replication replication{
      .exchanges = {{"sync"}, {"unheard", Direction::up}, {"pull", CanPull ? Direction::down : Direction::both}}};
  std::set<Time> known;
  std::set<Time> outbox;

  void apply(counter::Inc, Context at) { known.insert(*outbox.insert(at.time).first); }
  [[nodiscard]] std::int64_t query(counter::Read) const { return std::ssize(known); }
  bool exchange(Server& server, const Sync& sync) {
    for (const Time id : CanPull&& sync.via == "pull" ? std::set<Time>{} : outbox) {
      if (!server.insert(id).second) return false;
    }
    if (sync.via == "unheard") return true;
    std::erase_if(outbox, [&](Time id) { return server.contains(id); });
    known.insert(server.begin(), server.end());
    return true;
  }
};

TEST(Server, MayTurnDownAClientButNotForGood) {
  EXPECT_TRUE((check<TurnsDownRetries<true>, oracle::Counter>(kBrief).holds()));
  EXPECT_EQ(failing_steps(check<TurnsDownRetries<false>, oracle::Counter>(kBrief)), "a inc; a unheard; a sync");
}

TEST(Server, ALiveClientCanGoBackToAnyEarlierPair) {
  using Client = Live<LogDriver<false>>;
  std::vector<std::pair<Client, Client::Server>> pairs(1);
  for (Time time = 1; time <= 5; ++time) {
    auto [client, server] = pairs.back();
    client.apply(counter::Inc{}, {time});
    ASSERT_TRUE(client.exchange(server, {.via = "push"}));
    pairs.emplace_back(client, server);
  }
  for (const std::size_t pushes : {2U, 5U, 0U, 3U, 1U}) {
    Client newcomer = Client::create(1);
    Client::Server server = pairs[pushes].second;
    newcomer.exchange(server, {.via = "pull"});
    EXPECT_EQ(newcomer.query(counter::Read{}), pushes);
    EXPECT_EQ(pairs[pushes].first.query(counter::Read{}), pushes);
  }
}

/// The faulty list reads backwards once it has synced.
template <bool Reverses>
struct SyncedList {
  using Signature = list::Signature<std::int64_t>;
  static inline const Replication replication{.server = true};
  List<std::int64_t> list;
  bool has_merged = false;

  template <class Update>
  void apply(Update update, Context at) {
    list.apply(update, at);
  }
  [[nodiscard]] std::vector<std::int64_t> query(list::Read read) const {
    std::vector<std::int64_t> values = list.query(read);
    if (Reverses && has_merged) std::reverse(values.begin(), values.end());
    return values;
  }
  static SyncedList merge(const SyncedList& base, const SyncedList& ours, const SyncedList& theirs) {
    return {List<std::int64_t>::merge(base.list, ours.list, theirs.list), true};
  }
};

TEST(Server, IsFollowedByASpecificationOfWholeHistories) {
  EXPECT_TRUE((check<SyncedList<false>, oracle::ListOrder<std::int64_t>>(kBrief).holds()));
  EXPECT_TRUE((check<SyncedList<true>, oracle::ListOrder<std::int64_t>>(kBrief).failure));
}

/// A client that has news makes a change of its own, which the faulty one does at every sync.
template <bool NeverRests>
struct Tidies {
  using Signature = counter::Signature;
  using Server = std::pair<std::set<Time>, std::int64_t>;
  static inline const Replication replication{.settles = true, .exchanges = {{"sync"}}};
  Server known;

  void apply(counter::Inc, Context at) { known.first.insert(at.time); }
  [[nodiscard]] std::int64_t query(counter::Read) const { return 1000 * std::ssize(known.first) + known.second; }
  void exchange(Server& server, const Sync& /*sync*/) {
    server.first.insert(known.first.begin(), known.first.end());
    server.second += NeverRests || server.first != known.first ? 1 : 0;
    known = server;
  }
};

TEST(Server, LetsClientsSettle) {
  EXPECT_TRUE((check<Tidies<false>, oracle::None>(kBrief).holds()));
  EXPECT_THAT(support::failure_of(check<Tidies<true>, oracle::None>(kBrief)).message, HasSubstr("do not settle"));
}

/// A register with a Lamport clock, which a reload rebuilds from the stored stamp.
template <bool IsRestart>
struct Lamport {
  using Signature = reg::Signature<std::int64_t>;
  static inline const Replication replication =
      IsRestart ? Replication{.restarts = {"reload"}} : Replication{.upkeep = {"reload"}};
  std::tuple<Time, Replica, std::optional<std::int64_t>> latest;
  Time counter = 0;

  void apply(Write write, Context at) { latest = {++counter, at.replica, write.value}; }
  [[nodiscard]] std::optional<std::int64_t> query(reg::Read) const { return std::get<2>(latest); }
  static Lamport merge(const Lamport& ours, const Lamport& theirs) {
    return {std::max(ours.latest, theirs.latest), std::max(ours.counter, theirs.counter) + 1};
  }
  void upkeep(std::string_view /*reload*/, Replica /*own*/) { counter = std::get<0>(latest); }
};

TEST(Restarts, MayChangeWhichLaterUpdateWins) {
  EXPECT_THAT(check<Lamport<false>>(kBrief).text, HasSubstr("among the \"restarts\""));
  const Report report = check<Lamport<true>, oracle::KeepsEdits>(kBrief);
  EXPECT_TRUE(report.holds()) << report.text;
  EXPECT_THAT(report.text, testing::ContainsRegex("with the restart reload +[1-9]"));
}

/// It converges, but ignores a write whose clock is behind.
struct LatestClockWins {
  using Signature = reg::Signature<std::int64_t>;
  static inline const Replication replication{.clock = true};
  std::tuple<Time, Time, std::optional<std::int64_t>> latest;

  void apply(Write write, Context at) { latest = std::max(latest, {at.clock, at.time, write.value}); }
  [[nodiscard]] std::optional<std::int64_t> query(reg::Read) const { return std::get<2>(latest); }
  static LatestClockWins merge(const LatestClockWins& ours, const LatestClockWins& theirs) {
    return {std::max(ours.latest, theirs.latest)};
  }
};

struct ByClock {
  static std::optional<std::int64_t> answer(reg::Read, const oracle::Events& events) {
    std::pair<Time, std::optional<std::int64_t>> best;
    for (const auto write : events.all<Write>()) {
      if (write.clock() >= best.first) best = {write.clock(), write->value};
    }
    return best.second;
  }
};

TEST(Clock, ReachesEventsAndKeepsOnlyTheSkewThatAFailureNeeds) {
  EXPECT_TRUE((check<LatestClockWins, ByClock>(kBrief).holds()));
  EXPECT_EQ(failing_steps(check<LatestClockWins, oracle::KeepsEdits>(kBrief)), "a write 1 @3; a write 2; a read");
}

TEST(Clock, LeavesOlderStructuredBindingsAlone) {
  const auto [time, replica] = Context{5, 2};
  Sync sync{1, 2, "delta", 9};
  auto& [own, source, via] = sync;
  via = "state";
  EXPECT_EQ(std::tuple(time, replica, Context{5, 2}.clock, own, source, sync.via),
            std::tuple(5, 2U, 5, 1U, 2U, "state"));
  EXPECT_EQ(Value::of(Context{5, 2}).json(), "[5, 2]");
}

TEST(Server, HistoriesSurviveFilesAndFuzzersBytes) {
  for (const std::string name : {"repaired/clock-watermark", "repaired/lost-outbox", "repaired/wall-clock"}) {
    const Vocabulary& vocabulary = support::target(name).vocabulary();
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      const History history = generate(vocabulary, {.steps = 30, .branches = 4}, seed);
      EXPECT_LE(length_of(history), 30U);
      EXPECT_LE(branches_of(history), 4U);
      const std::string text = history_text({.history = history});
      EXPECT_EQ(history_text({.history = parse_history({"text", text}, vocabulary).history}), text);
      EXPECT_EQ(history_text({.history = decode_history(encode_history(history, vocabulary), vocabulary)}), text);
    }
  }
}

TEST(Server, StoredFuzzerInputsKeepTheirMeaning) {
  const auto steps_in = [](std::string_view bytes, const std::string& name) {
    return support::steps_of(history_text({.history = decode_history(bytes, support::target(name).vocabulary())}));
  };
  EXPECT_EQ(steps_in("\x01\x91\xC2\x84", "repaired/lost-acknowledgement"), "a inc; a unheard; b sync");
  EXPECT_EQ(steps_in("\x84\xE1\x05", "repaired/wall-clock"), "b fork a; a merge b @5");
  EXPECT_EQ(steps_in("\x84\xE1\x05", "lww-register"), "b fork a; a merge b");
}

TEST(Server, ItsCertificateReadsBackAndItsPageHasALaneForIt) {
  const Report report = check(support::target("repaired/lost-outbox"), kBrief);
  EXPECT_EQ(certified_report_from(support::json(report.json())).json(), report.json());
  const support::TemporaryFolder folder;
  support::run({"check", "faulty/lost-outbox", "--html", folder.path("page.html")});
  EXPECT_THAT(support::read_file(folder.path("page.html")), HasSubstr("<title>the server</title>"));
}

TEST(Server, BadFilesAndSettingsAreRefusedWithTheirCause) {
  const support::TemporaryFolder folder;
  for (const auto& [subject, steps, cause] : std::vector<std::array<std::string, 3>>{
           {"repaired/lost-outbox", "a add 1\nb fork a", ":2: the subject has a server, so a history has no 'fork'"},
           {"repaired/lost-outbox", "a merge b", ":1: the subject has a server"},
           {"repaired/lost-outbox", "a sync b", "is an exchange"},
           {"repaired/lost-outbox", "a snyc", "did you mean 'sync'"},
           {"repaired/lost-outbox", "a add 1 @2", "declares no \"clock\""},
           {"repaired/lost-outbox", "a add 1 -> conflict", "only a merge or an exchange"},
           {"repaired/clock-watermark", "a add 1 @0", "is no clock"},
           {"repaired/clock-watermark", "a read @1", "only an update, a merge or an exchange has a clock"},
           {"counter", "a sync", "declares a \"server\""}}) {
    const support::Outcome outcome = support::run({"replay", folder.write("h.history", steps), "--subject", subject});
    EXPECT_EQ(outcome.status, 2) << steps;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
  EXPECT_EQ(support::run({"replay", folder.write("h.history", "@1 inc\nb fork @1"), "--subject", "counter"}).status, 0);
  for (const std::string option : {"--model=nested", "--fast-forward", "--linearizable"}) {
    EXPECT_THAT(support::run({"check", "repaired/lost-outbox", option}).err, HasSubstr("server")) << option;
  }
  EXPECT_THAT(support::run({"check", "repaired/wall-clock", "--spec", "lww-register"}).err,
              HasSubstr("declares a clock"));
}

TEST(Server, BadDeclarationsOfAnAdapterAreRefusedWithTheirCause) {
  for (const auto& [members, cause] : std::vector<std::array<std::string, 2>>{
           {R"("exchanges":[["sync","sideways"]])", R"(must be "up", "down" or "both")"},
           {R"("exchanges":["sync"])", "names with directions"},
           {R"("exchanges":[["push","up"]])", "goes down"},
           {R"("exchanges":[["inc","both"]])", "rename one"},
           {R"("server":true,"receives":true)", "'receives' cannot go with a server"},
           {R"("server":true,"syncs":["delta"])", "'syncs' cannot go with a server"},
           {R"("server":true,"forks":true)", "needs 'exchanges'"},
           {R"("clock":1)", "must be true or false"}}) {
    const support::Outcome outcome =
        support::run({"check", "--spec", "counter", "--exec", "while read -r line; do echo '{" + members + "}'; done"});
    EXPECT_EQ(outcome.status, 2) << members;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

}  // namespace mrdt::detail::servers
