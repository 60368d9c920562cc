import assert from "node:assert/strict";
import test from "node:test";
import { any, check } from "mrdt";
import { counter, errorOf, QUICK, reproducedSteps } from "./support.mjs";

const live = {
  create: (replica) => ({ replica, total: 0, own: 0, unheard: 0 }),
  server: () => ({ byClient: {} }),
  exchanges: {
    sync: [
      "both",
      (client, server) => {
        server.byClient[client.replica] = client.own + (process.env.FAULT ? client.unheard : 0);
        client.total = Object.values(server.byClient).reduce((sum, count) => sum + count);
      },
    ],
    unheard: ["up", (client, server, { replica }) => void (server.byClient[replica] = client.unheard = client.own)],
  },
  updates: { inc: (client) => void (++client.own, ++client.total) },
  read: (client) => client.total,
  spec: "counter",
};

test("a live client's lost reply is found and reproduced", async () => {
  const disposed = [];
  await check({ ...live, dispose: (client) => disposed.push(client) }, QUICK);
  assert.ok(disposed.length > 0 && disposed.every((client) => "own" in client));
  assert.equal(await reproducedSteps(live, "retry", "spec"), "a inc; a unheard; a sync; a read -> 1");
});

const stamped = {
  initial: { stamp: [0, 0], value: null },
  server: () => ({ stamp: [0, 0], value: null }),
  clock: true,
  exchanges: {
    sync: [
      "both",
      (client, server) =>
        Array(2).fill((client.stamp[0] - server.stamp[0] || client.stamp[1] - server.stamp[1]) > 0 ? client : server),
    ],
  },
  restarts: { restart: (client) => ({ ...client }) },
  updates: {
    write: [
      any.fresh,
      (client, value, { clock, time }) => ({
        stamp: [process.env.FAULT ? clock : Math.max(clock, client.stamp[0]), time],
        value,
      }),
    ],
  },
  read: (client) => client.value,
  spec: "keeps-edits",
};

test("an immutable client's wall clock is found and reproduced", async () => {
  await check(stamped, QUICK);
  assert.match(await reproducedSteps(stamped, "wall clock", "convergence"), /^[^@]*@\d[^@]*$/);
});

test("a merge, a fork that merges and an event get the clock", async () => {
  const clocks = new Set();
  const subject = {
    create: () => new Map(),
    clock: true,
    updates: { add: (doc, { time, clock }) => doc.set(time, clock) },
    merge: (doc, from, { clock }) => clocks.add(clock) && from.forEach((value, time) => doc.set(time, value)),
    read: (doc) => [...doc.values()].reduce((sum, clock) => sum + clock, 0),
    spec: (events) => events.reduce((sum, { clock }) => sum + clock, 0),
  };
  await check(subject, QUICK);
  assert.ok([...clocks].every((clock) => clock >= 1) && Math.max(...clocks) > 100);
});

test("ours wins holds behind a server, and the failure between peers says so", async () => {
  const oursWins = {
    initial: 0,
    updates: { write: [any.fresh, (_, value) => value] },
    merge: (base, ours, theirs) => (ours === base ? theirs : ours),
    read: (value) => value,
    spec: "keeps-edits",
  };
  assert.match((await errorOf(check(oursWins, { failures: false, histories: 50, steps: 12 }))).message, /server: true/);
  await check({ ...oursWins, server: true }, QUICK);
});

test("a class keeps a clock of its own", async () => {
  class Subject {
    initial = counter.initial;
    updates = counter.updates;
    clock = { offset: 0 };
    read(count) {
      return count + this.clock.offset;
    }
    merge(base, ours, theirs) {
      return ours + theirs - base;
    }
  }
  await check(new Subject(), QUICK);
});

test("members that cannot go together are a TypeError that names them", async () => {
  const { sync } = live.exchanges;
  for (const [subject, cause] of [
    [{ ...live, exchanges: { sync: ["sideways", sync[1]] } }, /exchanges.sync has the direction/],
    [{ ...live, exchanges: { sync: sync[1] } }, /exchanges.sync must be a direction and a function/],
    [{ ...live, exchanges: { push: ["up", sync[1]] } }, /goes down/],
    [{ ...live, exchanges: { sync: ["both", (server, client) => [server, client]] } }, /the client first/],
    [{ ...live, exchanges: undefined }, /a server needs exchanges/],
    [{ ...live, server: undefined }, /exchanges need a function/],
    [{ ...live, server: () => live }, /a new object each time/],
    [{ ...live, exchanges: { sync: ["both", (client, server) => [{ ...client }, server]] } }, /must change the obj/],
    [{ ...live, merge() {} }, /merge cannot go with server/],
    [{ ...live, exchanges: undefined, server: true, merge() {} }, /server: true needs initial/],
    [{ ...stamped, exchanges: { sync: ["both", (client) => client] } }, /must return \[client, server\]/],
    [{ ...stamped, clock: undefined }, /add clock: true/],
    [{ ...stamped, upkeep: stamped.restarts }, /both upkeep and a restart/],
    [{ ...counter, clock: Date.now }, /clock must be true or false/],
  ]) {
    await assert.rejects(
      check(subject, QUICK),
      (error) => error instanceof TypeError && cause.test(error.message),
      cause,
    );
  }
});

const example = async (name) => (await import(`../../../examples/clients/${name}.mjs`)).default;

/** Each gives the example with one fault in it. */
const PLANTED = {
  sharedb(subject) {
    const [domain, add] = subject.updates.add;
    const forgetful = (doc, amount) => (doc.pendingOps.forEach((op) => (op.sentAt = null)), add(doc, amount));
    return { ...subject, updates: { add: [domain, forgetful] } };
  },
  prosemirror(subject) {
    const [, push] = subject.exchanges.push;
    function careless(editor, server) {
      const missed = Object.values(server).map((log) => log.splice(editor.state.collab$.version));
      push(editor, server);
      Object.values(server).forEach((log, index) => log.push(...missed[index]));
    }
    return { ...subject, exchanges: { ...subject.exchanges, push: ["up", careless] } };
  },
  actual(subject) {
    const [, sync] = subject.exchanges.sync;
    function deaf(client, server, { clock }) {
      const before = { ...client.clock.timestamp._state };
      sync(client, server, { clock });
      client.clock.timestamp._state = before;
    }
    return { ...subject, exchanges: { sync: ["both", deaf] } };
  },
};

for (const [name, plant] of Object.entries(PLANTED)) {
  test(`${name} holds in a brief check, and fails with a planted fault`, async () => {
    await check(await example(name), QUICK);
    const { report } = await errorOf(check(plant(await example(name)), { ...QUICK, failures: false }));
    assert.ok(report.verdict === "fails" && report.failure.length <= 6, report.text);
  });
}

test("a failure that clients can have too is not put down to peers", async () => {
  const added = (base, side) => side.filter((item) => !base.includes(item));
  const losesLongRuns = {
    initial: [],
    updates: { add: (items, { time }) => [...items, time] },
    merge(base, ours, theirs) {
      const isLong = added(base, ours).length > 1 && added(base, theirs).length > 1;
      return [...ours, ...added(ours, theirs)].sort((one, other) => one - other).slice(isLong ? 1 : 0);
    },
    read: (items) => items,
    spec: "keeps-edits",
  };
  const { report } = await errorOf(check(losesLongRuns, { histories: 8, steps: 12, updates: 4, failures: false }));
  assert.equal(report.verdict, "fails");
  assert.doesNotMatch(report.text, /between peers/);
});
