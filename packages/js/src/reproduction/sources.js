// Writes the author's functions and values as source text. Code of the author's tests is copied, with the variables that
// it uses. Whatever belongs to a library is imported. Where neither is possible, this throws `NotCopyable`.
"use strict";

const { nowMs } = require("../clock.js");
const { isObject } = require("../data.js");
const { literal, memberAccess } = require("../literal.js");
const { containerOf } = require("../realms.js");
const { contains, declarationOf, isMethod, namesBoundBy, nodesIn, variablesIn } = require("../syntax.js");
const { accessFrom, compiledImportOf, importOf, nameForModule, namesAnImport } = require("./imports.js");
const { importAt, nodeOf, NotCopyable } = require("./modules.js");
const { writtenMember, writtenSubject } = require("./written_members.js");

/** @import { Node } from "../syntax.js" */
/** @import { Modules, Script } from "./modules.js" */
/**
 * A place in the author's tests. `variables` has the values of some of the names that are visible at `node`.
 * @typedef {{ script: Script, node: Node, variables: Map<string, unknown> }} Place
 */

const LONGEST_WRITING_MS = 1500;
const MOST_PARTS_OF_A_VALUE = 2000;
const RESERVED = ["test", "assert", "subject", "vm", "require", "createRequire", "default"];
const REQUIRE = 'import { createRequire } from "node:module";\nconst require = createRequire(import.meta.url);';

class Sources {
  /** @type {{ isImport: boolean, text: string }[]} Each comes after those that it uses. */
  #statements = [];
  /** @type {{ meaning: unknown, detail?: unknown, name: string }[]} What each of the written test's names stands for. */
  #names = [];
  /** @type {Map<Function, Place | undefined>} */
  #places = new Map();
  #deadline = nowMs() + LONGEST_WRITING_MS;

  /**
   * @param {Modules} modules
   * @param {Function[]} functions all of the subject's, which show where it is defined
   */
  constructor(modules, functions) {
    this.modules = modules;
    this.ownPlaces = functions.flatMap((fn) => this.#placeOf(fn) ?? []);
  }

  text() {
    const [imports, others] = [true, false].map((kind) => this.#statements.filter(({ isImport }) => isImport === kind));
    return [...imports.map(({ text }) => `${text}\n`), ...others.map(({ text }) => `\n${text}\n`)].join("");
  }

  /**
   * Source text for a member of the subject.
   * @type {(value: unknown, path: string[]) => string}
   */
  member(value, path) {
    return this.#firstOf(
      () => this.value(value, path.join(".")),
      () => this.#asWritten(path[path.length - 1]),
      () => this.#wholeSubject() + path.map(memberAccess).join(""),
    );
  }

  /** @type {(...ways: (() => string)[]) => string} */
  #firstOf(...ways) {
    let firstError;
    for (const way of ways) {
      const lengths = [this.#statements.length, this.#names.length];
      try {
        return way();
      } catch (error) {
        if (!(error instanceof NotCopyable) || nowMs() > this.#deadline) throw error;
        [this.#statements.length, this.#names.length] = lengths;
        firstError ??= error;
      }
    }
    throw firstError;
  }

  /** @type {(meaning: unknown, detail?: unknown) => string | undefined} */
  #nameOf = (meaning, detail) =>
    this.#names.find((known) => Object.is(known.meaning, meaning) && Object.is(known.detail, detail))?.name;

  /** @type {(wanted: string, meaning: unknown, detail?: unknown) => string} */
  #newName(wanted, meaning, detail) {
    let name = wanted;
    const isTaken = () => RESERVED.includes(name) || this.#names.some((known) => known.name === name);
    for (let number = 2; isTaken(); ++number) name = `${wanted}_${number}`;
    this.#names.push({ meaning, detail, name });
    return name;
  }

  /** @type {(name: string, text: string, isImport?: boolean) => string} */
  #declared(name, text, isImport = false) {
    this.#statements.push({ isImport, text });
    return name;
  }

  /**
   * Undefined for a library's function.
   * @type {(fn: Function) => Place | undefined}
   */
  #placeOf(fn) {
    if (nowMs() > this.#deadline) throw new NotCopyable("it uses too much code");
    if (!this.#places.has(fn)) {
      const { variables, location, target } = this.modules.inspector.internalsOf(fn);
      const script = target ? undefined : this.modules.testScript(location?.scriptId);
      const node = script && nodeOf(script, fn, Number(location?.lineNumber));
      this.#places.set(fn, script && node ? { script, node, variables } : undefined);
    }
    return this.#places.get(fn);
  }

  /**
   * Source text for any value. `label` names it in an error.
   * @type {(whole: unknown, label: string, isBeingDeclared?: boolean) => string}
   */
  value(whole, label, isBeingDeclared = false) {
    let parts = 0;
    const text = literal(whole, (part) => {
      parts += typeof part === "string" ? 1 + (part.length >> 4) : 1;
      if (parts > MOST_PARTS_OF_A_VALUE) throw new NotCopyable(`${label} is too large`);
      if (Object(part) !== part && typeof part !== "symbol") return undefined;
      const name = isBeingDeclared && part === whole ? undefined : this.#nameOf(part);
      if (name) return name;
      const place = typeof part === "function" ? this.#placeOf(part) : undefined;
      if (place) return this.#function(place);
      const isData = isObject(part) && containerOf(part) !== undefined;
      return isData ? undefined : this.#imported(part, label);
    });
    if (text === undefined) throw new NotCopyable(`${label} is not plain data`);
    return text;
  }

  /** @type {(place: Place) => string} */
  #function(place) {
    const { node } = place;
    return `${isMethod(node) ? `${node.async ? "async " : ""}function${node.generator ? "*" : ""} ` : ""}${this.#copy(node, place)}`;
  }

  /**
   * An expression that gets the value from one of the tests' imports.
   * @type {(value: unknown, label: string) => string}
   */
  #imported(value, label) {
    const searched = new Set();
    for (const place of this.#places.values()) {
      for (const [name, root] of place?.variables ?? []) {
        const declaration = declarationOf(name, place?.node);
        if (!place || !namesAnImport(declaration) || searched.has(root)) continue;
        searched.add(root);
        const access = accessFrom(root, value);
        if (access !== undefined) return this.#variable(name, declaration, place) + access;
      }
    }
    throw new NotCopyable(`${label} holds something that can be neither copied nor imported`);
  }

  /** Declares the subject as the tests wrote it. That works if a module without mrdt makes it. */
  #wholeSubject() {
    const found = writtenSubject(this.modules);
    if (!found) throw new NotCopyable("the tests do not say how the subject is made");
    const known = this.#nameOf(found.expression);
    if (known) return known;
    const own = this.#newName("given", found.expression);
    return this.#declared(own, `const ${own} = ${this.#copy(found.expression, found.place)};`);
  }

  /** @type {(key: string) => string} */
  #asWritten(key) {
    const found = writtenMember(key, this.modules, this.ownPlaces);
    if (!found) throw new NotCopyable(`the tests do not say how ${key} is made`);
    return this.#copy(found.expression, found.place);
  }

  /**
   * The node's text, with each name from outside declared, and with each import made to work from the test's folder.
   * @type {(root: Node, place: Place, ownNames?: Map<string, string>) => string}
   */
  #copy(root, place, ownNames) {
    const { source, file } = place.script;
    /** @type {[Node, string][]} */
    const edits = [];
    for (const node of nodesIn(root).filter(importAt)) {
      const isRequire = importAt(node)?.kind === "require";
      if (isRequire && !this.#nameOf(REQUIRE)) this.#declared(this.#newName("require", REQUIRE), REQUIRE, true);
      const { specifier } = this.modules.importFor(node, file);
      edits.push([node, `${isRequire ? "require" : "import"}(${JSON.stringify(specifier)})`]);
    }
    for (const use of variablesIn(root)) {
      const declaration = declarationOf(use.name, use);
      if (!declaration || edits.some(([node]) => contains(node, use))) continue;
      const isInside = contains(root, declaration);
      const name = !isInside
        ? this.#variable(use.name, declaration, place)
        : declaration === root && ownNames?.get(use.name);
      const property = use.parent.left === use ? use.parent.parent : use.parent;
      if (!name || name === use.name) continue;
      // Vitest writes a call of an imported function as `(0, module.name)(...)`.
      const sequence = use.parent.parent?.type === "SequenceExpression" && use.parent.parent;
      if (sequence && sequence.expressions[0].value === 0 && source[sequence.start - 1] === "(") {
        edits.push([{ start: sequence.start - 1, end: sequence.end + 1 }, name + source.slice(use.end, sequence.end)]);
      } else {
        edits.push([use, property.shorthand ? `${use.name}: ${name}` : name]);
      }
    }
    let [text, position] = ["", root.start];
    for (const [{ start, end }, replacement] of edits.sort(([one], [other]) => one.start - other.start)) {
      text += source.slice(position, start) + replacement;
      position = end;
    }
    return text + source.slice(position, root.end);
  }

  /**
   * Declares a variable of the tests, and gives its name in the written test. Its present value is better than its
   * declaration, since the tests may have changed it, and since functions from one factory each have their own.
   * @type {(name: string, declaration: Node, place: Place) => string}
   */
  #variable(name, declaration, place) {
    const hasValue = place.variables.has(name) && declarationOf(name, place.node) === declaration;
    const value = place.variables.get(name);
    const hasIdentity = hasValue && Object(value) === value;
    const byValue = () => {
      const [meaning, detail] = hasIdentity ? [value] : [declaration, `${name} ${literal(value)}`];
      const known = this.#nameOf(meaning, detail);
      if (known) return known;
      const own = this.#newName(name, meaning, detail);
      const text = this.value(value, name, true);
      if (text === own) throw new NotCopyable(`${name} can be neither copied nor imported`);
      return this.#declared(own, `${declaration.parent.kind === "const" ? "const" : "let"} ${own} = ${text};`);
    };
    const byDeclaration = () => {
      const own = this.#nameOf(declaration, name) ?? this.#declaration(name, declaration, place);
      if (hasIdentity && !this.#nameOf(value)) this.#names.push({ meaning: value, name: own });
      return own;
    };
    if (!hasValue) return byDeclaration();
    // A library's data is not copied either, unless it comes from a file of the tests.
    const isImported = namesAnImport(declaration);
    const isCopyable = () => typeof value === "function" && this.#placeOf(value);
    if (!isImported) return this.#nameOf(declaration, name) ?? this.#firstOf(byValue, byDeclaration);
    return isCopyable() ? byValue() : this.#firstOf(byDeclaration, byValue);
  }

  /** @type {(name: string, declaration: Node, place: Place) => string} */
  #declaration(name, declaration, place) {
    const imports = importOf(declaration);
    if (declaration.local || (imports && importAt(imports)?.kind === "vitest" && declaration.id.name)) {
      return this.#import(name, declaration, place);
    }
    if (compiledImportOf(declaration)) {
      const exports = this.#copy(imports, place);
      const own = this.#newName(name, declaration, name);
      return this.#declared(own, `const ${own} = { default: ${exports}, ...${exports} };`);
    }
    if (!declaration.id || declaration.init === null)
      throw new NotCopyable(`${name} gets its value only as the tests run`);
    const ownNames = new Map(namesBoundBy(declaration.id).map((one) => [one, this.#newName(one, declaration, one)]));
    const text = this.#copy(declaration, place, ownNames);
    return this.#declared(String(ownNames.get(name)), declaration.init ? `${declaration.parent.kind} ${text};` : text);
  }

  /** @type {(name: string, declaration: Node, place: Place) => string} */
  #import(name, declaration, { script }) {
    const node = importOf(declaration);
    const { specifier, commonJs } = this.modules.importFor(node, script.file);
    const own = this.#newName(declaration.local ? name : nameForModule(specifier), declaration, name);
    const from = `from ${JSON.stringify(specifier)}${specifier.endsWith(".json") ? ' with { type: "json" }' : ""};`;
    if (commonJs) {
      // Vitest offers all exports of a CommonJS module by name, and Node.js only those that it can see in the source.
      const exports = this.#newName(`${own}Exports`, commonJs);
      this.#declared(exports, `import ${exports} ${from}`, true);
      return this.#declared(own, `const ${own} = { default: ${exports}, ...${exports} };`);
    }
    const imported = declaration.imported && script.source.slice(declaration.imported.start, declaration.imported.end);
    const named = imported && `{ ${imported === own ? own : `${imported} as ${own}`} }`;
    const binding = named ?? (declaration.type === "ImportDefaultSpecifier" ? own : `* as ${own}`);
    return this.#declared(own, `import ${binding} ${from}`, true);
  }
}

module.exports = { Sources };
