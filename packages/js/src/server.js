// Serves a subject on a Unix socket, from the test's own process, so that its functions keep their closures and mocks.
"use strict";

const { createServer } = require("node:net");
const { NEXT_CALL } = require("./calls.js");
const { areTimersFaked, nextTurn, nowMs, within } = require("./clock.js");
const { Connection } = require("./connection.js");
const { errorText, isError } = require("./errors.js");
const { Misuse } = require("./misuse.js");
const { Watchdog } = require("./watchdog.js");

/** @import { Adapter } from "./adapter.js" */
/** @import { Work } from "./calls.js" */
/**
 * `work` answers the present request. `waitedMs` is set while that waits for a promise.
 * @typedef {{ connection: Connection, adapter: Adapter, work?: Work, waitedMs?: number }} Session
 */

// Arming the watchdog starts a thread, which takes longer than most requests. So it guards a slice of time, within
// which the server looks for the next request for a moment, before it gives the event loop a turn.
const SLICE_MS = 50;
const LOOK_MS = 0.3;
const TICK_MS = 20;

const WAITS_FOR_FAKE_TIMER =
  "a function's promise never settled while the test's timers were fake. " +
  "Use real timers during the check, or advance the fake ones inside that function.";

/** @type {(work: Work) => Promise<any>} */
async function finished(work, step = work.next()) {
  while (!step.done) step = await Promise.resolve(step.value).then(work.next.bind(work), work.throw.bind(work));
  return step.value;
}

class Server {
  /** @type {Set<Session>} */
  #sessions = new Set();
  /** @type {Promise<unknown>[]} */
  closings = [];
  #isServing = false;
  #isTiming = false;
  failed = new AbortController();

  /** @param {number} timeoutSeconds */
  constructor(timeoutSeconds) {
    this.watchdog = new Watchdog(timeoutSeconds);
  }

  /** @type {(socket: import("node:net").Socket, adapter: Adapter) => void} */
  accept(socket, adapter) {
    /** @type {Session} */
    const session = { connection: new Connection(socket, () => this.#serve()), adapter };
    this.#sessions.add(session);
    const closed = new Promise((resolve) => socket.on("close", resolve)).then(() => {
      this.#sessions.delete(session);
      session.work = undefined;
      return finished(adapter.close());
    });
    this.closings.push(closed.catch((error) => this.#fail(error)));
  }

  hangUp() {
    for (const { connection } of this.#sessions) connection.socket.destroy();
  }

  /** @type {(error: unknown) => void} */
  #fail(error) {
    this.failed.abort(isError(error) ? error : new Error(errorText(error)));
    this.hangUp();
  }

  #ready() {
    for (const session of this.#sessions) {
      if (session.waitedMs === undefined && (session.work || session.connection.hasLine)) return session;
    }
    return undefined;
  }

  async #serve() {
    if (this.#isServing) return;
    this.#isServing = true;
    try {
      while (this.#ready()) {
        this.#serveOneSlice();
        if (this.#ready()) await nextTurn();
      }
    } catch (error) {
      this.#fail(error);
    }
    this.#isServing = false;
  }

  #serveOneSlice() {
    /** @type {Session | undefined} */
    let session;
    const hasReturned = this.watchdog.run(SLICE_MS, () => {
      const end = nowMs() + SLICE_MS;
      for (let lastReply = nowMs(), now = lastReply; now < end; now = nowMs()) {
        session = this.#ready();
        if (session && !this.#answer(session)) return;
        if (session) lastReply = nowMs();
        else if (now > lastReply + LOOK_MS) return;
        else for (const { connection } of this.#sessions) connection.poll();
      }
    });
    if (!hasReturned && session) this.#giveUp(session);
    for (const { connection } of this.#sessions) connection.flush();
  }

  /**
   * Makes the session's next call. Gives false if the reply must wait for a promise.
   * @type {(session: Session) => boolean}
   */
  #answer(session) {
    const work = (session.work ??= session.adapter.reply(session.connection.nextRequest()));
    const step = work.next();
    if (step.done) this.#reply(session, step.value);
    if (step.done || step.value === NEXT_CALL) return true;
    session.adapter.subject.seen.isAsync = true;
    this.#await(session, work, step).catch((error) => this.#fail(error));
    return false;
  }

  /**
   * Does the rest of the work. The watchdog cannot interrupt what runs after a promise.
   * @type {(session: Session, work: Work, step: IteratorResult<any>) => Promise<void>}
   */
  async #await(session, work, step) {
    this.#timePromises();
    while (!step.done) {
      const start = nowMs();
      session.waitedMs = 0;
      const resume = await Promise.resolve(step.value).then(
        (value) => () => work.next(value),
        (error) => () => work.throw(error),
      );
      if (session.work !== work) return;
      this.watchdog.noteReturn(nowMs() - start);
      step = resume();
    }
    this.#reply(session, step.value);
    this.#serve();
  }

  /** Counts in ticks, so that time in which other code kept the event loop busy is not held against a promise. */
  async #timePromises() {
    if (this.#isTiming) return;
    this.#isTiming = true;
    while (this.#sessions.size > 0) {
      await within(TICK_MS, new Promise(() => {}));
      for (const session of this.#sessions) {
        if (session.waitedMs === undefined || (session.waitedMs += TICK_MS) <= this.watchdog.patienceMs + TICK_MS)
          continue;
        if (areTimersFaked()) return this.#fail(new Misuse(WAITS_FOR_FAKE_TIMER));
        this.#giveUp(session);
        this.#serve();
      }
    }
    this.#isTiming = false;
  }

  /** @type {(session: Session) => void} */
  #giveUp(session) {
    this.watchdog.hasFired = session.adapter.subject.seen.hasHung = true;
    this.#reply(session, { error: `did not return within ${this.watchdog.timeoutSeconds} s`, hung: true });
  }

  /** @type {(session: Session, reply: object) => void} */
  #reply(session, reply) {
    session.work = session.waitedMs = undefined;
    session.connection.reply(reply);
  }
}

/**
 * Serves a new adapter on each connection while `during` runs. If one of them throws, so does this.
 * @template Result
 * @param {string} path
 * @param {() => Adapter} newAdapter
 * @param {number} timeoutSeconds
 * @param {(signal: AbortSignal) => Promise<Result>} during
 * @returns {Promise<Result>}
 */
async function serving(path, newAdapter, timeoutSeconds, during) {
  const server = new Server(timeoutSeconds);
  const listener = createServer((socket) => server.accept(socket, newAdapter()));
  await new Promise((resolve, reject) =>
    listener.on("error", reject).listen({ path, exclusive: true }, () => resolve(undefined)),
  );
  try {
    return await during(server.failed.signal);
  } finally {
    listener.close();
    server.hangUp();
    await Promise.all(server.closings);
    server.failed.signal.throwIfAborted();
  }
}

module.exports = { serving };
