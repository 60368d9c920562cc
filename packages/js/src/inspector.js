// What only the debugger knows of a function: the variables that it can see, what it is bound to, and its script.
"use strict";

const { Session } = require("node:inspector");
const { mainGlobal } = require("./realms.js");

/**
 * `target` is the function behind a bound function or a proxy, and `boundCount` how many arguments are bound.
 * @typedef {object} Internals
 * @property {Map<string, unknown>} variables
 * @property {Function} [target]
 * @property {number} boundCount
 * @property {{ scriptId: string, lineNumber: number }} [location]
 */

class Inspector {
  #session = new Session();
  /** Values pass between this code and the debugger through `value`. @type {{ value?: any }} */
  #box = {};
  #boxId;

  constructor() {
    this.#session.connect();
    mainGlobal[Symbol.for("mrdt")] = this.#box;
    this.#boxId = this.ask("Runtime.evaluate", { expression: "globalThis[Symbol.for('mrdt')]" }).result.objectId;
    delete mainGlobal[Symbol.for("mrdt")];
  }

  close() {
    this.#session.disconnect();
  }

  /**
   * A session on its own thread answers at once.
   * @type {(method: string, parameters?: object) => any}
   */
  ask(method, parameters = {}) {
    let answer;
    this.#session.post(method, parameters, (_, result) => (answer = result));
    return answer;
  }

  /** @returns {Map<string, string>} the URL or path of each script that has run, by its id */
  scripts() {
    const urls = new Map();
    this.#session.on("Debugger.scriptParsed", ({ params }) => urls.set(params.scriptId, params.url));
    this.ask("Debugger.enable");
    return urls;
  }

  /** @type {(fn: Function) => Internals} */
  internalsOf(fn) {
    this.#box.value = fn;
    const { objectId } = this.#inBox("function () { return this.value; }").result;
    const { internalProperties = [] } = this.ask("Runtime.getProperties", { objectId, ownProperties: true });
    const internal = Object.fromEntries(internalProperties.map((/** @type {any} */ one) => [one.name, one.value]));
    // The scopes come innermost first, and the last is the global one.
    const scopes = this.#valueOf(internal["[[Scopes]]"], "Array.from(remote, (scope) => scope.object)") ?? [];
    return {
      variables: new Map(scopes.slice(0, -1).reverse().flatMap(Object.entries)),
      target: this.#valueOf(internal["[[TargetFunction]]"] ?? internal["[[Target]]"], "remote"),
      boundCount: this.#valueOf(internal["[[BoundArgs]]"], "remote.length") ?? 0,
      location: internal["[[FunctionLocation]]"]?.value,
    };
  }

  /** @type {(functionDeclaration: string, ...args: object[]) => any} */
  #inBox(functionDeclaration, ...args) {
    return this.ask("Runtime.callFunctionOn", { objectId: this.#boxId, functionDeclaration, arguments: args });
  }

  /** @type {(remote: { objectId?: string } | undefined, expression: string) => any} */
  #valueOf(remote, expression) {
    this.#box.value = undefined;
    if (remote?.objectId)
      this.#inBox(`function (remote) { this.value = ${expression}; }`, { objectId: remote.objectId });
    return this.#box.value;
  }
}

/** @type {<Result>(use: (inspector: Inspector) => Result) => Result} */
function withInspector(use) {
  const inspector = new Inspector();
  try {
    return use(inspector);
  } finally {
    inspector.close();
  }
}

module.exports = { Inspector, withInspector };
