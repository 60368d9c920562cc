// The modules that have run in this process, and how a test in another folder can import what they import.
"use strict";

const { existsSync, readFileSync, realpathSync } = require("node:fs");
const { createRequire, isBuiltin } = require("node:module");
const { dirname, isAbsolute, join, relative, resolve, sep } = require("node:path");
const { fileURLToPath, pathToFileURL } = require("node:url");
const { tokenizer, tokTypes } = require("acorn");
const { isFunction, isMethod, nodesIn, parsed } = require("../syntax.js");

/** @import { CallSite } from "../call_sites.js" */
/** @import { Inspector } from "../inspector.js" */
/** @import { Node } from "../syntax.js" */
/** @typedef {{ file: string, source: string, tree: Node }} Script `source` is what ran, after any compiler */

/** Says why the subject cannot be written into a test. */
class NotCopyable extends Error {}

const OWN_FOLDER = dirname(__dirname) + sep;
const TEST_MODULES = ["mrdt", "node:test", "vitest", "@jest/globals", "mocha"];
const LONGEST_SCRIPT = 1 << 20;
/** Vitest turns each import into a call of one of these, with the path of the file. */
const IMPORTS_OF_VITEST = ["__vite_ssr_import__", "__vite_ssr_dynamic_import__"];

/** @type {(url: string) => string} */
const fileOf = (url) => (url.startsWith("file:") ? fileURLToPath(url) : url);

/** @type {(file: string) => boolean} */
const isInstalled = (file) => !isAbsolute(file) || file.includes("/node_modules/") || file.startsWith(OWN_FOLDER);

/** @type {(specifier: string) => string} */
const packageOf = (specifier) => specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");

/**
 * The module that the node imports or requires, as the script spells it.
 * @type {(node: Node) => { specifier: string, kind: "import" | "require" | "vitest" } | undefined}
 */
function importAt(node) {
  const name = node.type === "CallExpression" ? node.callee.name : undefined;
  const kind = node.source ? "import" : name === "require" ? name : IMPORTS_OF_VITEST.includes(name) && "vitest";
  const specifier = (node.source ?? node.arguments?.[0])?.value;
  return kind && typeof specifier === "string" ? { specifier, kind } : undefined;
}

/**
 * The specifiers in a file's text. Reading only its tokens works for TypeScript too.
 * @type {(file: string) => string[]}
 */
function specifiersIn(file) {
  const found = [];
  try {
    let word;
    for (const token of tokenizer(readFileSync(file, "utf8"), { ecmaVersion: "latest", allowHashBang: true })) {
      const { type, value } = Object(token);
      if (type === tokTypes.string && ["from", "import", "require"].includes(word)) found.push(value);
      if (type !== tokTypes.parenL) word = value;
    }
  } catch {
    return found; // imports come first, as a rule
  }
  return found;
}

/**
 * Undefined unless the module has been loaded as CommonJS.
 * @type {(specifier: string, importer: string) => unknown}
 */
function commonJsExports(specifier, importer) {
  const require = createRequire(importer);
  try {
    return require.cache[require.resolve(specifier)]?.exports;
  } catch {
    return undefined;
  }
}

class Modules {
  /** @type {Set<string>} The imported packages, each with its version. */
  versions = new Set();
  /** @type {Map<string, Script>} by the script's id */
  #scripts = new Map();
  /** @type {Map<string, boolean>} */
  #isOfTest = new Map();
  /** @type {Map<string, string>} by the script's id */
  #files;

  /**
   * @param {Inspector} inspector
   * @param {CallSite[]} callers of `check`
   * @param {string} folder of the test that is being written
   */
  constructor(inspector, callers, folder) {
    this.inspector = inspector;
    this.folder = realpathSync(folder);
    this.#files = new Map([...inspector.scripts()].map(([id, url]) => [id, fileOf(url)]));
    this.callers = callers
      .map((site) => ({ ...site, file: fileOf(site.file) }))
      .filter(({ file }) => !isInstalled(file));
    for (const { file } of this.callers) this.#isOfTest.set(file, true);
  }

  /**
   * Whether the file is part of the author's tests, since it needs mrdt or a test runner. Only such code is copied.
   * Any other file is a library, even the author's own: a test must import it, in order to pass once it is repaired.
   * @type {(file: string) => boolean}
   */
  isOfTest(file) {
    if (isInstalled(file)) return file.startsWith(OWN_FOLDER);
    if (!this.#isOfTest.has(file)) {
      this.#isOfTest.set(file, false);
      this.#isOfTest.set(
        file,
        specifiersIn(file).some((specifier) => this.#leadsToTest(specifier, file)),
      );
    }
    return Boolean(this.#isOfTest.get(file));
  }

  /**
   * Undefined for a library's script.
   * @type {(id?: string) => Script | undefined}
   */
  testScript(id = "") {
    const file = this.#files.get(id) ?? "";
    if (isInstalled(file) || !this.isOfTest(file)) return undefined;
    if (!this.#scripts.has(id)) {
      const source = this.inspector.ask("Debugger.getScriptSource", { scriptId: id }).scriptSource;
      const tree = source.length <= LONGEST_SCRIPT && parsed(source);
      if (!tree) throw new NotCopyable(`${file} cannot be parsed, or is too long`);
      this.#scripts.set(id, { file, source, tree });
    }
    return this.#scripts.get(id);
  }

  /** @type {(file: string) => Script | undefined} */
  testScriptAt = (file) => this.testScript([...this.#files].filter((entry) => entry[1] === file).at(-1)?.[0]);

  /**
   * How the written test imports the module that the node imports. `commonJs` has its exports, if Vitest loaded it so.
   * @type {(node: Node, importer: string) => { specifier: string, commonJs?: any }}
   */
  importFor(node, importer) {
    const { specifier: spelled, kind } = Object(importAt(node));
    const file = kind === "vitest" ? this.#fileOfVitest(spelled, importer) : undefined;
    const specifier = file ? this.#specifierOf(file, importer) : spelled;
    if (this.#leadsToTest(specifier, importer))
      throw new NotCopyable(`it needs ${specifier}, which is part of the tests`);
    const local = this.#localFile(specifier, importer);
    if (/\.([cm]?ts|[jt]sx)$/.test(local ?? "")) throw new NotCopyable(`node cannot import ${local}`);
    if (isBuiltin(specifier)) return { specifier };
    return {
      specifier: local ? this.#pathTo(local, kind) : this.#package(specifier, importer, kind),
      commonJs: kind === "vitest" ? commonJsExports(file ?? specifier, importer) : undefined,
    };
  }

  /** @type {(specifier: string, importer: string) => boolean} */
  #leadsToTest(specifier, importer) {
    const file = this.#localFile(specifier, importer);
    return file ? this.isOfTest(file) : TEST_MODULES.includes(packageOf(specifier));
  }

  /** @type {(specifier: string, importer: string) => string | undefined} */
  #localFile(specifier, importer) {
    if (!/^(\.|\/|file:)/.test(specifier)) return undefined;
    const path = specifier.startsWith("file:") ? fileURLToPath(specifier) : resolve(dirname(importer), specifier);
    const spellings = [`${path}.js`, `${path}.ts`, join(path, "index.js"), join(path, "index.ts"), path];
    const found = [...spellings, path.replace(/js$/, "ts")].find(existsSync);
    return found ? realpathSync(found) : path;
  }

  /**
   * Vitest spells a path from the project's root, or after `/@fs`.
   * @type {(specifier: string, importer: string) => string | undefined}
   */
  #fileOfVitest(specifier, importer) {
    const path = fileOf(specifier)
      .replace(/^\/@fs\//, "/")
      .replace(/\?.*/, "");
    if (!isAbsolute(path)) return undefined;
    let root = dirname(importer);
    while (root !== "/" && !existsSync(join(root, path))) root = dirname(root);
    return join(root, path);
  }

  /**
   * The specifier that the author wrote for the file.
   * @type {(file: string, importer: string) => string}
   */
  #specifierOf(file, importer) {
    const inside = file.split("/node_modules/").slice(1).at(-1);
    const written = specifiersIn(importer).filter((one) => inside && packageOf(one) === packageOf(inside));
    const fitting = written.filter((one) => inside?.includes(one.slice(packageOf(one).length)));
    return fitting.sort((one, other) => other.length - one.length)[0] ?? written[0] ?? file;
  }

  /**
   * A package that cannot be found from the test's folder is imported by its path.
   * @type {(specifier: string, importer: string, kind: string) => string}
   */
  #package(specifier, importer, kind) {
    const name = packageOf(specifier);
    const manifestFrom = (/** @type {string} */ file) =>
      (createRequire(file).resolve.paths(name) ?? [])
        .map((folder) => join(folder, name, "package.json"))
        .find(existsSync);
    const manifest = manifestFrom(importer);
    if (manifest) this.versions.add(`${name} ${JSON.parse(readFileSync(manifest, "utf8")).version}`);
    if (manifest && manifest === manifestFrom(join(this.folder, "test.mjs"))) return specifier;
    try {
      return this.#pathTo(createRequire(importer).resolve(specifier), kind);
    } catch {
      throw new NotCopyable(`${specifier} cannot be imported from ${this.folder}`);
    }
  }

  /** @type {(file: string, kind: string) => string} */
  #pathTo(file, kind) {
    const spelled = (/** @type {string} */ path) => (kind === "require" ? path : pathToFileURL(path).pathname);
    const path = relative(spelled(this.folder), spelled(file));
    return path.startsWith("../") ? path : `./${path}`;
  }
}

/**
 * The node of a function that the script defines. The line chooses between functions with the same text.
 * @type {(script: Script, fn: Function, line: number) => Node | undefined}
 */
function nodeOf({ source, tree }, fn, line) {
  const text = Function.prototype.toString.call(fn);
  // The text of a method starts at its name, which is outside its function's node.
  const functions = nodesIn(tree).filter((node) => {
    const start = node.end - text.length;
    const fits = isMethod(node) ? node.parent.start <= start && start < node.start : start === node.start;
    return fits && (isFunction(node) || "superClass" in node) && source.startsWith(text, start);
  });
  const lineOf = (/** @type {Node} */ node) => source.slice(0, node.end).split("\n").length - 1;
  return functions.sort((one, other) => one.end - other.end).find((one) => lineOf(one) >= line) ?? functions[0];
}

module.exports = { NotCopyable, importAt, Modules, nodeOf };
