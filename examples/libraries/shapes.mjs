// The updates that several libraries share. Each takes the library's own functions, and adds where arguments come from.
import { any } from "mrdt";

/** @import { Live } from "mrdt" */
/** @typedef {(doc: any, ...args: any[]) => unknown} Update */

/** @type {(insert: Update, erase: Update) => Record<string, import("mrdt").Operation<any>>} */
export const listUpdates = (insert, erase) => ({
  insert: [any.gapIn("read"), any.fresh, insert],
  erase: [any.indexIn("read"), erase],
});

/** @type {(insert: Update, erase: Update) => Record<string, import("mrdt").Operation<any>>} */
export const textUpdates = (insert, erase) => ({
  insert: [any.gapIn("read"), any.text, insert],
  erase: [any.rangeIn("read"), erase],
});

const path = any.listOf(any.oneOf("x", "y"), [1, 2]);

/**
 * `put` makes the maps on its path, in place of whatever else is there. `remove` does nothing if there are none.
 * @type {(put: Update, remove: Update) => Record<string, import("mrdt").Operation<any>>}
 */
export const mapUpdates = (put, remove) => ({ put: [path, any.fresh, put], remove: [path, remove] });

/**
 * Formatted text. `bold` sets or clears bold on a range. Each letter is one UTF-16 unit, so positions need no
 * conversion.
 * @type {(insert: Update, erase: Update, bold: Update) => Record<string, import("mrdt").Operation<any>>}
 */
export const formattingUpdates = (insert, erase, bold) => ({
  insert: [
    any.gapIn("read"),
    any.text,
    (doc, at, text) => insert(doc, at, text.replace(/[\u{10000}-\u{10ffff}]/gu, "_")),
  ],
  erase: [any.rangeIn("read"), erase],
  bold: [any.rangeIn("read"), any.oneOf(true, false), bold],
});

/**
 * Every value is inserted or assigned once, so a list that shows one twice has copied it.
 * @type {(values: unknown[]) => true | string}
 */
export const hasNoCopies = (values) => new Set(values).size === values.length || "a value is there twice";

/**
 * The list with one more update, which replaces the value at an index.
 * @type {<D, C>(list: Live<D, C>, set: (doc: D, at: number, value: number) => unknown) => Live<D, C>}
 */
export const withAssignment = (list, set) => ({
  ...list,
  updates: { ...list.updates, set: [any.indexIn("read"), any.fresh, set] },
  invariant: (doc) => hasNoCopies(/** @type {unknown[]} */ (list.read?.(doc))),
});

/**
 * The list with one more update, which makes three edits in one transaction: it erases a range, inserts a value there,
 * and appends another. `transact` gets each edit as `[at, count, ...values]`, as for an array's `splice`.
 * @type {<D, C>(list: Live<D, C>, transact: (doc: D, edits: number[][]) => unknown) => Live<D, C>}
 */
export function withTransactions(list, transact) {
  const valuesOf = (/** @type {any} */ doc) => /** @type {unknown[]} */ (list.read?.(doc));
  /** @type {Update} */
  const rewrite = (doc, [at, count], inserted, appended) =>
    transact(doc, [
      [at, count],
      [at, 0, inserted],
      [valuesOf(doc).length - count + 1, 0, appended],
    ]);
  return {
    ...list,
    updates: { ...list.updates, rewrite: [any.rangeIn("read"), any.fresh, any.fresh, rewrite] },
    invariant: (doc) => hasNoCopies(valuesOf(doc)),
  };
}
