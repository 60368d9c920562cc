// usage: node server_pace.mjs
// How many random histories a check runs in a second for clients of a server, beside the same type on peers.
import { check } from "mrdt";

const OPTIONS = /** @type {const} */ ({ engine: "random", histories: 4000, steps: 24, quiet: true });

/** @type {(into: Map<number, number>, from: Map<number, number>) => void} */
const join = (into, from) =>
  from.forEach((count, replica) => into.set(replica, Math.max(count, into.get(replica) ?? 0)));

/** @type {import("mrdt").Live<Map<number, number>>} */
const live = {
  create: () => new Map(),
  updates: { inc: (counts, { replica }) => void counts.set(replica, (counts.get(replica) ?? 0) + 1) },
  read: (counts) => [...counts.values()].reduce((sum, count) => sum + count, 0),
  spec: "counter",
};

/** @type {import("mrdt").Immutable<number>} */
const threeWay = {
  initial: 0,
  updates: { inc: (count) => count + 1 },
  merge: (base, ours, theirs) => ours + theirs - base,
  read: (count) => count,
  spec: "counter",
};

/** @type {(subject: import("mrdt").Subject<any>) => Promise<number>} */
async function secondsFor(subject) {
  const start = performance.now();
  await check(subject, OPTIONS);
  return (performance.now() - start) / 1000;
}

/** @type {Record<string, import("mrdt").Subject<any>[]>} */
const pairs = {
  live: [
    { ...live, merge: join },
    {
      ...live,
      server: () => new Map(),
      exchanges: { sync: ["both", (client, server) => (join(server, client), join(client, server))] },
    },
  ],
  "three-way": [threeWay, { ...threeWay, server: true }],
};

for (const [name, [peers, clients]] of Object.entries(pairs)) {
  const ratios = [];
  for (let round = 0; round < 3; ++round) ratios.push((await secondsFor(peers)) / (await secondsFor(clients)));
  console.log(`${name}: clients run ${ratios.sort((one, other) => one - other)[1].toFixed(2)} times as many histories`);
}
