// A queue that delivers at least once: mrdt check --exec 'node queue.mjs' --spec queue
import { createInterface } from "node:readline";

/** @typedef {{value: number, time: number}} Entry */
/** @type {Map<number, Entry[]>} Oldest first. A stored state never changes. */
const states = new Map();
/** @type {(id: number) => Entry[]} */
const state = (id) => states.get(id) ?? [];
/** @type {(entries: Entry[], entry: Entry) => boolean} */
const has = (entries, entry) => entries.some((other) => other.time === entry.time);

/** @type {(request: any) => object} */
function answer({ do: kind, id, from, op, time, base, ours, theirs }) {
  if (kind === "init") {
    states.set(id, []);
  } else if (kind === "merge") {
    const kept = state(ours).filter((entry) => has(state(theirs), entry) || !has(state(base), entry));
    const added = state(theirs).filter((entry) => !has(state(ours), entry) && !has(state(base), entry));
    states.set(id, [...kept, ...added].sort((one, other) => one.time - other.time));
  } else if (op[0] === "enqueue") {
    states.set(id, [...state(from), { value: op[1], time }]);
  } else {
    const [first, ...rest] = state(from);
    states.set(id, rest);
    return { value: first?.value ?? null, key: JSON.stringify(rest) };
  }
  return { key: JSON.stringify(state(id)) }; // equal only for equal states
}

createInterface({ input: process.stdin }).on("line", (line) => console.log(JSON.stringify(answer(JSON.parse(line)))));
