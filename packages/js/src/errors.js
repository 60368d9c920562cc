// What a report says of anything that was thrown.
"use strict";

const { sep } = require("node:path");
const { inspect, types } = require("node:util");
const { plain } = require("./data.js");

const OWN_FOLDER = __dirname + sep;

/** @type {(value: unknown) => value is Error} */
const isError = (value) => types.isNativeError(value) || value instanceof Error;

/** @type {(value: unknown) => string} */
const brief = (value) => plain(inspect(value, { breakLength: Infinity, depth: 2 }).slice(0, 200));

/**
 * The class and the message. A class that does not set `name` inherits "Error", so the class's own name comes first.
 * @type {(error: any) => string}
 */
function errorText(error) {
  try {
    const type = error?.constructor?.name || typeof error;
    if (!isError(error)) return `${brief(error)} (${error === null ? "null" : `a thrown ${type}`}, not an Error)`;
    const name = [type, "Error"].includes(error.name)
      ? type
      : type === "Error"
        ? error.name
        : `${type} (${error.name})`;
    return plain(error.message ? `${name}: ${error.message}` : String(name));
  } catch {
    return "something that cannot be printed";
  }
}

/** @type {(error: any) => string[]} */
const framesOf = (error) =>
  String(error.stack)
    .split("\n")
    .filter((line) => line.startsWith("    at "));

/**
 * The frames that have led into this package. A test runner shows the source around the first frame of an error.
 * @returns {string[]}
 */
const framesOfCaller = () => framesOf(new Error()).filter((line) => !line.includes(OWN_FOLDER));

/**
 * The frames of the author's code. A thrown value that is no error has none.
 * @type {(error: any) => string | undefined}
 */
function stackOf(error) {
  try {
    const frames = framesOf(error);
    const own = frames.findIndex((line) => line.includes(OWN_FOLDER));
    return plain(frames.slice(0, own > 0 ? own : undefined).join("\n")) || undefined;
  } catch {
    return undefined;
  }
}

/**
 * A WebAssembly trap skips the module's own unwinding. After a few hundred, its memory is corrupt and ends the test.
 * @type {(error: unknown) => { error: string, stack?: string, harmful?: true }}
 */
function replyFor(error) {
  const text = errorText(error);
  return { error: text, stack: stackOf(error), harmful: /^RuntimeError\b/.test(text) || undefined };
}

module.exports = { framesOfCaller, isError, brief, errorText, replyFor };
