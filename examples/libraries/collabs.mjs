import { CCounter, CList, CMap, CRichText, CRuntime, CText, CValueList, CValueMap, CVar } from "@collabs/collabs";
import { any } from "mrdt";
import { formattingUpdates, listUpdates, textUpdates, withAssignment, withTransactions } from "./shapes.mjs";
import { lettersWithBold } from "./text_units.mjs";

/** @typedef {{ runtime: CRuntime, root: any, loads: number, log: Map<string, Uint8Array> }} Peer */
/** @typedef {import("mrdt").Live<Peer, Uint8Array[]>} Subject */

/** @type {(peer: Peer, from: Peer) => void} */
function loadFrom(peer, from) {
  peer.runtime.load(from.runtime.save());
  from.log.forEach((message, id) => peer.log.set(id, message));
}

/** @type {(newRoot: (init: import("@collabs/collabs").InitToken) => any) => Omit<Subject, "updates">} */
function replicasOf(newRoot) {
  // Collabs wants a new id each time that a document is loaded. These ids still sort by replica.
  /** @type {(replica: number, loads?: number) => Peer} */
  function create(replica, loads = 0) {
    const id = [replica, loads].map((number) => String(number).padStart(2, "0")).join("");
    const runtime = new CRuntime({ debugReplicaID: id, autoTransactions: "debugOp" });
    /** @type {Peer} */
    const peer = { runtime, root: runtime.registerCollab("root", newRoot), loads, log: new Map() };
    runtime.on("Update", (event) => {
      if (event.updateType === "message") peer.log.set(`${event.senderID} ${event.senderCounter}`, event.update);
    });
    return peer;
  }
  return {
    create,
    syncs: {
      messages: (peer, from) => from.log.forEach((message, id) => peer.log.has(id) || peer.runtime.receive(message)),
      state: loadFrom,
    },
    upkeep: {
      reload(peer, replica) {
        const loaded = create(replica, peer.loads + 1);
        loadFrom(loaded, peer);
        return loaded;
      },
    },
    record(peer, update) {
      const known = peer.log.size;
      update();
      return [...peer.log.values()].slice(known);
    },
    receive: (peer, messages) => messages.forEach((message) => peer.runtime.receive(message)),
  };
}

/** @type {Subject} */
const list = {
  ...replicasOf((init) => new CValueList(init)),
  read: ({ root }) => root.slice(),
  updates: listUpdates(
    ({ root }, at, value) => root.insert(at, value),
    ({ root }, at) => root.delete(at),
  ),
};

/** @type {Subject} */
const listOfVariables = {
  ...replicasOf((init) => new CList(init, (element, value) => new CVar(element, value))),
  read: ({ root }) => root.slice().map((/** @type {CVar<number>} */ element) => element.value),
  updates: list.updates,
};
const assignment = withAssignment(listOfVariables, ({ root }, at, value) => root.get(at).set(value));

const key = any.oneOf("x", "y");

/** @type {Record<string, Subject>} */
export const subjects = {
  text: {
    ...replicasOf((init) => new CText(init)),
    read: ({ root }) => root.toString(),
    updates: textUpdates(
      ({ root }, at, text) => root.insert(at, text),
      ({ root }, [at, count]) => root.delete(at, count),
    ),
    spec: "text-order",
  },
  formatting: {
    ...replicasOf((init) => new CRichText(init)),
    read: ({ root }) =>
      lettersWithBold(
        root.formatted().map((/** @type {any} */ run) => ({ insert: run.values, attributes: run.format })),
      ),
    updates: formattingUpdates(
      ({ root }, at, text) => root.insert(at, text, {}),
      ({ root }, [at, count]) => root.delete(at, count),
      ({ root }, [at, count], isBold) => root.format(at, at + count, "bold", isBold || undefined),
    ),
  },
  list: { ...list, spec: "list-order" },
  runs: { ...list, spec: "list-no-interleaving" },
  transactions: withTransactions(list, ({ runtime, root }, edits) =>
    runtime.transact(() => edits.forEach((edit) => root.splice(...edit))),
  ),
  assignment,
  moves: {
    ...assignment,
    updates: {
      ...assignment.updates,
      move: [any.indexIn("read"), any.gapIn("read"), ({ root }, from, to) => root.move(from, to)],
    },
  },
  // A map's values all have one type, so this is a map of maps.
  maps: {
    ...replicasOf((init) => new CMap(init, (inner) => new CValueMap(inner))),
    read: ({ root }) => new Map([...root].map(([name, inner]) => [name, new Map(inner)])),
    updates: {
      put: [
        key,
        key,
        any.fresh,
        ({ root }, outer, inner, value) => (root.get(outer) ?? root.set(outer)).set(inner, value),
      ],
      remove: [key, key, ({ root }, outer, inner) => root.get(outer)?.delete(inner)],
      drop: [key, ({ root }, outer) => root.delete(outer)],
    },
  },
  counter: {
    ...replicasOf((init) => new CCounter(init)),
    read: ({ root }) => root.value,
    updates: { inc: ({ root }) => root.add(1), dec: ({ root }) => root.add(-1) },
    spec: "pn-counter",
  },
};
