import { LoroDoc, LoroMap } from "loro-crdt";
import { any } from "mrdt";
import {
  formattingUpdates,
  hasNoCopies,
  listUpdates,
  mapUpdates,
  textUpdates,
  withAssignment,
  withTransactions,
} from "./shapes.mjs";
import { inUnits, lettersWithBold } from "./text_units.mjs";

/** @typedef {import("mrdt").Live<LoroDoc, Uint8Array>} Subject */

/** @type {(doc: LoroDoc, replica: number) => LoroDoc} */
function asReplica(doc, replica) {
  doc.setPeerId(replica + 1);
  return doc;
}

/** @type {Omit<Subject, "updates">} */
const replicas = {
  create: (replica) => asReplica(new LoroDoc(), replica),
  fork: (doc, replica) => asReplica(doc.fork(), replica),
  syncs: {
    snapshot: (doc, from) => doc.import(from.export({ mode: "snapshot" })),
    delta: (doc, from) => doc.import(from.export({ mode: "update", from: doc.oplogVersion() })),
    json: (doc, from) => doc.importJsonUpdates(from.exportJsonUpdates()),
    // Each peer's changes as an update of their own.
    batch: (doc, from) =>
      doc.importBatch(
        [...from.oplogVersion().toJSON()].map(([peer, len]) =>
          from.export({ mode: "updates-in-range", spans: [{ id: { peer, counter: 0 }, len }] }),
        ),
      ),
  },
  upkeep: {
    reload(doc, replica) {
      const loaded = asReplica(LoroDoc.fromSnapshot(doc.export({ mode: "snapshot" })), replica);
      // A snapshot leaves out the updates that wait for an earlier one.
      const pending = doc.exportPendingUpdates();
      if (pending) loaded.import(pending);
      return loaded;
    },
  },
  record(doc, update) {
    const from = doc.oplogVersion();
    update();
    doc.commit();
    return doc.export({ mode: "update", from });
  },
  receive: (doc, change) => doc.import(change),
  dispose: (doc) => doc.free(),
};

/** @type {Subject} */
const list = {
  ...replicas,
  read: (doc) => doc.getList("list").toJSON(),
  updates: listUpdates(
    (doc, at, value) => doc.getList("list").insert(at, value),
    (doc, at) => doc.getList("list").delete(at, 1),
  ),
};

/** @type {Subject} */
const movableList = {
  ...replicas,
  read: (doc) => doc.getMovableList("list").toJSON(),
  updates: listUpdates(
    (doc, at, value) => doc.getMovableList("list").insert(at, value),
    (doc, at) => doc.getMovableList("list").delete(at, 1),
  ),
};
const assignment = withAssignment(movableList, (doc, at, value) => doc.getMovableList("list").set(at, value));

/** @type {(map: LoroMap, key: string) => any} */
const mapAt = (map, key) => (map.get(key) instanceof LoroMap ? map.get(key) : map.setContainer(key, new LoroMap()));

/**
 * The nodes that lead to the root, parents first, each with the number that it was created under.
 * @type {(doc: LoroDoc) => { id: import("loro-crdt").TreeID, number: number, parent: number }[]}
 */
function nodesOf(doc) {
  /** @type {(nodes: any[], parent: number) => any[]} */
  const listed = (nodes, parent) =>
    nodes.flatMap(({ id, meta: { number }, children }) => [{ id, number, parent }, ...listed(children, number)]);
  return listed(doc.getTree("tree").toJSON(), 0);
}

/** @type {(doc: LoroDoc, number: number) => any} */
const idOf = (doc, number) => nodesOf(doc).find((node) => node.number === number)?.id;

/** @type {Record<string, Subject>} */
export const subjects = {
  text: {
    ...replicas,
    read: (doc) => doc.getText("text").toString(),
    updates: textUpdates(
      (doc, at, text) => doc.getText("text").insert(inUnits(doc.getText("text").toString(), at)[0], text),
      (doc, [at, count]) => doc.getText("text").delete(...inUnits(doc.getText("text").toString(), at, count)),
    ),
    spec: "text-order",
  },
  formatting: {
    ...replicas,
    read: (doc) => lettersWithBold(doc.getText("text").toDelta()),
    updates: formattingUpdates(
      (doc, at, text) => doc.getText("text").insert(at, text),
      (doc, [at, count]) => doc.getText("text").delete(at, count),
      (doc, [start, count], isBold) => doc.getText("text").mark({ start, end: start + count }, "bold", isBold || null),
    ),
  },
  list: { ...list, spec: "list-order" },
  runs: { ...list, spec: "list-no-interleaving" },
  // Edits form one transaction until `record` commits them.
  transactions: withTransactions(list, (doc, edits) => {
    for (const [at, count, value] of edits) {
      if (count > 0) doc.getList("list").delete(at, count);
      else doc.getList("list").insert(at, value);
    }
  }),
  assignment,
  moves: {
    ...assignment,
    updates: {
      ...assignment.updates,
      move: [any.indexIn("read"), any.indexIn("read"), (doc, from, to) => doc.getMovableList("list").move(from, to)],
    },
  },
  maps: {
    ...replicas,
    read: (doc) => doc.getMap("map").toJSON(),
    updates: mapUpdates(
      (doc, path, value) => path.slice(0, -1).reduce(mapAt, doc.getMap("map")).set(path.at(-1), value),
      (doc, [key, inner]) => (inner ? doc.getMap("map").get(key)?.delete?.(inner) : doc.getMap("map").delete(key)),
    ),
  },
  tree: {
    ...replicas,
    read: (doc) => nodesOf(doc).map(({ number, parent }) => [number, parent]),
    queries: {
      nodes: (doc) => nodesOf(doc).map(({ number }) => number),
      parents: (doc) => [0, ...nodesOf(doc).map(({ number }) => number)],
    },
    updates: {
      create: [
        any.fresh,
        any.elementOf("parents"),
        (doc, number, parent) => doc.getTree("tree").createNode(idOf(doc, parent)).data.set("number", number),
      ],
      move: [
        any.elementOf("nodes"),
        any.elementOf("parents"),
        (doc, node, parent) => doc.getTree("tree").move(idOf(doc, node), idOf(doc, parent)),
      ],
      remove: [any.elementOf("nodes"), (doc, node) => doc.getTree("tree").delete(idOf(doc, node))],
    },
    isRefusal: (error) => /cycl/i.test(String(error)),
    invariant: (doc) => hasNoCopies(nodesOf(doc).map(({ number }) => number)),
  },
  counter: {
    ...replicas,
    read: (doc) => doc.getCounter("counter").value,
    updates: {
      inc: (doc) => doc.getCounter("counter").increment(1),
      dec: (doc) => doc.getCounter("counter").decrement(1),
    },
    spec: "pn-counter",
  },
};
