// What docs/libraries.md reports of Collabs, with that library alone and its default options.
import { CMap, CRuntime, CText, CValueMap } from "@collabs/collabs";

/** @typedef {{ doc: CRuntime, text: CText, maps: CMap<string, CValueMap<string, unknown>, []> }} Peer */
/** @typedef {(peer: Peer) => unknown} Edit */

/** @type {(saved?: Uint8Array) => Peer} */
function open(saved) {
  const doc = new CRuntime();
  const text = doc.registerCollab("text", (init) => new CText(init));
  /** @type {Peer["maps"]} */
  const maps = doc.registerCollab("maps", (init) => new CMap(init, (inner) => new CValueMap(inner)));
  if (saved) doc.load(saved);
  return { doc, text, maps };
}

{
  const a = open();
  a.doc.transact(() => a.text.insert(0, "bc"));
  const b = open(a.doc.save());
  a.doc.transact(() => a.text.insert(0, "a"));
  const c = open(a.doc.save());
  a.doc.transact(() => a.text.delete(0, 1));
  b.doc.load(a.doc.save());
  c.doc.load(b.doc.save());
  const [ofA, ofC] = [a, c].map(({ doc }) => JSON.stringify([...doc.vectorClock()].filter(([, count]) => count > 0)));
  console.log("states:", JSON.stringify({ sameClocks: ofA === ofC, a: String(a.text), c: String(c.text) }));
}

/** @type {(label: string, first: Edit, second: Edit) => void} */
function deliverBackwards(label, first, second) {
  /** @type {Uint8Array[]} */
  const sent = [];
  /** @type {(peer: Peer, edit: Edit) => Peer} */
  function edited(peer, edit) {
    peer.doc.on("Send", ({ message }) => sent.unshift(message));
    peer.doc.transact(() => edit(peer));
    return peer;
  }
  const a = edited(open(edited(open(), first).doc.save()), second);
  const b = open();
  let error = "none";
  for (const message of sent) {
    try {
      b.doc.receive(message);
    } catch (thrown) {
      error = String(thrown);
    }
  }
  const [ofA, ofB] = [a, b].map(({ text, maps }) => maps.get("x")?.get("y") ?? String(text));
  console.log(label, JSON.stringify({ error, a: ofA, b: ofB }));
}

deliverBackwards(
  "text:",
  ({ text }) => text.insert(0, "x"),
  ({ text }) => text.insert(0, "y"),
);
deliverBackwards(
  "maps:",
  ({ maps }) => maps.set("x")?.set("y", 1),
  ({ maps }) => maps.get("x")?.set("y", 2),
);
