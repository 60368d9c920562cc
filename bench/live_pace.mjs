// usage: node live_pace.mjs [SECONDS]
// How many updates and syncs of a live Yjs list a default check makes in a second, over how many a plain loop makes with
// the same functions. The check's figure is given twice: for all calls, and without those that only replay earlier ones.
import { performance } from "node:perf_hooks";
import { check } from "mrdt";
import { subjects } from "../examples/libraries/yjs.mjs";
import { Adapter } from "../packages/js/src/adapter.js";

const STEPS_OF_LOOP = 24;
const REPLICAS = 3;
/** @type {any} */
const { list } = subjects;

/**
 * The loop that an author would write: random edits and syncs, then a full sync, and a comparison.
 * @type {(seconds: number) => number}
 */
function paceOfLoop(seconds) {
  let seed = 1;
  const below = (/** @type {number} */ bound) => (seed = (seed * 48271) % 2147483647) % bound;
  const syncs = Object.values(list.syncs);
  const start = performance.now();
  let calls = 0;
  while (performance.now() - start < seconds * 1000) {
    const docs = Array.from({ length: REPLICAS }, (_, replica) => list.create(replica));
    const sync = (/** @type {number} */ into, /** @type {number} */ from) =>
      syncs[below(syncs.length)](docs[into], docs[from]);
    for (let step = 0; step < STEPS_OF_LOOP; ++step, ++calls) {
      const own = below(REPLICAS);
      const { length } = list.read(docs[own]);
      const choice = below(9);
      if (choice < 3) sync(own, (own + 1 + below(REPLICAS - 1)) % REPLICAS);
      else if (length > 0 && choice < 5) list.updates.erase.at(-1)(docs[own], below(length));
      else list.updates.insert.at(-1)(docs[own], below(length + 1), step);
    }
    for (let other = 1; other < REPLICAS; ++other, ++calls) sync(0, other);
    for (let other = 1; other < REPLICAS; ++other, ++calls) sync(other, 0);
    if (new Set(docs.map((doc) => JSON.stringify(list.read(doc)))).size > 1) throw new Error("the replicas diverge");
  }
  return (calls * 1000) / (performance.now() - start);
}

/** @type {(spec: string | undefined) => Promise<{ all: number, new: number, seconds: number }>} */
async function paceOfCheck(spec) {
  let calls = 0;
  let requests = 0;
  /** @type {(call: Function, ...args: unknown[]) => unknown} */
  const counted = (call, ...args) => (++calls, call(...args));
  const { insert, erase } = list.updates;
  const syncs = Object.entries(list.syncs).map(([name, sync]) => [
    name,
    (/** @type {any} */ doc, /** @type {any} */ from) => counted(sync, doc, from),
  ]);
  /** @type {any} */
  const subject = {
    ...list,
    spec,
    syncs: Object.fromEntries(syncs),
    updates: {
      insert: [insert[0], insert[1], (/** @type {any} */ doc, at = 0, value = 0) => counted(insert[2], doc, at, value)],
      erase: [erase[0], (/** @type {any} */ doc, at = 0) => counted(erase[1], doc, at)],
    },
    receive: (/** @type {any} */ doc, /** @type {any} */ changes) => counted(list.receive, doc, changes),
  };
  const { reply } = Adapter.prototype;
  Adapter.prototype.reply = function (/** @type {any} */ request) {
    // A fork of this subject is a new document and a sync.
    if (["apply", "merge", "fork", "receive"].includes(request.do)) ++requests;
    return reply.call(this, request);
  };
  const start = performance.now();
  // A failure would end the search early, but the pace up to it counts all the same.
  await check(subject, { quiet: true, failures: false }).catch((error) => {
    if (!error.report) throw error;
  });
  const seconds = (performance.now() - start) / 1000;
  Adapter.prototype.reply = reply;
  return { all: calls / seconds, new: requests / seconds, seconds };
}

const seconds = Number(process.argv[2] ?? 3);
paceOfLoop(1); // so that the library is compiled for both sides
for (const spec of [undefined, "list-order"]) {
  const pace = await paceOfCheck(spec);
  const loop = paceOfLoop(seconds);
  console.log(
    `${spec ?? "no specification"}: the loop makes ${Math.round(loop)} in a second. A check of ${pace.seconds.toFixed(1)} s ` +
      `makes ${(pace.all / loop).toFixed(2)} of that, and ${(pace.new / loop).toFixed(2)} without replays.`,
  );
}
