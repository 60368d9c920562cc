// What docs/libraries.md reports of Loro, with that library alone.
import { LoroDoc } from "loro-crdt";

const a = new LoroDoc();
const [first, second] = ["x", "y"].map((letter) => {
  const from = a.oplogVersion();
  a.getText("text").insert(0, letter);
  return a.export({ mode: "update", from });
});
const b = new LoroDoc();
const isReported = Boolean(b.import(second).pending);
const reloaded = LoroDoc.fromSnapshot(b.export({ mode: "snapshot" }));
for (const doc of [b, reloaded]) doc.import(first);
console.log("pending:", JSON.stringify({ isReported, b: b.toJSON().text, reloaded: reloaded.toJSON().text }));

/** @type {(doc: LoroDoc, peer: number) => LoroDoc} */
const asPeer = (doc, peer) => (doc.setPeerId(peer), doc);
/** @type {(doc: LoroDoc) => LoroDoc} */
const reload = (doc) => asPeer(LoroDoc.fromSnapshot(doc.export({ mode: "snapshot" })), 2);
/** @type {(doc: LoroDoc) => Uint8Array} */
function type(doc) {
  const from = doc.oplogVersion();
  doc.getText("text").insert(0, "AB");
  return doc.export({ mode: "update", from });
}

for (const importsAgain of [false, true]) {
  const other = asPeer(new LoroDoc(), 1);
  let own = asPeer(new LoroDoc(), 2);
  const ofOther = type(other);
  const ownFirst = type(own);
  type(own);
  own.import(ofOther);
  own = reload(own);
  type(own);
  own.import(type(other));
  own = reload(own);
  if (importsAgain) own.import(ownFirst);
  let error = "none";
  try {
    type(own);
  } catch (thrown) {
    error = String(thrown);
  }
  console.log("panic:", JSON.stringify({ importsAgain, error }));
}
