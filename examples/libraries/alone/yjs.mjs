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
