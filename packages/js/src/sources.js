// Copies the author's functions into a reproduction, with the imports and the variables that they use.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { closureOf } from "./closures.js";
import { literal } from "./data.js";
import { declarationIn, exportsName, importsIn, namesIn, withOriginalImports } from "./module_text.js";

/** @import { Closure } from "./closures.js" */

const TEST_MODULES = ["mrdt", "node:test", "vitest"];

/** @type {(source: string) => string} */
function asExpression(source) {
  const method = /^(async\s+)?(\*\s*)?(?!function\b|async\s*\()(?:[\w$]+|"[^"]*"|'[^']*')\s*(?=\()/.exec(source);
  return method ? `${method[1] ?? ""}function${method[2] ? "*" : ""} ${source.slice(method[0].length)}` : source;
}

/** @type {(specifier: string, importer: string) => string | undefined} */
function versionOf(specifier, importer) {
  const name = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=$|\/)/.exec(specifier)?.[0];
  const folders = name ? (createRequire(importer).resolve.paths(name) ?? []) : [];
  const manifest = folders.map((folder) => resolve(folder, `${name}/package.json`)).find(existsSync);
  return manifest && `${name} ${String(JSON.parse(readFileSync(manifest, "utf8")).version).replace(/\s/g, " ")}`;
}

export class Sources {
  /** @type {string[]} The names that could not be copied. */
  missing = [];
  /** @type {Set<string>} The imported packages, each with its version. */
  versions = new Set();
  /** @type {Set<string>} */
  #imports = new Set();
  /** @type {string[]} Each comes after those that it uses. */
  #declarations = [];
  /** @type {Map<string, unknown>} What each name stands for: a value, or the text of its statement. */
  #names = new Map();

  /** @param {string} folder of the reproduction */
  constructor(folder) {
    this.folder = resolve(folder);
  }

  text() {
    return [...[...this.#imports].map((line) => `${line}\n`), ...this.#declarations.map((text) => `\n${text}\n`)].join(
      "",
    );
  }

  /** @type {(name: string) => string} */
  unused = (name) => (this.#names.has(name) ? this.unused(`${name}_`) : name);

  /**
   * Source text for the value.
   * @type {(value: unknown, name: string) => string}
   */
  expression(value, name) {
    const text = this.#literal(value) ?? this.#instance(value);
    if (text === undefined) this.missing.push(name);
    return text ?? "undefined";
  }

  /** @type {(value: unknown) => string | undefined} */
  #literal(value) {
    if (typeof value === "function" && this.#isNative(value)) return undefined;
    return literal(value, (fn) => this.#function(fn));
  }

  /**
   * An initial state that is an instance of a class. Private fields cannot be read, so a class that has some must give
   * the state when it is constructed without arguments.
   * @type {(value: any) => string | undefined}
   */
  #instance(value) {
    const type = value?.constructor;
    if (typeof value !== "object" || typeof type !== "function" || this.#isNative(type)) return undefined;
    if (/#\w/.test(String(type))) return `new (${this.#function(type)})()`;
    const fields = this.#literal({ ...value });
    return fields && `Object.assign(Object.create((${this.#function(type)}).prototype), ${fields})`;
  }

  /** @type {(fn: Function) => boolean} */
  #isNative = (fn) => /\{\s*\[native code\]\s*\}$/.test(String(fn));

  /** @type {(fn: Function) => string} */
  #function(fn) {
    const closure = closureOf(fn);
    const exported = this.#importOf(fn, closure);
    if (exported) return exported;
    const source = asExpression(withOriginalImports(String(fn), closure.text));
    /** @type {string[][]} */
    const shadowed = [];
    for (const name of namesIn(source)) {
      if (this.#provide(name, closure)) continue;
      shadowed.push([name, this.expression(closure.variables.get(name), name)]);
    }
    // Functions from one factory see different values under one name.
    const list = (/** @type {number} */ part) => shadowed.map((pair) => pair[part]).join(", ");
    return shadowed.length === 0 ? source : `((${list(0)}) => ${source})(${list(1)})`;
  }

  /**
   * A function that the author's library exports is imported, so that the test passes once the library is repaired.
   * @type {(fn: Function, closure: Closure) => string | undefined}
   */
  #importOf(fn, { file, text, variables }) {
    if (importsIn(text).some(({ from }) => TEST_MODULES.includes(from))) return undefined;
    for (const [name, value] of variables) {
      const isMember = Object(value) === value && Object.getOwnPropertyDescriptor(value, fn.name)?.value === fn;
      if ((value !== fn && !isMember) || !exportsName(text, name)) continue;
      const alias = this.#names.get(name) === value ? name : this.unused(name);
      this.#names.set(alias, value);
      this.#imports.add(
        `import { ${name}${alias === name ? "" : ` as ${alias}`} } from ${JSON.stringify(this.#pathTo(file))};`,
      );
      return isMember ? `${alias}.${fn.name}` : alias;
    }
    return undefined;
  }

  /** @type {(file: string) => string} */
  #pathTo(file) {
    const path = relative(pathToFileURL(this.folder).pathname, pathToFileURL(file).pathname);
    return path.startsWith("../") ? path : `./${path}`;
  }

  /**
   * Declares the name as the closure sees it. False if it is taken, and stands for another value.
   * @type {(name: string, closure: Closure) => boolean}
   */
  #provide(name, closure) {
    const { file, text, variables } = closure;
    const imported = importsIn(text).find(({ local }) => local === name);
    const declaration = declarationIn(text, name);
    if (imported ? TEST_MODULES.includes(imported.from) : !declaration && !variables.has(name)) return true;
    const statement = imported?.statement(
      imported.from.startsWith(".") ? this.#pathTo(resolve(dirname(file), imported.from)) : imported.from,
    );
    const meaning = variables.has(name) ? variables.get(name) : (statement ?? declaration);
    if (this.#names.has(name)) return Object.is(this.#names.get(name), meaning) || this.#imports.has(statement ?? "");
    const value = variables.get(name);
    const exported = typeof value === "function" && !statement ? this.#importOf(value, closureOf(value)) : undefined;
    if (exported === name) return true;
    this.#names.set(name, meaning);
    if (statement) {
      this.#imports.add(statement);
      const version = versionOf(imported?.from ?? "", file);
      if (version) this.versions.add(version);
    } else {
      this.#declare(name, closure, declaration);
    }
    return true;
  }

  /** @type {(name: string, closure: Closure, declaration?: string) => void} */
  #declare(name, closure, declaration) {
    const value = closure.variables.get(name);
    // A top-level statement gives a variable's first value, where the variable has its last. Node cannot run types.
    const prefersText = declaration && typeof value !== "function" && !/\.[cm]?tsx?$/.test(closure.file);
    const copy = closure.variables.has(name) && !prefersText ? this.#literal(value) : undefined;
    if (copy !== undefined) {
      const declaresItself = new RegExp(`^(?:class|(?:async )?function\\*?) ${name.replaceAll("$", "\\$")}\\b`).test(
        copy,
      );
      this.#declarations.push(
        declaresItself ? copy : `${Object(value) === value ? "const" : "let"} ${name} = ${copy};`,
      );
    } else if (declaration) {
      for (const used of namesIn(declaration)) this.#provide(used, closure);
      if (!this.#declarations.includes(declaration)) this.#declarations.push(declaration);
    } else {
      this.missing.push(name);
    }
  }
}
