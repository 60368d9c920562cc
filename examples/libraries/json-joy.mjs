import { Model } from "json-joy/lib/json-crdt/index.js";
import * as compact from "json-joy/lib/json-crdt-patch/codec/compact/index.js";
import * as verbose from "json-joy/lib/json-crdt-patch/codec/verbose/index.js";
import { Patch } from "json-joy/lib/json-crdt-patch/index.js";
import { listUpdates, mapUpdates, textUpdates, withAssignment, withTransactions } from "./shapes.mjs";
import { inUnits } from "./text_units.mjs";

// json-joy merges no states, and leaves it to the application to deliver each patch after those that it builds on.
// So a peer keeps a log of patches, and no update arrives out of order.
/** @typedef {{ model: any, log: Map<string, Patch> }} Peer */
/** @typedef {import("mrdt").Live<Peer>} Subject */

/** @type {(replica: number) => number} */
const sessionOf = (replica) => 100_000 + replica;

/** @type {(peer: Peer, edit: (api: any) => unknown) => void} */
function change({ model, log }, edit) {
  edit(model.api);
  const patch = model.api.flush();
  const id = patch.getId();
  if (id) log.set(`${id.sid}.${id.time}`, patch);
}

/** @type {(peer: Peer, from: Peer, send: (patch: Patch) => Patch, sendsAll?: boolean) => void} */
function sync({ model, log }, from, send, sendsAll = false) {
  for (const [id, patch] of from.log) {
    if (sendsAll || !log.has(id)) model.applyPatch(send(patch));
    log.set(id, patch);
  }
}

/** @type {(patch: Patch) => Patch} */
const asBinary = (patch) => Patch.fromBinary(patch.toBinary());

/** @type {Omit<Subject, "updates">} */
const replicas = {
  create(replica) {
    const origin = Model.create(undefined, sessionOf(-1));
    origin.api.set({ text: "", list: [], map: {} });
    return { model: Model.load(origin.toBinary(), sessionOf(replica)), log: new Map() };
  },
  fork: ({ model, log }, replica) => ({ model: model.fork(sessionOf(replica)), log: new Map(log) }),
  syncs: {
    binary: (peer, from) => sync(peer, from, asBinary),
    compact: (peer, from) => sync(peer, from, (patch) => compact.decode(compact.encode(patch))),
    verbose: (peer, from) => sync(peer, from, (patch) => verbose.decode(verbose.encode(patch))),
    again: (peer, from) => sync(peer, from, asBinary, true),
  },
  upkeep: { reload: ({ model, log }, replica) => ({ model: Model.load(model.toBinary(), sessionOf(replica)), log }) },
};

/** @type {Subject} */
const list = {
  ...replicas,
  read: ({ model }) => model.view().list,
  updates: listUpdates(
    (peer, at, value) => change(peer, (api) => api.arr("list").ins(at, [value])),
    (peer, at) => change(peer, (api) => api.arr("list").del(at, 1)),
  ),
};

/** @type {(map: any, key: string) => any} */
function mapAt(map, key) {
  if (typeof map.view()[key] !== "object") map.set({ [key]: {} });
  return map.obj([key]);
}

/** @type {Record<string, Subject>} */
export const subjects = {
  text: {
    ...replicas,
    read: ({ model }) => model.view().text,
    updates: textUpdates(
      (peer, at, text) => change(peer, (api) => api.str("text").ins(inUnits(api.view().text, at)[0], text)),
      (peer, [at, count]) => change(peer, (api) => api.str("text").del(...inUnits(api.view().text, at, count))),
    ),
    spec: "text-order",
  },
  list: { ...list, spec: "list-order" },
  runs: { ...list, spec: "list-no-interleaving" },
  transactions: withTransactions(list, (peer, edits) =>
    change(peer, (api) => {
      for (const [at, count, ...values] of edits) {
        if (count > 0) api.arr("list").del(at, count);
        else api.arr("list").ins(at, values);
      }
    }),
  ),
  assignment: withAssignment(list, (peer, at, value) => change(peer, (api) => api.replace(["list", at], value))),
  maps: {
    ...replicas,
    read: ({ model }) => model.view().map,
    updates: mapUpdates(
      (peer, path, value) =>
        change(peer, (api) =>
          path
            .slice(0, -1)
            .reduce(mapAt, api.obj("map"))
            .set({ [path.at(-1)]: value }),
        ),
      (peer, [key, inner]) =>
        change(peer, (api) => {
          if (!inner) api.obj("map").del([key]);
          else if (typeof api.view().map[key] === "object") api.obj(["map", key]).del([inner]);
        }),
    ),
  },
};
