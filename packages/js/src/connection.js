// The lines of one connection from the command.
"use strict";

const { Buffer } = require("node:buffer");
const { readSync } = require("node:fs");
const { StringDecoder } = require("node:string_decoder");

const buffer = Buffer.alloc(1 << 16);

class Connection {
  /** @type {string[]} the next one last */
  #lines = [];
  #partial = "";
  #decoder = new StringDecoder();
  #replies = "";

  /**
   * @param {import("node:net").Socket} socket
   * @param {() => void} onLines is called when the event loop has brought some
   */
  constructor(socket, onLines) {
    this.socket = socket;
    socket.on("data", (bytes) => {
      this.#add(bytes);
      onLines();
    });
    // The command may hang up at any time, which is no error.
    socket.on("end", () => socket.destroy()).on("error", () => {});
  }

  get hasLine() {
    return this.#lines.length > 0 && !this.socket.destroyed;
  }

  nextRequest() {
    return JSON.parse(/** @type {string} */ (this.#lines.pop()));
  }

  /** @param {object} reply */
  reply(reply) {
    this.#replies += `${JSON.stringify(reply)}\n`;
    if (this.#lines.length === 0) this.flush();
  }

  flush() {
    if (this.#replies && !this.socket.destroyed) this.socket.write(this.#replies);
    this.#replies = "";
  }

  /** Takes what has arrived, without a turn of the event loop. If that cannot be done, the event loop brings it. */
  poll() {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = 0;
    try {
      const descriptor = /** @type {any} */ (this.socket)._handle.fd;
      this.#add(buffer.subarray(0, readSync(descriptor, buffer)));
    } catch {
      return; // as a rule, nothing has arrived
    } finally {
      Error.stackTraceLimit = limit;
    }
  }

  /** @param {Buffer} bytes */
  #add(bytes) {
    const lines = (this.#partial + this.#decoder.write(bytes)).split("\n");
    this.#partial = /** @type {string} */ (lines.pop());
    this.#lines = lines.reverse().concat(this.#lines);
  }
}

module.exports = { Connection };
