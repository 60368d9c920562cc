// Long runs as users start them: real processes, signals and schedulers.

#include <csignal>

#include "mrdt/detail/history/text.hpp"
#include "support/support.hpp"

namespace {

using mrdt::detail::shell_word;
using support::Outcome;
using support::shell;
using testing::ContainsRegex;
using testing::HasSubstr;

const std::string kMrdt = shell_word(BIN_DIR "/mrdt");

class LongRun : public testing::Test {
 protected:
  support::TemporaryFolder folder_;
  std::string reports_ = shell_word(folder_.path("it's {} {= $(here) =}"));
};

/// The signal is sent when the first line of progress has come, however long that takes.
Outcome signalled_run(const std::string& signal, const std::string& pipe) {
  return shell("mkfifo " + pipe + "; " + kMrdt + " check ew-flag --engine exhaustive --steps 14 --jobs 2 2>" + pipe +
               " & exec 3<" + pipe + "; read -r line <&3; echo \"$line\"; kill -" + signal + " $!; wait $!");
}

TEST_F(LongRun, ShowsProgressAndReportsOnASignal) {
  for (const std::string signal : {"INT", "TERM"}) {
    const Outcome outcome = signalled_run(signal, shell_word(folder_.path(signal)));
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(
        outcome.out,
        ContainsRegex(
            "^criss-cross, [0-9]+ steps: [0-9,]+ histories, [0-9,]+/s, about [0-9,]+ (min|h) left in this stage\n"));
    EXPECT_THAT(outcome.out, ContainsRegex("interrupted.\nIt had covered every history of up to [0-9]+ steps"));
  }
}

// Once its merge has been wrong, the adapter says so and answers slowly, so that shrinking would take minutes.
constexpr auto kSlowOnceWrong = R"(
import json, sys, time
states, delay = {}, 0
for request in map(json.loads, sys.stdin):
    time.sleep(delay)
    do, reply = request["do"], {}
    if do == "query":
        reply["value"] = states[request["from"]]
        if reply["value"] > 1000 and not delay:
            delay = 0.2
            open(sys.argv[1], "w").close()
    elif do == "merge":
        total = states[request["ours"]] + states[request["theirs"]] - states[request["base"]]
        states[request["id"]] = total + 1000 * (total > 20)
    else:
        states[request["id"]] = 0 if do == "init" else states[request["from"]] + 1
    print(json.dumps(reply), flush=True)
)";

TEST_F(LongRun, EndsOnASignalAlsoAfterItHasFoundAFailure) {
  const std::string pipe = shell_word(folder_.path("pipe"));
  const std::string adapter = "python3 " + shell_word(folder_.write("slow.py", kSlowOnceWrong)) + ' ' + pipe;
  // `timeout` passes the signal on, and gives 137 only if the command is still there half a minute later.
  const Outcome outcome =
      shell("mkfifo " + pipe + "; timeout -s KILL 30 " + kMrdt + " check --spec counter --engine random --exec " +
            shell_word(adapter) + " 2>&1 & cat " + pipe + "; kill -TERM $!; wait $!");
  EXPECT_THAT(outcome.status, testing::AnyOf(1, 3, 128 + SIGTERM)) << outcome.out;
}

TEST_F(LongRun, UnderGnuParallel) {
  const std::string recipe = "HOME=" + shell_word(folder_.path()) + ' ' +
                             shell_word(SOURCE_DIR "/examples/shards/parallel.sh") + " 3 " + reports_ + ' ' + kMrdt +
                             " check --engine exhaustive --steps 6 ";
  const Outcome holds = shell(recipe + "ew-flag");
  EXPECT_EQ(holds.status, 0);
  EXPECT_THAT(holds.out, HasSubstr("from 3 shards"));
  EXPECT_THAT(holds.out, ContainsRegex("every history up to +6 steps"));

  const Outcome fails = shell(recipe + "peepul/log");
  EXPECT_EQ(fails.status, 1);
  EXPECT_THAT(fails.out, HasSubstr("After 5 steps"));

  const Outcome wrong = shell(recipe + "'{= 6 * 7 =}' 2>&1");
  EXPECT_EQ(wrong.status, 2);
  EXPECT_THAT(wrong.out, HasSubstr("unknown subject '{= 6 * 7 =}'"));
}

TEST_F(LongRun, AsTheTasksOfASlurmArray) {
  const auto task = [&](const std::string& id) {
    shell("SLURM_ARRAY_TASK_ID=" + id + ' ' + shell_word(SOURCE_DIR "/examples/shards/slurm.sh") + " 2 " + reports_ +
          ' ' + kMrdt + " check peepul/queue --steps 7 --histories 300");
    return shell(kMrdt + " combine " + reports_ + "/*.json --save " + shell_word(folder_.path("found.history")) +
                 " 2>&1");
  };
  EXPECT_EQ(task("2").out, "1 shard is missing: 1/2\n");
  EXPECT_EQ(task("1").status, 1);
  EXPECT_EQ(shell(kMrdt + " replay " + shell_word(folder_.path("found.history"))).status, 1);
}

}  // namespace
