// Which of a test's variables are imports, and what can be reached through them.
"use strict";

const { memberAccess } = require("../literal.js");
const { declarationOf, pathOf } = require("../syntax.js");
const { importAt } = require("./modules.js");

/** @import { Node } from "../syntax.js" */

const MOST_EXPORTS_SEARCHED = 5000;
const DEEPEST_EXPORT = 3;
/** Babel and TypeScript compile an import for Jest to one of these around a `require`. */
const INTEROP_HELPERS = ["_interopRequireWildcard", "_interopRequireDefault", "__importStar", "__importDefault"];

/**
 * The call of `require` in a declaration that was compiled from `import * as x` or `import x`.
 * @type {(declaration: Node) => Node | undefined}
 */
function compiledImportOf({ id, init }) {
  const inner = id?.name && INTEROP_HELPERS.includes(init?.callee?.name) && init.arguments[0];
  return inner && importAt(inner) ? inner : undefined;
}

/**
 * The node that imports the module that a declaration names, as in `import x from "y"` or `const x = require("y")`.
 * @type {(declaration: Node) => Node | undefined}
 */
function importOf(declaration) {
  if (declaration.local) return declaration.parent;
  const value = declaration.init?.type === "AwaitExpression" ? declaration.init.argument : declaration.init;
  return value && importAt(value) ? value : compiledImportOf(declaration);
}

/**
 * Whether the declaration only gives a name to something imported, as `const { Doc } = library` does.
 * @type {(declaration?: Node) => boolean}
 */
function namesAnImport(declaration) {
  if (!declaration || importOf(declaration)) return Boolean(declaration);
  if (!declaration.init || declaration.parent.kind !== "const") return false;
  const { root } = pathOf(declaration.init);
  return root.name ? namesAnImport(declarationOf(root.name, root)) : Boolean(importAt(root));
}

/**
 * The members that lead from the root to the value, as in `.type.apply`.
 * @type {(root: unknown, value: unknown) => string | undefined}
 */
function accessFrom(root, value) {
  const reached = new Map([[root, { access: "", depth: 0 }]]);
  for (const [object, { access, depth }] of reached) {
    if (object === value) return access;
    if (Object(object) !== object || depth === DEEPEST_EXPORT || reached.size > MOST_EXPORTS_SEARCHED) continue;
    for (const name of ArrayBuffer.isView(object) ? [] : Object.getOwnPropertyNames(object)) {
      // Modules export through getters. Deeper down, a getter could do anything.
      const property =
        depth === 0 && typeof object === "object"
          ? { value: Object(object)[name] }
          : Object.getOwnPropertyDescriptor(object, name);
      const member = property?.value;
      if (!reached.has(member)) reached.set(member, { access: access + memberAccess(name), depth: depth + 1 });
    }
  }
  return undefined;
}

/**
 * Vitest drops the names that the author gave to modules. `yjs` becomes `yjsModule`, and `../tags.js` `tagsModule`.
 * @type {(specifier: string) => string}
 */
function nameForModule(specifier) {
  const isPath = specifier.startsWith(".");
  const parts = specifier.split("/node_modules/").slice(-1)[0].split("/");
  const word = isPath && !specifier.includes("/node_modules/") ? parts[parts.length - 1] : parts[0];
  return `${word.split(".")[0].replace(/^\d|\W/g, "_")}Module`;
}

module.exports = { compiledImportOf, importOf, namesAnImport, accessFrom, nameForModule };
