import { any } from "mrdt";
import * as Y from "yjs";
import {
  formattingUpdates,
  listUpdates,
  mapUpdates,
  textUpdates,
  withAssignment,
  withTransactions,
} from "./shapes.mjs";
import { inUnits, lettersWithBold } from "./text_units.mjs";

/** @typedef {import("mrdt").Live<Y.Doc, Uint8Array[]>} Subject */

/**
 * The text is named before any update arrives. Otherwise typing may not take up the formatting before it.
 * @type {() => Y.Doc}
 */
function emptyDoc() {
  const doc = new Y.Doc({ guid: "checked" });
  doc.getText("text");
  return doc;
}

/** @type {(doc: Y.Doc, replica: number) => Y.Doc} */
const asReplica = (doc, replica) => Object.assign(doc, { clientID: replica + 1 });

/** @type {Omit<Subject, "updates">} */
const replicas = {
  create: (replica) => asReplica(emptyDoc(), replica),
  syncs: {
    state: (doc, from) => Y.applyUpdate(doc, Y.encodeStateAsUpdate(from)),
    delta: (doc, from) => Y.applyUpdate(doc, Y.encodeStateAsUpdate(from, Y.encodeStateVector(doc))),
    v2: (doc, from) => Y.applyUpdateV2(doc, Y.encodeStateAsUpdateV2(from, Y.encodeStateVector(doc))),
    // These two work on encoded updates, as a server without a document does.
    diff: (doc, from) => Y.applyUpdate(doc, Y.diffUpdate(Y.encodeStateAsUpdate(from), Y.encodeStateVector(doc))),
    merged: (doc, from) => Y.applyUpdate(doc, Y.mergeUpdates([doc, from].map((one) => Y.encodeStateAsUpdate(one)))),
  },
  upkeep: {
    reload(doc, replica) {
      // Yjs picks a random client number if an update brings its own, so the number is set afterwards.
      const loaded = emptyDoc();
      Y.applyUpdate(loaded, Y.encodeStateAsUpdate(doc));
      return asReplica(loaded, replica);
    },
  },
  record(doc, update) {
    /** @type {Uint8Array[]} */
    const changes = [];
    const listener = doc.on("update", (change) => changes.push(change));
    update();
    doc.off("update", listener);
    return changes;
  },
  receive: (doc, changes) => changes.forEach((change) => Y.applyUpdate(doc, change)),
};

/** @type {Subject} */
const list = {
  ...replicas,
  read: (doc) => doc.getArray().toArray(),
  updates: listUpdates(
    (doc, at, value) => doc.getArray().insert(at, [value]),
    (doc, at) => doc.getArray().delete(at),
  ),
};

/** @type {(map: Y.Map<any>, key: string) => Y.Map<any>} */
const mapAt = (map, key) => (map.get(key) instanceof Y.Map ? map.get(key) : map.set(key, new Y.Map()));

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
      (doc, [at, count], isBold) => doc.getText("text").format(at, count, { bold: isBold || null }),
    ),
    // Applying an update tidies the formatting, which makes new deletions.
    settles: true,
  },
  bolding: {
    ...replicas,
    // Every replica starts from the same three letters.
    create(replica) {
      const doc = Object.assign(emptyDoc(), { clientID: 0 });
      doc.getText("text").insert(0, "abc");
      return asReplica(doc, replica);
    },
    read: (doc) => lettersWithBold(doc.getText("text").toDelta()),
    updates: { bold: [any.indexIn("read"), (doc, at) => doc.getText("text").format(at, 1, { bold: true })] },
    settles: true,
  },
  list: { ...list, spec: "list-order" },
  runs: { ...list, spec: "list-no-interleaving" },
  transactions: withTransactions(list, (doc, edits) =>
    doc.transact(() => {
      for (const [at, count, ...values] of edits) {
        if (count > 0) doc.getArray().delete(at, count);
        else doc.getArray().insert(at, values);
      }
    }),
  ),
  // An array has no assignment of its own.
  assignment: withAssignment(list, (doc, at, value) =>
    doc.transact(() => {
      doc.getArray().delete(at);
      doc.getArray().insert(at, [value]);
    }),
  ),
  maps: {
    ...replicas,
    read: (doc) => doc.getMap().toJSON(),
    updates: mapUpdates(
      (doc, path, value) => path.slice(0, -1).reduce(mapAt, doc.getMap()).set(path.at(-1), value),
      (doc, [key, inner]) => (inner ? doc.getMap().get(key)?.delete?.(inner) : doc.getMap().delete(key)),
    ),
  },
};
