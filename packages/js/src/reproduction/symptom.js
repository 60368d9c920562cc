"use strict";

const { inspect } = require("node:util");

/**
 * What a failed assertion compared, as text that is the same in any process. Undefined for any other error.
 * @type {(error: any) => string | undefined}
 */
function symptomOf(error) {
  if (error?.code !== "ERR_ASSERTION") return undefined;
  /** @type {(value: any) => string} */
  const text = (value) =>
    typeof value?.stack === "string"
      ? `${value.name}: ${value.message}`
      : inspect(value, { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity, sorted: true });
  // The message of a bare `assert(...)` quotes the source, if Node.js can find it. A copy has another source.
  const unquoted = (/** @type {unknown} */ value) =>
    text(value).replace(/(The expression evaluated to a falsy value|\S+ == true)[^]*/, "");
  return JSON.stringify([error.operator, unquoted(error.actual), unquoted(error.expected)]);
}

module.exports = { symptomOf };
