// usage: node race.mjs [SEEDS [LIBRARY...]]
// Races the default check against the loop that a maintainer would write, on the known faults of five libraries.
// Each run has a new process. The check's time includes shrinking and explaining the failure, and the loop does neither.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { check } from "mrdt";

const SECONDS_OF_LOOP = 60;
/** Each has a library, one of its types, and the steps that would show another fault first. */
const RACES = {
  "stuck updates": ["yjs", "list"],
  "stale list": ["automerge", "assignment"],
  "stale map": ["automerge", "maps"],
  "merged saved states": ["collabs", "text", "reload"],
  "reloads": ["collabs", "maps", "state"],
  "panic after a reload": ["loro", "transactions"],
  "none known in json-joy": ["json-joy", "assignment"],
};

/** Chance, and the arguments of updates. */
class Dice {
  fresh = 0;
  /** @param {number} seed */
  constructor(seed) {
    this.state = seed * 7919;
  }
  /** @type {(bound: number) => number} */
  below = (bound) => (this.state = (this.state * 48271) % 2147483647) % bound;
  /** @type {<T>(values: T[]) => T} */
  pick = (values) => values[this.below(values.length)];
  /** @type {<T>(values: T[]) => T[]} */
  shuffled(values) {
    const left = [...values];
    return values.map(() => left.splice(this.below(left.length), 1)[0]);
  }
  /**
   * Gives undefined if the document has nothing to choose from.
   * @type {(domain: any, length: () => number) => unknown}
   */
  argument(domain, length) {
    if (domain === "fresh") return ++this.fresh;
    if (domain === "text") return this.pick(["a", "b", "cd"]);
    if (domain.one_of) return this.pick(domain.one_of);
    if (domain.list_of) return Array.from({ length: 1 + this.below(2) }, () => this.argument(domain.list_of, length));
    const size = length();
    if (domain.gap_in) return this.below(size + 1);
    if (size === 0) return undefined;
    const at = this.below(size);
    return domain.index_in ? at : [at, 1 + this.below(Math.min(size - at, 3))];
  }
}

/**
 * Three replicas edit, sync, reload and receive single updates, in a mix that changes each time. Then they all sync, and
 * new replicas get the single updates shuffled. Gives whether all read the same.
 * @type {(subject: any, dice: Dice) => boolean}
 */
function converges(subject, dice) {
  const docs = [0, 1, 2].map((replica) => subject.create(replica));
  const sync = (/** @type {number} */ into, /** @type {number} */ from) =>
    into !== from && dice.pick(Object.values(subject.syncs))(docs[into], docs[from]);
  const [first, ...others] = Object.values(subject.updates);
  const updates = [first, ...others.filter(() => dice.below(3) > 0)];
  const upkeep = dice.below(2) === 0 ? Object.values(subject.upkeep) : [];
  const syncPercent = dice.pick([20, 50, 90]);
  const receives = subject.receive && dice.below(3) === 0;
  /** @type {unknown[]} */
  const changes = [];
  for (let left = dice.pick([4, 10, 10, 20]), latest = 0; left > 0; --left) {
    const own = dice.below(3);
    if (dice.below(100) < syncPercent) sync(own, dice.below(4) > 0 ? latest : dice.below(3));
    if (upkeep.length > 0 && dice.below(5) === 0) docs[own] = dice.pick(upkeep)(docs[own], own);
    if (receives && changes.length > 0 && dice.below(3) === 0) subject.receive(docs[own], dice.pick(changes));
    const update = dice.pick(updates);
    const args = update.slice(0, -1).map((/** @type {any} */ domain) => {
      return dice.argument(domain, () => subject.read(docs[own]).length);
    });
    if (args.includes(undefined)) continue;
    const apply = () => update.at(-1)(docs[(latest = own)], ...args);
    changes.push(subject.record ? subject.record(docs[own], apply) : apply());
  }
  for (const other of [1, 2]) sync(0, other);
  for (const other of [1, 2]) sync(other, 0);
  for (let late = subject.receive ? 4 : 0; late > 0; --late) {
    docs.push(subject.create(docs.length));
    for (const change of dice.shuffled(changes)) subject.receive(docs.at(-1), change);
  }
  const reads = docs.map((doc) => subject.read(doc));
  if (subject.dispose) docs.forEach(subject.dispose);
  return reads.every((read) => isDeepStrictEqual(read, reads[0]));
}

/** @type {Record<string, (subject: any, seed: number) => Promise<boolean>>} Each gives whether it found a fault. */
const SEARCHES = {
  async loop(subject, seed) {
    const dice = new Dice(seed);
    for (const end = performance.now() + SECONDS_OF_LOOP * 1000; performance.now() < end;) {
      try {
        if (!converges(subject, dice)) return true;
      } catch (error) {
        // Only an exception from inside a library is a find. Any other is a mistake in this loop.
        if (/** @type {Error} */ (error).stack?.split("\n")[1].match(/node_modules|wasm/)) return true;
        throw error;
      }
    }
    return false;
  },
  async check(subject, seed) {
    const report = await check(subject, { seed, quiet: true, failures: false }).catch((error) => {
      if (!error.report) throw error;
      return error.report;
    });
    return report.verdict === "fails";
  },
};

/** @type {(search: string, seed: string, library: string, type: string, without?: string) => Promise<void>} */
async function runOne(search, seed, library, type, without) {
  const subject = (await import(`../examples/libraries/${library}.mjs`)).subjects[type];
  const kept = (/** @type {object} */ steps) =>
    Object.fromEntries(Object.entries(steps).filter(([name]) => name !== without));
  const start = performance.now();
  const found = await SEARCHES[search]({ ...subject, syncs: kept(subject.syncs), upkeep: kept(subject.upkeep) }, +seed);
  console.log(JSON.stringify({ found, seconds: (performance.now() - start) / 1000 }));
}

/** @type {(seeds: number, libraries: string[]) => void} */
function runAll(seeds, libraries) {
  for (const [fault, race] of Object.entries(RACES)) {
    if (libraries.length > 0 && !libraries.includes(race[0])) continue;
    for (const search of Object.keys(SEARCHES)) {
      const runs = Array.from({ length: fault.startsWith("none") ? 1 : seeds }, (_, index) => {
        const command = [fileURLToPath(import.meta.url), search, String(index + 1), ...race];
        return JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8", stdio: "pipe" }));
      });
      const times = runs.map(({ seconds }) => seconds).sort((one, other) => one - other);
      const median = (times[(times.length - 1) >> 1] + times[times.length >> 1]) / 2;
      console.log(
        `${fault}, ${search}: found from ${runs.filter(({ found }) => found).length} of ${runs.length} seeds; ` +
          `median ${median.toFixed(1)} s, most ${times.at(-1).toFixed(1)} s`,
      );
    }
  }
}

const [first = "10", ...rest] = process.argv.slice(2);
if (Object.hasOwn(SEARCHES, first)) await runOne(first, rest[0], rest[1], rest[2], rest[3]);
else runAll(Number(first), rest);
