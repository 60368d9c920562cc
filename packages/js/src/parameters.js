// Reads a function's parameters from its source. `fn.length` misleads: it stops at the first default, and it is 0 for a
// wrapper such as `(...args) => inner(...args)`. A wrapper, a mock or a bound function has those of the function inside.
"use strict";

const { withInspector } = require("./inspector.js");
const { declarationOf, isFunction, keyOf, nodesIn, parsedFunction, pathOf, variablesIn } = require("./syntax.js");

/** @import { Node } from "./syntax.js" */
/**
 * @typedef {object} Parameter
 * @property {string} name empty for a pattern, or if the source is not known
 * @property {Node} [fallback] its default
 * @property {string[]} members the properties that are read from it, or destructured
 * @property {boolean} isUsed
 * @property {boolean} isPrimitive whether it is used as a number, a string or a key
 * @property {boolean} isStored whether it is only put into an array or an object, or given to a method of one
 * @property {boolean} isOptional whether the function tests that it is there
 */
/**
 * @typedef {object} Signature
 * @property {Parameter[]} parameters
 * @property {boolean} isOpen whether it can see further arguments, and nothing tells what it does with them
 * @property {string[]} [picked] if it picks some of those out, the names of all properties that it reads from anything
 * @property {boolean} isClass
 * @property {boolean} isGenerator
 * @property {boolean} [mayConstruct] whether it returns only nothing, `this` or a new object
 * @property {boolean} [isInert] whether it calls nothing and assigns nothing
 */

const DEEPEST_WRAPPER = 8;
const EFFECTS = /^(Call|New|TaggedTemplate|Assignment|Update)Expression$/;
const TESTS_OF_ANY_VALUE = ["==", "!=", "===", "!==", "in", "instanceof"];

/** @type {Parameter} */
const UNKNOWN = { name: "", members: [], isUsed: true, isPrimitive: false, isStored: false, isOptional: false };

/** @type {(pattern: Node) => string[]} */
const keysOf = (pattern) => (pattern.properties ?? []).flatMap((/** @type {Node} */ one) => keyOf(one) ?? []);

/** @type {(declaration: Node, fn: Node) => Node[]} */
const usesOf = (declaration, fn) =>
  variablesIn(fn).filter((use) => use.start >= declaration.end && declarationOf(use.name, use) === declaration);

/** @type {(use: Node) => boolean} */
function isStoredAt({ parent }) {
  if (!parent.callee?.object) return ["ArrayExpression", "Property", "AssignmentExpression"].includes(parent.type);
  // In `helpers.stamp(state, it)` the root is a name from outside, and in `state.add(it)` it is not.
  const { root } = pathOf(parent.callee);
  return root.type !== "ThisExpression" && (!root.name || declarationOf(root.name, root) !== undefined);
}

/** @type {(declaration: Node, fn: Node) => Parameter} */
function parameterOf(declaration, fn) {
  const [pattern, fallback] = declaration.right ? [declaration.left, declaration.right] : [declaration];
  if (!pattern.name) return { ...UNKNOWN, fallback, members: pattern.elements ? ["0"] : keysOf(pattern) };
  const uses = usesOf(declaration, fn);
  /** @type {(test: (parent: Node, use: Node) => unknown) => boolean} */
  const isSomewhere = (test) => uses.some((use) => test(use.parent, use));
  return {
    name: pattern.name,
    fallback,
    members: uses.flatMap((use) => {
      // In `const { time } = context ?? {}`, the pattern is two levels up.
      const read = use.parent.type === "LogicalExpression" ? use.parent : use;
      return read.parent.object === read ? (keyOf(read.parent) ?? []) : keysOf(read.parent.id ?? {});
    }),
    isUsed: uses.length > 0,
    isPrimitive: isSomewhere(
      (parent, use) =>
        parent.type === "TemplateLiteral" ||
        (parent.computed && (parent.key ?? parent.property) === use) ||
        (parent.type === "BinaryExpression" && !TESTS_OF_ANY_VALUE.includes(parent.operator)) ||
        (parent.type === "AssignmentExpression" && ["+=", "-=", "*="].includes(parent.operator)),
    ),
    isStored: uses.length > 0 && uses.every(isStoredAt),
    isOptional: isSomewhere(
      (parent, use) =>
        parent.optional ||
        parent.test === use ||
        (parent.type === "LogicalExpression" && parent.left === use) ||
        ["!", "typeof"].includes(parent.operator),
    ),
  };
}

/**
 * The call that gets all of the collected arguments at this use, and the arguments that it gets before them.
 * @type {(use: Node) => { callee: Node, before: Node[] } | undefined}
 */
function forwardingAt(use) {
  const isSpread = use.parent.type === "SpreadElement";
  const argument = isSpread ? use.parent : use;
  const call = argument.parent;
  if (call.type !== "CallExpression" || call.arguments.at(-1) !== argument) return undefined;
  const { object } = call.callee;
  const method = keyOf(call.callee);
  if (!isSpread) {
    return method === "apply"
      ? { callee: object.name === "Reflect" ? call.arguments[0] : object, before: [] }
      : undefined;
  }
  const before = call.arguments.slice(0, -1);
  return method === "call" ? { callee: object, before: before.slice(1) } : { callee: call.callee, before };
}

/**
 * The parameters that the collected arguments end up in, if there is just one such list.
 * @type {(fn: Function, uses: Node[], depth: number) => Signature | undefined}
 */
function signatureBehind(fn, uses, depth) {
  const calls = uses.flatMap((use) => forwardingAt(use) ?? []);
  if (calls.length === 0) return undefined;
  const { variables } = withInspector((inspector) => inspector.internalsOf(fn));
  /** @type {(node: Node) => any} */
  const valueOf = (node) => {
    const { root, names } = pathOf(node);
    const value = root.name && !declarationOf(root.name, root) ? variables.get(root.name) : undefined;
    return names.reduce((object, name) => Object(object)[name], value);
  };
  const found = calls.flatMap(({ callee, before }) => {
    const count = before.reduce(
      (sum, one) => sum + (one.type === "SpreadElement" ? valueOf(one.argument)?.length : 1),
      0,
    );
    if (typeof valueOf(callee) !== "function" || Number.isNaN(count)) return [];
    const inner = signatureOf(valueOf(callee), depth + 1);
    return inner.isOpen ? [] : [{ ...inner, parameters: inner.parameters.slice(count) }];
  });
  return new Set(found.map(({ parameters }) => parameters.length)).size === 1 ? found[0] : undefined;
}

/**
 * For old engines, `async (a, { b }) => ...` is compiled to `(_0, _1) => run([_0, _1], function* (a, { b }) ...)`.
 * Gives that generator, which has the author's parameters.
 * @type {(fn: Node) => Node | undefined}
 */
function compiledBodyOf({ body }) {
  const call = body.body?.length === 1 ? body.body[0].argument : body;
  const last = call?.arguments?.at(-1);
  const getsArguments = call?.arguments?.some((/** @type {Node} */ one) => one.elements || one.name === "arguments");
  return getsArguments && last.generator && last.params.length > 0 ? last : undefined;
}

/** @type {(fn: Function, depth?: number) => Signature} */
function signatureOf(fn, depth = 0) {
  const byLength = { parameters: Array(fn.length).fill(UNKNOWN), isOpen: false, isClass: false, isGenerator: false };
  if (depth > DEEPEST_WRAPPER) return { ...byLength, isOpen: true };
  // The mocks and spies of Vitest reach their function through several layers.
  const mocked = Object(fn).getMockImplementation?.() ?? Object(fn)[Symbol.for("tinyspy:spy")]?.getOriginal?.();
  if (typeof mocked === "function") return signatureOf(mocked, depth + 1);
  const whole = parsedFunction(fn);
  if (!whole) {
    const { target, boundCount } = withInspector((inspector) => inspector.internalsOf(fn));
    const inner = target ? signatureOf(target, depth + 1) : byLength;
    return { ...inner, parameters: inner.parameters.slice(boundCount) };
  }
  if (!isFunction(whole)) return { ...byLength, isClass: true };
  const node = compiledBodyOf(whole) ?? whole;
  const rest = node.params.find((/** @type {Node} */ one) => one.type === "RestElement");
  const named = [...node.params.filter((/** @type {Node} */ one) => one !== rest), ...(rest?.argument.elements ?? [])];
  const parameters = named.map((one) => (one?.parent === node ? parameterOf(one, node) : UNKNOWN));
  const body = nodesIn(node, isFunction);
  const results = body.flatMap((one) => (one.type === "ReturnStatement" && one.argument) || []);
  const own = {
    ...byLength,
    parameters,
    isGenerator: whole.generator,
    mayConstruct: whole.type === "FunctionExpression" && results.every(({ type }) => /^(This|New)/.test(type)),
    isInert: !body.some(({ type, operator }) => EFFECTS.test(type) || operator === "delete"),
  };
  const hasOwnArguments = (/** @type {Node} */ one) => isFunction(one) && one.type !== "ArrowFunctionExpression";
  const ofArguments = nodesIn(node, hasOwnArguments).filter((one) => one.name === "arguments" && hasOwnArguments(node));
  const uses = rest?.argument.name ? usesOf(rest, node) : ofArguments;
  if (uses.length === 0) return own;
  const behind = signatureBehind(fn, uses, depth);
  if (behind && rest) return { ...behind, parameters: [...parameters, ...behind.parameters] };
  if (behind && behind.parameters.length >= parameters.length) return behind;
  // A wrapper may have been given the length of what it wraps.
  if (fn.length > parameters.length) return { ...byLength, isOpen: true };
  const picksOut = uses.some((use) => use.parent.object === use || use.parent.init === use);
  const reads = nodesIn(node).filter((one) => one.object || one.parent.type === "ObjectPattern");
  return { ...own, isOpen: true, picked: picksOut ? reads.flatMap((one) => keyOf(one) ?? []) : undefined };
}

module.exports = { signatureOf };
