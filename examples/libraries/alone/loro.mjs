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
