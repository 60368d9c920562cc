// JavaScript source as a tree in which each node knows its `parent`, and each name its declaration.
"use strict";

const { parse } = require("acorn");

/** @typedef {any} Node a node of ESTree */

/** @type {(node: Node) => Node[]} */
const childrenOf = (node) =>
  Object.entries(node).flatMap(([key, value]) => (key === "parent" ? [] : [value].flat().filter((one) => one?.type)));

/**
 * The node and those below it, except below the ones at which it `stops`.
 * @type {(root: Node, stops?: (node: Node) => boolean) => Node[]}
 */
function nodesIn(root, stops) {
  const nodes = [root];
  for (const node of nodes) {
    if (node === root || !stops?.(node)) for (const child of childrenOf(node)) nodes.push(child);
  }
  return nodes;
}

/**
 * Undefined if the source is not JavaScript. It may be a module, a script, or a piece of either.
 * @type {(source: string) => Node | undefined}
 */
function parsed(source) {
  try {
    const program = parse(source, {
      ecmaVersion: "latest",
      allowAwaitOutsideFunction: true,
      allowImportExportEverywhere: true,
      allowReturnOutsideFunction: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    });
    for (const node of nodesIn(program)) for (const child of childrenOf(node)) child.parent = node;
    return program;
  } catch {
    return undefined;
  }
}

/**
 * The tree of a function, a method or a class. Undefined for a native, bound or proxied function.
 * @type {(fn: Function) => Node | undefined}
 */
function parsedFunction(fn) {
  const source = Function.prototype.toString.call(fn);
  return (
    parsed(`(${source}\n)`)?.body[0].expression ??
    parsed(`(class { ${source}\n})`)?.body[0].expression.body.body[0].value
  );
}

/** @type {(node: Node) => boolean} */
const isFunction = (node) => "params" in node;

/** @type {(node: Node) => boolean} */
const isMethod = (node) =>
  node.parent?.value === node && (node.parent.method || node.parent.type === "MethodDefinition");

/** @type {(outer: Node, inner: Node) => boolean} */
const contains = (outer, inner) => outer.start <= inner.start && inner.end <= outer.end;

/**
 * The name of a property or of the member that is read, if it is written out.
 * @type {(node: Node) => string | undefined}
 */
function keyOf(node) {
  const key = node.key ?? node.property;
  return key?.type === "Literal" ? String(key.value) : node.computed ? undefined : key?.name;
}

/**
 * `a.b.c` gives the node `a`, and the names "b" and "c".
 * @type {(node: Node) => { root: Node, names: string[] }}
 */
function pathOf(node) {
  if (node.type === "SequenceExpression") return pathOf(node.expressions.at(-1));
  const name = node.type === "MemberExpression" ? keyOf(node) : undefined;
  if (name === undefined) return { root: node, names: [] };
  const { root, names } = pathOf(node.object);
  return { root, names: [...names, name] };
}

/** @type {(pattern: Node | null) => string[]} */
function namesBoundBy(pattern) {
  if (!pattern) return [];
  if (pattern.type === "Identifier") return [pattern.name];
  const parts = pattern.properties ?? pattern.elements ?? [pattern.left ?? pattern.argument ?? pattern.value];
  return parts.flatMap(namesBoundBy);
}

/** @type {(statement: Node | null) => Node[]} */
function declarationsOf(statement) {
  if (statement?.type === "ImportDeclaration") return statement.specifiers;
  if (statement?.type.startsWith("Export")) return declarationsOf(statement.declaration);
  return statement?.declarations ?? (statement?.type.endsWith("Declaration") ? [statement] : []);
}

/** @type {WeakMap<Node, Map<string, Node>>} */
const scopes = new WeakMap();

/** @type {(node: Node) => Map<string, Node>} */
function scopeOf(node) {
  const known = scopes.get(node);
  if (known) return known;
  const isLoop = node.type.startsWith("For");
  const statements = node.cases?.flatMap((/** @type {Node} */ one) => one.consequent) ?? node.body;
  const hoisted =
    isFunction(node) || !node.parent ? nodesIn(node, isFunction).filter(({ kind }) => kind === "var") : [];
  const inside = isLoop ? [node.init ?? node.left] : Array.isArray(statements) ? statements : [];
  const declarations = [...hoisted, ...inside].flatMap(declarationsOf);
  if (node.type.endsWith("Expression") && node.id) declarations.unshift(node);
  const scope = new Map();
  for (const one of declarations) for (const name of namesBoundBy(one.id ?? one.local)) scope.set(name, one);
  for (const one of node.params ?? [node.param]) for (const name of namesBoundBy(one)) scope.set(name, one);
  scopes.set(node, scope);
  return scope;
}

/**
 * The declarator, function, class, import specifier or parameter that the name means at this node. None for a global.
 * @type {(name: string, node: Node) => Node | undefined}
 */
function declarationOf(name, node) {
  for (let outer = node.parent; outer; outer = outer.parent) {
    const declaration = scopeOf(outer).get(name);
    if (declaration) return declaration;
  }
  return undefined;
}

/**
 * The identifiers below the node that name variables, unlike the `b` of `a.b` or of `{ b: 1 }`.
 * @type {(root: Node) => Node[]}
 */
const variablesIn = (root) =>
  nodesIn(root).filter((node) => {
    const { type, parent } = node;
    if (type !== "Identifier" || parent.label === node || parent.type === "MetaProperty") return false;
    return parent.computed || (parent.key !== node && parent.property !== node);
  });

module.exports = {
  nodesIn,
  parsed,
  parsedFunction,
  isFunction,
  isMethod,
  contains,
  keyOf,
  pathOf,
  namesBoundBy,
  declarationOf,
  variablesIn,
};
