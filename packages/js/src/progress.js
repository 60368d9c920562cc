// Shows that a long check is alive, to the author and to a CI service that ends silent jobs.
"use strict";

const { nowMs, within } = require("./clock.js");

const FIRST_LINE_MS = 10_000;
const LONGEST_SILENCE_MS = 30_000;
const TICK_MS = 250;

/** Decides when to write which line. */
class Progress {
  #startMs;
  #dueMs;
  #hasBegun = false;
  #latest = "";

  /**
   * @param {string} name of the subject
   * @param {(line: string) => void} write
   * @param {() => number} clockMs
   */
  constructor(name, write, clockMs) {
    this.name = name;
    this.write = write;
    this.clockMs = clockMs;
    this.#startMs = clockMs();
    this.#dueMs = this.#startMs + FIRST_LINE_MS;
  }

  /** Must be called every `TICK_MS`. */
  tick() {
    if (this.clockMs() >= this.#dueMs) this.#show(this.#hasBegun ? "" : this.#latest);
  }

  /** @param {string} line of the command's stderr */
  noteLine(line) {
    if (!line.trim()) return;
    this.#latest = line;
    if (this.#hasBegun || this.clockMs() >= this.#dueMs) this.#show(line);
  }

  /** @param {string} news */
  #show(news) {
    const now = this.clockMs();
    this.#hasBegun = true;
    // One tick early, so that a late tick still keeps the promise.
    this.#dueMs = now + LONGEST_SILENCE_MS - TICK_MS;
    this.write(`mrdt: ${this.name}, after ${Math.round((now - this.#startMs) / 1000)} s: ${news || "still running"}\n`);
  }
}

/**
 * Shows progress for as long as the work takes. The work gets a function to call with each line of the command's stderr.
 * @type {<Result>(name: string, work: (onLogLine: (line: string) => void) => Promise<Result>) => Promise<Result>}
 */
async function withProgress(name, work) {
  // Test runners hold back what goes to `console` until the test ends, and tests often mock it.
  const progress = new Progress(name, (line) => process.stderr.write(line), nowMs);
  const result = work((line) => progress.noteLine(line));
  const hasEnded = Promise.allSettled([result]);
  while (!(await within(TICK_MS, hasEnded))) progress.tick();
  return result;
}

module.exports = { Progress, withProgress };
