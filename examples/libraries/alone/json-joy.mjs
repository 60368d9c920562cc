// What docs/libraries.md reports of json-joy, with that library alone.
import { Model } from "json-joy/lib/json-crdt/index.js";

const a = Model.create(undefined, 100_000);
a.api.set("");
a.api.flush();
const b = a.fork(100_001);
for (const letter of "12") a.api.str([]).ins(0, letter);
b.api.str([]).ins(0, "3");
a.applyPatch(b.api.flush());
console.log("runs:", a.view());
