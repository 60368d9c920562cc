// Finds the expression that the tests wrote for a member whose value cannot be copied, as in `merge: combine(a, b)` or
// `initial: new Doc()`.
"use strict";

const { contains, isFunction, keyOf, nodesIn } = require("../syntax.js");

/** @import { Node } from "../syntax.js" */
/** @import { Modules } from "./modules.js" */
/** @import { Place } from "./sources.js" */

/**
 * The call of `check`, and the calls in the tests that led to it.
 * @type {(modules: Modules) => { script: Place["script"], call: Node }[]}
 */
const callsOf = (modules) =>
  modules.callers.flatMap(({ file, position }) => {
    const script = modules.testScriptAt(file);
    const isThere = (/** @type {Node} */ node) => node.arguments && node.start <= position && position < node.end;
    const call = script && nodesIn(script.tree).filter(isThere).at(-1);
    return script && call ? [{ script, call }] : [];
  });

/**
 * The candidates are the properties with that key. It takes the one inside the call of `check`, or else the one beside
 * another of the subject's functions. Undefined if that leaves none, or several.
 * @param {string} key
 * @param {Modules} modules
 * @param {Place[]} places of the subject's functions
 * @returns {{ expression: Node, place: Place } | undefined}
 */
function writtenMember(key, modules, places) {
  const sites = callsOf(modules);
  const candidates = [...new Set([...sites, ...places].map(({ script }) => script))].flatMap((script) =>
    nodesIn(script.tree)
      .filter((node) => node.parent?.type === "ObjectExpression" && keyOf(node) === key)
      .map(({ parent: object, value }) => {
        const isOperation = value.type === "ArrayExpression" && key !== "initial";
        const beside = places.find((place) => place.script === script && contains(object, place.node));
        const place = beside ?? { script, node: script.tree, variables: new Map() };
        return { expression: isOperation ? value.elements.at(-1) : value, place, isBeside: Boolean(beside) };
      })
      .filter(({ expression }) => expression && !isFunction(expression) && expression.type !== "Literal"),
  );
  const inCalls = sites.map(({ script, call }) =>
    candidates.filter(({ expression, place }) => place.script === script && contains(call, expression)),
  );
  const best = [...inCalls, candidates.filter(({ isBeside }) => isBeside), candidates].find((some) => some.length > 0);
  return best?.length === 1 ? best[0] : undefined;
}

/**
 * The first argument of the call of `check`.
 * @type {(modules: Modules) => { expression: Node, place: Place } | undefined}
 */
function writtenSubject(modules) {
  const [site] = callsOf(modules);
  const expression = site?.call.arguments[0];
  return expression && { expression, place: { script: site.script, node: site.script.tree, variables: new Map() } };
}

module.exports = { writtenMember, writtenSubject };
