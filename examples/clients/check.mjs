// usage: node check.mjs sharedb|prosemirror|actual
import { check } from "mrdt";

const [name] = process.argv.slice(2);
if (!["sharedb", "prosemirror", "actual"].includes(name)) throw new Error("name sharedb, prosemirror or actual");
await check((await import(`./${name}.mjs`)).default, { name });
