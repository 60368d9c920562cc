// Reads the members of a subject whose replicas are clients of a server.
"use strict";

const { brief } = require("./errors.js");
const { listedIn, Member } = require("./members.js");
const { insist } = require("./misuse.js");

/** @typedef {Member & { direction: string }} Exchange */

const DIRECTIONS = ["up", "down", "both"];
const EXAMPLE = 'exchanges: { sync: ["both", (client, server) => ...] }';

/** @type {(group?: unknown) => Map<string, Exchange>} */
function exchangesOf(group = {}) {
  return new Map(
    listedIn("exchanges", group).map(([name, given]) => {
      insist(
        Array.isArray(given) && given.length === 2,
        `exchanges.${name} must be a direction and a function, as in ${EXAMPLE}`,
      );
      const [direction, fn] = given;
      insist(
        DIRECTIONS.includes(direction),
        `exchanges.${name} has the direction ${brief(direction)}, which must be "up", "down" or "both"`,
      );
      const exchange = Object.assign(new Member(["exchanges", name], fn, group), { direction });
      const [first, second] = exchange.signature.parameters;
      insist(
        first?.name !== "server" || second?.name === "server",
        `exchanges.${name} gets the client first. Write (client, server) => ... .`,
      );
      return [name, exchange];
    }),
  );
}

/** @type {(given: Record<string, any>, exchanges: Map<string, Exchange>) => void} */
function requireFitForServer(given, exchanges) {
  const { server = false } = given;
  insist(
    typeof server === "boolean" || typeof server === "function",
    "server must be a function that makes the server, or true for a merge behind a server",
  );
  insist(
    exchanges.size === 0 || typeof server === "function",
    "exchanges need a function that makes the server, as in server: () => new Server()",
  );
  if (!server) return;
  for (const name of ["syncs", "fork", "record", "receive", ...(server === true ? [] : ["merge"])]) {
    insist(!given[name], `${name} cannot go with server: clients never meet each other, and have only exchanges`);
  }
  if (server === true) {
    insist(
      "initial" in given,
      `server: true needs initial and merge. Live objects need server: () => ... and ${EXAMPLE}`,
    );
    return;
  }
  insist(exchanges.size > 0, `a server needs exchanges, as in ${EXAMPLE}`);
  for (const [needed, opposite] of [
    ["up", "down"],
    ["down", "up"],
  ]) {
    insist(
      [...exchanges.values()].some(({ direction }) => direction !== opposite),
      `none of the exchanges goes ${needed}, so no client could ever hear of another's update`,
    );
  }
}

module.exports = { exchangesOf, requireFitForServer };
