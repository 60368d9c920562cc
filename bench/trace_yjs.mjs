// usage: node trace_yjs.mjs TRACE
// Applies a concurrent editing trace with Yjs, as the rival in the benchmark `trace`. Each agent has a document, which gets
// the updates that a transaction builds on just before it. Prints the milliseconds from reading the file to the last check.
import { readFileSync } from "node:fs";
import { performance } from "node:perf_hooks";
import { gunzipSync } from "node:zlib";
import * as Y from "yjs";

/** @typedef {{parents: number[], agent: number, patches: [number, number, string][]}} Transaction */

const start = performance.now();
const bytes = readFileSync(process.argv[2] ?? "");
/** @type {{endContent: string, numAgents: number, txns: Transaction[]}} */
const trace = JSON.parse((bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).toString());
const agents = Array.from({ length: trace.numAgents }, () => ({ doc: new Y.Doc(), has: new Set() }));
/** @type {Uint8Array[]} */
const updates = [];
let text = "";

for (const [agent, { doc }] of agents.entries()) {
  doc.clientID = agent; // it breaks ties, and is random by default
  doc.on("update", (update, origin) => {
    if (typeof origin === "number") updates[origin] = update;
  });
}

trace.txns.forEach(({ parents, agent, patches }, index) => {
  const { doc, has } = agents[agent];
  const missing = [];
  for (let open = [...parents], next = open.pop(); next !== undefined; next = open.pop()) {
    if (has.has(next)) continue;
    has.add(next);
    missing.push(next);
    open.push(...trace.txns[next].parents);
  }
  for (const earlier of missing.sort((one, other) => one - other)) {
    if (updates[earlier]) Y.applyUpdate(doc, updates[earlier]);
  }
  doc.transact(() => {
    for (const [position, count, inserted] of patches) {
      if (count > 0) doc.getText().delete(position, count);
      if (inserted) doc.getText().insert(position, inserted);
    }
  }, index);
  has.add(index);
  if (index === trace.txns.length - 1) text = doc.getText().toString();
});

if (text !== trace.endContent) throw new Error("Yjs ends with another text");
console.log(performance.now() - start);
