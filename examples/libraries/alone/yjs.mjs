// What docs/libraries.md reports of Yjs, with that library alone.
import * as Y from "yjs";

const a = new Y.Doc();
a.getText().insert(0, "AB");
a.getText().format(1, 1, { bold: true });

for (const namesTextFirst of [true, false]) {
  const loaded = new Y.Doc();
  if (namesTextFirst) loaded.getText();
  Y.applyUpdate(loaded, Y.encodeStateAsUpdate(a));
  loaded.getText().insert(2, "C");
  const isBold = Boolean(loaded.getText().toDelta().at(-1).attributes?.bold);
  console.log("typing after bold:", JSON.stringify({ namesTextFirst, isBold }));
}

/** @type {(doc: Y.Doc, value: number) => Uint8Array} */
function prepend(doc, value) {
  const before = Y.encodeStateVector(doc);
  doc.getArray().insert(0, [value]);
  return Y.encodeStateAsUpdate(doc, before);
}
/** @type {(doc: Y.Doc, from: Y.Doc) => void} */
const sync = (doc, from) => Y.applyUpdate(doc, Y.encodeStateAsUpdate(from));

const [writer, late, other] = [1, 2, 3].map((clientID) => Object.assign(new Y.Doc(), { clientID }));
const inserts = [prepend(writer, 1), prepend(writer, 2)];
sync(other, writer);
inserts.push(prepend(other, 3));
sync(writer, other);
inserts.push(prepend(writer, 4), prepend(writer, 5));
for (const value of [3, 5, 1, 2, 4]) Y.applyUpdate(late, inserts[value - 1]);
const withAllUpdates = late.getArray().toArray();
sync(late, writer);
console.log("stuck:", JSON.stringify({ withAllUpdates, afterSync: late.getArray().toArray() }));

/** @type {(start: (doc: Y.Doc) => unknown, ...edits: ((doc: Y.Doc) => unknown)[]) => Y.Doc} */
function merged(start, ...edits) {
  const docs = edits.map((_, index) => Object.assign(new Y.Doc(), { clientID: index + 1 }));
  start(docs[0]);
  docs[1].getText();
  sync(docs[1], docs[0]);
  edits.forEach((edit, index) => edit(docs[index]));
  sync(docs[0], docs[1]);
  return docs[0];
}
const typing = (/** @type {string} */ text) => (/** @type {Y.Doc} */ doc) => doc.getText().insert(0, text);
const bolding = (/** @type {number} */ at) => (/** @type {Y.Doc} */ doc) => doc.getText().format(at, 1, { bold: true });
const nesting = (/** @type {string} */ key) => (/** @type {Y.Doc} */ doc) =>
  doc.getMap("maps").set("x", new Y.Map([[key, 1]]));

console.log("typing beside:", JSON.stringify(merged(typing("x"), bolding(0), typing("y")).getText().toDelta()));
console.log("two bolds:", JSON.stringify(merged(typing("abc"), bolding(1), bolding(0)).getText().toDelta()));
console.log("nested maps:", JSON.stringify(merged(() => {}, nesting("y"), nesting("z")).getMap("maps")));
