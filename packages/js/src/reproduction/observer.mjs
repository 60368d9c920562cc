// Runs inside the process that tries a written test, as its first import and as its reporter. It writes the symptom of
// the test's failure to descriptor 3. A thread ends the process at the time limit, or as soon as its parent is gone,
// even while the test spins.
import { writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { symptomOf } from "./symptom.js";

const { parent, limitMs } = JSON.parse(String(process.env.MRDT_TRIAL));

const GUARD = `
  const cell = new Int32Array(new SharedArrayBuffer(4));
  while (process.ppid === ${parent} && process.uptime() * 1000 < ${limitMs}) Atomics.wait(cell, 0, 0, 20);
  process.kill(-process.pid, "SIGKILL");`;

new Worker(GUARD, { eval: true, execArgv: [] }).unref();

// The test may have left a timer, a socket or a process of its own.
const endAll = () => process.kill(-process.pid, "SIGKILL");
process.on("exit", endAll);

/** @param {AsyncIterable<any>} events */
export default async function* report(events) {
  for await (const { type, data } of events) {
    if (type !== "test:fail") continue;
    writeSync(3, symptomOf(data.details.error.cause) ?? "");
    yield String(endAll());
  }
}
