// Serves a subject on a Unix socket, from the test's own process, so that its functions keep their closures and mocks.
import { createServer } from "node:net";
import { nextTurn, nowMs } from "./clock.js";
import { Connection } from "./connection.js";
import { errorText } from "./errors.js";
import { Watchdog } from "./watchdog.js";

/** @import { Adapter } from "./adapter.js" */
/** @import { Work } from "./calls.js" */
/** @typedef {{ connection: Connection, adapter: Adapter, isBusy: boolean }} Session */

// Arming the watchdog starts a thread, which takes longer than most requests. So it guards a slice of time, within
// which the server looks for the next request for a moment, before it gives the event loop a turn.
const SLICE_MS = 20;
const LOOK_MS = 0.3;

/** @type {(work: Work, step?: IteratorResult<PromiseLike<unknown>>) => Promise<any>} */
async function finished(work, step = work.next()) {
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => work.next(value),
      (error) => work.throw(error),
    );
  }
  return step.value;
}

class Server {
  /** @type {Set<Session>} */
  #sessions = new Set();
  /** @type {Promise<unknown>[]} */
  closings = [];
  #isServing = false;
  failed = new AbortController();

  /** @param {number} timeoutSeconds */
  constructor(timeoutSeconds) {
    this.watchdog = new Watchdog(timeoutSeconds);
  }

  /** @type {(socket: import("node:net").Socket, adapter: Adapter) => void} */
  accept(socket, adapter) {
    const session = { connection: new Connection(socket, () => this.#serve()), adapter, isBusy: false };
    this.#sessions.add(session);
    const closed = new Promise((resolve) => socket.on("close", resolve)).then(() => {
      this.#sessions.delete(session);
      adapter.subject.seen.hasUnsettledPromise ||= session.isBusy;
      return finished(adapter.close());
    });
    this.closings.push(closed.catch((error) => this.#fail(error)));
  }

  hangUp() {
    for (const { connection } of this.#sessions) connection.socket.destroy();
  }

  /** @type {(error: unknown) => void} */
  #fail(error) {
    this.failed.abort(error instanceof Error ? error : new Error(errorText(error)));
    this.hangUp();
  }

  #ready = () => [...this.#sessions].find(({ connection, isBusy }) => connection.hasLine && !isBusy);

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
    if (!hasReturned && session) {
      session.adapter.subject.seen.hasHung = true;
      session.connection.reply({ error: `did not return within ${this.watchdog.timeoutSeconds} s`, hung: true });
    }
    for (const { connection } of this.#sessions) connection.flush();
  }

  /**
   * Gives false if the reply must wait for a promise. The watchdog does not guard what runs after that.
   * @type {(session: Session) => boolean}
   */
  #answer(session) {
    const { connection, adapter } = session;
    const work = adapter.reply(connection.nextRequest());
    const step = work.next();
    if (step.done) {
      connection.reply(step.value);
      return true;
    }
    session.isBusy = adapter.subject.seen.isAsync = true;
    finished(work, step).then(
      (reply) => {
        connection.reply(reply);
        session.isBusy = false;
        this.#serve();
      },
      (error) => this.#fail(error),
    );
    return false;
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
export async function serving(path, newAdapter, timeoutSeconds, during) {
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
