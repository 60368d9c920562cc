// Small designs for keeps-edits to judge. Each keeps a log of its updates and works out its answer from that, so it
// converges whatever it does with an edit. Those in `lossy` lose one only while the variable FAULT is set.
import { any } from "mrdt";

const isFaulty = () => Boolean(process.env.FAULT);
const key = any.oneOf("x", "y");

/** `updates` has the domains of each verb. An entry of the log has a verb, arguments, a time and the times it saw. */
function logged(updates, read, more = {}) {
  const append = (verb) => (log, args, time) => [...log, { verb, args, time, saw: log.map((entry) => entry.time) }];
  const byArity = (add) => [
    (log, { time }) => add(log, [], time),
    (log, first, { time }) => add(log, [first], time),
    (log, first, second, { time }) => add(log, [first, second], time),
  ];
  return {
    initial: [],
    updates: Object.fromEntries(
      Object.entries(updates).map(([verb, domains]) => [verb, [...domains, byArity(append(verb))[domains.length]]]),
    ),
    merge: (ours, theirs) =>
      [...new Map([...ours, ...theirs].map((entry) => [entry.time, entry])).values()].sort((a, b) => a.time - b.time),
    read,
    spec: "keeps-edits",
    ...more,
  };
}

const sees = (later, earlier) => later.saw.includes(earlier.time);
const withVerb = (log, verb) => log.filter((entry) => entry.verb === verb);
/** The entries that no other one sees. */
const latest = (entries) => entries.filter((entry) => !entries.some((other) => sees(other, entry)));
const about = (log, name) => log.filter((entry) => entry.args[0] === name);
const names = (log) => [...new Set(log.map((entry) => entry.args[0]))].sort();
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const siblings = (log, name) => withVerb(latest(about(log, name)), "put").map((entry) => entry.args[1]);
const perKey = (log, entriesOf) =>
  Object.fromEntries(
    names(log).flatMap((name) => (siblings(log, name).length ? entriesOf(name, siblings(log, name)) : [])),
  );
const withCount = (files) => ({ files, count: Object.keys(files).length });
const dictionary = { put: [key, any.oneOf(1, 2, 3)], remove: [key] };

const items = { add: [], edit: [any.elementOf("ids"), any.between(1, 3)], remove: [any.elementOf("ids")] };
/** An edit keeps its item from a removal that did not see it. */
const itemsOf = (log) =>
  withVerb(log, "add").map(({ time: id }) => {
    const own = about(log, id);
    const isRemoved = own.length > 0 && latest(own).every((entry) => entry.verb === "remove");
    return { id, amount: withVerb(own, "edit").at(-1)?.args[1] ?? 1, isRemoved };
  });
const kept = (log) => itemsOf(log).filter((item) => !item.isRemoved);
const ids = { queries: { ids: (log) => kept(log).map((item) => item.id) } };

const balanceOf = (log) => 2 + withVerb(log, "pay").length - withVerb(log, "take").length;
const account = logged({ pay: [], take: [] }, balanceOf, { isRefusal: (error) => error instanceof RangeError });
const take = account.updates.take.at(-1);
account.updates.take = (log, { time }) => {
  if (balanceOf(log) <= 0) throw new RangeError("nothing is left");
  return take(log, { time });
};

export const sound = {
  "siblings, also of one value": logged({ write: [any.oneOf(1, 2)] }, (log) => latest(log).map(({ args }) => args[0])),
  "conflict copies, and a count of all files": logged(dictionary, (log) =>
    withCount(perKey(log, (name, values) => values.map((value, n) => [n ? `${name} (copy ${n})` : name, value]))),
  ),
  "copies that both get new names": logged(dictionary, (log) =>
    perKey(log, (name, values) => values.map((value, n) => [values.length > 1 ? `${name} (${n})` : name, value])),
  ),
  "a flag for a conflict": logged(dictionary, (log) =>
    perKey(log, (name, values) => [[name, { value: values.at(-1), hasConflict: values.length > 1 }]]),
  ),
  "an edit that wins over a removal, and totals": logged(
    items,
    (log) => ({ items: kept(log), count: kept(log).length, total: sum(kept(log).map((item) => item.amount)) }),
    ids,
  ),
  "an edit that takes its item out of the trash": logged(items, itemsOf, ids),
  "a removal that wins over each add that did not see it": logged({ add: [key], remove: [key] }, (log) =>
    names(log).filter((name) =>
      withVerb(about(log, name), "add").some((add) =>
        withVerb(about(log, name), "remove").every((it) => sees(add, it)),
      ),
    ),
  ),
  "withdrawals that pass their limit together": account,
  "the three latest messages": logged({ send: [any.fresh] }, (log) => log.slice(-3).map(({ args }) => args[0])),
  "a sum of fractions": logged({ add: [any.oneOf(0.1, 0.2, 0.7)] }, (log) =>
    sum(log.map(({ args }) => args[0]).sort()),
  ),
};

const concurrent = (log, entry) => log.filter((other) => other !== entry && !sees(other, entry) && !sees(entry, other));
/** With the fault, an entry that has a later concurrent one is left out. */
const winners = (log) =>
  log.filter((entry) => !isFaulty() || !concurrent(log, entry).some((other) => other.time > entry.time));
const fields = (log) => Object.fromEntries(log.map(({ args }) => args));

/** By the words of the failure's message. */
export const lossy = {
  "the edit 'set x 1' is lost: in every serial order, read has the key \"x\"": logged(
    { set: [key, any.oneOf(1)] },
    (log) => fields(winners(log)),
  ),
  "the edit 'inc' is lost: in every serial order, read.count is 2": logged({ inc: [] }, (log) => ({
    count: winners(log).length,
  })),
  "the edit 'inc' is doubled: in every serial order, read is 2": logged(
    { inc: [] },
    (log) => 2 * log.length - winners(log).length,
  ),
  "the edit 'tag x' is doubled: in every serial order, read has \"x\" at most once": logged({ tag: [key] }, (log) =>
    names(log).flatMap((name) => (isFaulty() ? latest(about(log, name)).map(() => name) : name)),
  ),
  "what 'remove x' removed has come back: in every serial order, read lacks \"x\"": logged({ remove: [key] }, (log) =>
    ["x", "y"].filter((name) => about(winners(log), name).length === 0),
  ),
  "the edit 'append x' is lost: in every serial order, read has 2 letters": logged({ append: [key] }, (log) =>
    winners(log)
      .map(({ args }) => args[0])
      .join(""),
  ),
  'something is lost that no update removed: in every serial order, read has "x" somewhere': logged(
    { move: [key, any.oneOf("x", "y", "top")] },
    (log) => {
      const parents = { x: "top", y: "top" };
      for (const entry of log) {
        const [group, parent] = entry.args;
        const closesRing = group === parent || parents[parent] === group;
        const isUnaware = group !== parent && concurrent(log, entry).length > 0;
        if (!closesRing || (isFaulty() && isUnaware)) parents[group] = parent;
      }
      const under = (top) =>
        Object.fromEntries(["x", "y"].flatMap((it) => (parents[it] === top ? [[it, under(it)]] : [])));
      return under("top");
    },
  ),
};
