// The hybrid clock and the Merkle trie of @actual-app/crdt, under a table in which the latest timestamp wins.
import { deserializeClock, makeClock, merkle, serializeClock, setClock, Timestamp } from "@actual-app/crdt";
import { any } from "mrdt";

// By default the library throws if two clocks differ by five minutes.
Timestamp.init({ maxDrift: Infinity });

/**
 * The library has one global clock, and reads `Date.now`. A tick is 20 seconds here, since the trie counts minutes.
 * @type {<Result>(client: any, clock: number | undefined, action: () => Result) => Result}
 */
function asOf(client, clock, action) {
  const { now } = Date;
  setClock(client.clock);
  Date.now = () => Date.UTC(2026, 0) + Number(clock) * 20_000;
  try {
    return action();
  } finally {
    Date.now = now;
  }
}

/** @type {(store: any, message: any) => void} */
function keep(store, message) {
  if (store.messages.has(String(message.stamp))) return;
  store.messages.set(String(message.stamp), message);
  store.clock.merkle = merkle.insert(store.clock.merkle, message.stamp);
}

/** @type {(client: any, server: any) => void} */
function sync(client, server) {
  const since = merkle.diff(client.clock.merkle, server.clock.merkle) ?? Infinity;
  const recent = (/** @type {any} */ store) =>
    [...store.messages.values()].filter(({ stamp }) => stamp.millis() >= since);
  for (const message of recent(client)) keep(server, message);
  for (const message of recent(server)) keep(client, (Timestamp.recv(message.stamp), message));
}

const storeOf = (/** @type {string} */ node) => ({ clock: makeClock(new Timestamp(0, 0, node)), messages: new Map() });

/** @type {import("mrdt").Live<any>} */
export default {
  create: (replica) => storeOf(String(replica)),
  server: () => storeOf("server"),
  clock: true,
  exchanges: { sync: ["both", (client, server, { clock }) => asOf(client, clock, () => sync(client, server))] },
  restarts: { restart: (client) => void (client.clock = deserializeClock(serializeClock(client.clock))) },
  read: ({ messages }) => Object.fromEntries([...messages.keys()].sort().map((stamp) => messages.get(stamp).cell)),
  updates: {
    set: [
      any.oneOf("x", "y"),
      any.fresh,
      (client, key, value, { clock }) =>
        keep(client, { stamp: asOf(client, clock, Timestamp.send), cell: [key, value] }),
    ],
  },
  spec: "keeps-edits",
};
