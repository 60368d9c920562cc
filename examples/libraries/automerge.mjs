import * as A from "@automerge/automerge";
import {
  formattingUpdates,
  listUpdates,
  mapUpdates,
  textUpdates,
  withAssignment,
  withTransactions,
} from "./shapes.mjs";
import { inUnits, lettersWithBold } from "./text_units.mjs";

/** @typedef {{ doc: A.Doc<any> }} Peer Each change gives a new document and uses up the old one. */
/** @typedef {import("mrdt").Live<Peer, Uint8Array[]>} Subject */

/** @type {(replica: number) => string} */
const actorOf = (replica) => (replica + 1).toString(16).padStart(8, "0");

// A change is named by its hash, which covers its time. So the time must not come from the clock.
/** @type {(peer: Peer, edit: (root: any) => unknown) => unknown} */
const change = (peer, edit) => (peer.doc = A.change(peer.doc, { time: 0 }, edit));

/** @type {(doc: A.Doc<any>, from: A.Doc<any>) => A.Doc<any>} */
function syncByMessages(doc, from) {
  // The protocol changes both sides, so a copy speaks for the source.
  let copy = A.clone(from, "ff");
  let [ours, theirs] = [A.initSyncState(), A.initSyncState()];
  for (let request, reply; request !== null || reply !== null;) {
    [ours, request] = A.generateSyncMessage(doc, ours);
    if (request) [copy, theirs] = A.receiveSyncMessage(copy, theirs, request);
    [theirs, reply] = A.generateSyncMessage(copy, theirs);
    if (reply) [doc, ours] = A.receiveSyncMessage(doc, ours, reply);
  }
  A.free(copy);
  return doc;
}

/**
 * Replicas share a list or a counter only if one change made it for them all.
 * @type {(contents: object) => Omit<Subject, "updates">}
 */
function replicasOf(contents) {
  const origin = [...A.save(A.change(A.init(actorOf(-1)), { time: 0 }, (root) => Object.assign(root, contents)))];
  return {
    create: (replica) => ({ doc: A.load(Uint8Array.from(origin), actorOf(replica)) }),
    fork: ({ doc }, replica) => ({ doc: A.clone(doc, actorOf(replica)) }),
    syncs: {
      merge: (peer, from) => (peer.doc = A.merge(peer.doc, from.doc)),
      changes: (peer, from) => ([peer.doc] = A.applyChanges(peer.doc, A.getAllChanges(from.doc))),
      incremental: (peer, from) => (peer.doc = A.loadIncremental(peer.doc, A.save(from.doc))),
      messages: (peer, from) => (peer.doc = syncByMessages(peer.doc, from.doc)),
    },
    upkeep: {
      reload: ({ doc }, replica) => ({
        doc: A.load(A.save(doc), { actor: actorOf(replica), allowMissingChanges: true }),
      }),
    },
    record(peer, update) {
      const heads = A.getHeads(peer.doc);
      update();
      return A.getChangesSince(peer.doc, heads);
    },
    receive: (peer, changes) => ([peer.doc] = A.applyChanges(peer.doc, changes)),
    dispose: ({ doc }) => A.free(doc),
  };
}

/** @type {Subject} */
const list = {
  ...replicasOf({ list: [] }),
  read: ({ doc }) => doc.list.map(Number), // the largest integers come back as BigInt
  updates: listUpdates(
    (peer, at, value) => change(peer, (root) => root.list.splice(at, 0, value)),
    (peer, at) => change(peer, (root) => root.list.splice(at, 1)),
  ),
};

/** @type {(map: any, key: string) => any} */
function mapAt(map, key) {
  if (typeof map[key] !== "object") map[key] = {};
  return map[key];
}

/** @type {(doc: A.Doc<any>) => any[]} */
const siblings = (doc) => Object.values(A.getConflicts(doc, "value") ?? ("value" in doc ? [doc.value] : []));

/** @type {Record<string, Subject>} */
export const subjects = {
  text: {
    ...replicasOf({ text: "" }),
    read: ({ doc }) => doc.text,
    updates: textUpdates(
      (peer, at, text) => change(peer, (root) => A.splice(root, ["text"], ...inUnits(peer.doc.text, at), text)),
      (peer, [at, count]) => change(peer, (root) => A.splice(root, ["text"], ...inUnits(peer.doc.text, at, count))),
    ),
    spec: "text-order",
  },
  formatting: {
    ...replicasOf({ text: "" }),
    read: ({ doc }) =>
      lettersWithBold(
        A.spans(doc, ["text"]).map((/** @type {any} */ span) => ({ insert: span.value, attributes: span.marks })),
      ),
    updates: formattingUpdates(
      (peer, at, text) => change(peer, (root) => A.splice(root, ["text"], at, 0, text)),
      (peer, [at, count]) => change(peer, (root) => A.splice(root, ["text"], at, count)),
      (peer, [start, count], isBold) =>
        change(peer, (root) =>
          A.mark(root, ["text"], { start, end: start + count, expand: "after" }, "bold", isBold || null),
        ),
    ),
  },
  list: { ...list, spec: "list-order" },
  runs: { ...list, spec: "list-no-interleaving" },
  transactions: withTransactions(list, (peer, edits) =>
    change(peer, (root) => edits.forEach((edit) => root.list.splice(...edit))),
  ),
  assignment: withAssignment(list, (peer, at, value) => change(peer, (root) => (root.list[at] = value))),
  maps: {
    ...replicasOf({ map: {} }),
    read: ({ doc }) => doc.map,
    updates: mapUpdates(
      (peer, path, value) => change(peer, (root) => (path.slice(0, -1).reduce(mapAt, root.map)[path.at(-1)] = value)),
      (peer, [key, inner]) => change(peer, ({ map }) => (inner ? delete map[key]?.[inner] : delete map[key])),
    ),
  },
  counter: {
    ...replicasOf({ counter: new A.Counter() }),
    read: ({ doc }) => doc.counter.value,
    updates: {
      inc: (peer) => change(peer, (root) => root.counter.increment(1)),
      dec: (peer) => change(peer, (root) => root.counter.decrement(1)),
    },
    spec: "pn-counter",
  },
  register: {
    ...replicasOf({ unused: 0 }),
    read: ({ doc }) => new Set(siblings(doc).map(Number)),
    updates: { write: (peer, value) => change(peer, (root) => (root.value = value)) },
    spec: "mv-register",
  },
};
