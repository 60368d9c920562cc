// Time as it really passes. A test may fake the timers, `Date`, `performance` and `hrtime`, even before it imports this
// package, so none of those is used here.
"use strict";

const { promisify } = require("node:util");
const { MessageChannel } = require("node:worker_threads");

const nowMs = () => process.uptime() * 1000;

/**
 * Resolves once the event loop has had a turn.
 * @returns {Promise<void>}
 */
function nextTurn() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => port1.once("message", () => resolve(port1.close())));
}

/**
 * The promise's result, or undefined if that takes longer than the limit.
 * @type {<Result>(limitMs: number, promise: Promise<Result>) => Promise<Result | undefined>}
 */
async function within(limitMs, promise) {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  // Waiting on the cell does not keep the process alive, and a port with a listener does.
  const port = new MessageChannel().port1.on("message", () => {});
  try {
    const timeUp = /** @type {any} */ (Atomics).waitAsync(cell, 0, 0, limitMs).value;
    return await Promise.race([promise, timeUp.then(() => undefined)]);
  } finally {
    Atomics.notify(cell, 0);
    port.close();
  }
}

/** The fake timers of Vitest, Jest and Sinon have a `clock`. Those of `node:test` cannot be promisified. */
const areTimersFaked = () =>
  [globalThis.setTimeout, globalThis.setImmediate].some(
    (timer) => timer && ("clock" in timer || !(promisify.custom in timer)),
  );

module.exports = { nowMs, nextTurn, within, areTimersFaked };
