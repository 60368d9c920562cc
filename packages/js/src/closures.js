// Finds a function's file and the variables that it can see. Only the inspector knows those.
import { readFileSync } from "node:fs";
import { Session } from "node:inspector";
import { fileURLToPath } from "node:url";

const HAND_OVER = "globalThis[Symbol.for('mrdt')]";

/**
 * `file` is empty if it is not known, and `text` if it cannot be read.
 * @typedef {{ file: string, text: string, variables: Map<string, unknown> }} Closure
 */

/** @type {(url: string | undefined) => { file: string, text: string }} */
function fileAt(url = "") {
  try {
    const file = url.startsWith("file:") ? fileURLToPath(url) : url;
    return { file, text: readFileSync(file, "utf8") };
  } catch {
    return { file: "", text: "" };
  }
}

/** @type {(fn: Function) => Closure} */
export function closureOf(fn) {
  const shared = /** @type {any} */ (globalThis);
  const session = new Session();
  /** @type {Map<string, string>} */
  const urls = new Map();
  // A session on its own thread answers at once.
  const ask = (/** @type {string} */ method, /** @type {object} */ parameters = {}) => {
    /** @type {any} */
    let answer;
    session.post(method, parameters, (_, result) => (answer = result));
    return answer;
  };
  session.connect();
  try {
    session.on("Debugger.scriptParsed", ({ params }) => urls.set(params.scriptId, params.url));
    ask("Debugger.enable");
    shared[Symbol.for("mrdt")] = fn;
    const { objectId } = ask("Runtime.evaluate", { expression: HAND_OVER }).result;
    const internal = Object.fromEntries(
      (ask("Runtime.getProperties", { objectId, ownProperties: true }).internalProperties ?? []).map(
        (/** @type {any} */ { name, value }) => [name, value],
      ),
    );
    shared[Symbol.for("mrdt")] = [];
    ask("Runtime.callFunctionOn", {
      objectId: internal["[[Scopes]]"]?.objectId,
      functionDeclaration: `function () { ${HAND_OVER} = Array.from(this, (scope) => scope.object); }`,
    });
    // The scopes come innermost first, and the last is the global one.
    const variables = new Map(shared[Symbol.for("mrdt")].slice(0, -1).reverse().flatMap(Object.entries));
    return { ...fileAt(urls.get(internal["[[FunctionLocation]]"]?.value.scriptId)), variables };
  } finally {
    delete shared[Symbol.for("mrdt")];
    session.disconnect();
  }
}
