"use strict";

const { createContext, Script } = require("node:vm");
const { nowMs } = require("./clock.js");

/** Interrupts synchronous work that does not return. Only a script of `node:vm` can be interrupted. */
class Watchdog {
  #context = createContext({});
  #script = new Script("run()");
  #longestMs = 0;
  hasFired = false;

  /** @param {number} timeoutSeconds */
  constructor(timeoutSeconds) {
    this.timeoutSeconds = timeoutSeconds;
  }

  /** Shrinking meets one hang again and again. So after the first, a call gets only far longer than any other took. */
  get patienceMs() {
    return Math.min(this.timeoutSeconds * 1000, this.hasFired ? 200 + 10 * this.#longestMs : Infinity);
  }

  /** @param {number} ms how long a call took */
  noteReturn(ms) {
    this.#longestMs = Math.max(this.#longestMs, ms);
  }

  /**
   * Gives false if the work ran past its planned time by the whole timeout.
   * @type {(plannedMs: number, work: () => void) => boolean}
   */
  run(plannedMs, work) {
    const start = nowMs();
    this.#context.run = work;
    try {
      this.#script.runInContext(this.#context, { timeout: Math.min(Math.ceil(plannedMs + this.patienceMs), 2 ** 31) });
    } catch (error) {
      if (/** @type {any} */ (error)?.code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      this.hasFired = true;
      return false;
    }
    this.noteReturn(nowMs() - start - plannedMs);
    return true;
  }
}

module.exports = { Watchdog };
