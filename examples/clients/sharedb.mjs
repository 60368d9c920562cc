// ShareDB's own client and server, in memory. A client is offline except during an exchange.
import { setImmediate } from "node:timers/promises";
import { any } from "mrdt";
// @ts-expect-error: the package has no types
import ShareDB from "sharedb";
// @ts-expect-error: the same
import Client from "sharedb/lib/client/index.js";

// A client warns whenever it learns late that its operation was taken, and then fetches what it has missed.
ShareDB.logger.setMethods({ warn() {} });

class Unsendable extends Error {}
const empty = () => ({ count: 0, items: [] });
const docOf = (/** @type {any} */ connection) => connection.get("docs", "doc");

/** @type {(doc: any, backend: any, hearsOps: boolean) => Promise<void>} */
async function visit(doc, backend, hearsOps) {
  // A client sends its next operation only once it has heard of the last, so two cannot both go unheard.
  if (!hearsOps && doc.pendingOps.length > 1) throw new Unsendable();
  const drop = (/** @type {any} */ message) => !hearsOps && message.data.a === "op" && (message.data = null);
  backend.connect(doc.connection.on("receive", drop));
  if (hearsOps) doc.whenNothingPending(() => doc.fetch());
  await setImmediate(); // the memory database never waits for longer
  doc.connection.off("receive", drop).close();
}

/** @type {import("mrdt").Live<any>} */
export default {
  create(replica) {
    const offline = new Client.Connection({ readyState: 3, close() {} });
    const doc = docOf(Object.assign(offline, { id: `client${replica}` }));
    doc.ingestSnapshot({ v: 1, type: "json0", data: empty() });
    return doc;
  },
  async server() {
    const backend = new ShareDB();
    await new Promise((done) => docOf(backend.connect()).create(empty(), done));
    return backend;
  },
  exchanges: {
    sync: ["both", (client, server) => visit(client, server, true)],
    unheard: ["up", (client, server) => visit(client, server, false)],
  },
  isConflict: Unsendable,
  read: (doc) => doc.data,
  queries: { items: (doc) => doc.data.items },
  updates: {
    add: [any.between(1, 3), (doc, amount) => doc.submitOp({ p: ["count"], na: amount })],
    insert: [any.gapIn("items"), any.fresh, (doc, at, value) => doc.submitOp({ p: ["items", at], li: value })],
    erase: [any.indexIn("items"), (doc, at) => doc.submitOp({ p: ["items", at], ld: doc.data.items[at] })],
  },
  spec: "keeps-edits",
};
