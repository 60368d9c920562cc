// Reads the options of `check`, `replay` and `shrink`, and turns those of the command into its flags.
"use strict";

const { fileURLToPath } = require("node:url");
const { brief } = require("./errors.js");
const { entriesOf } = require("./members.js");
const { insist } = require("./misuse.js");
const { MEMBERS } = require("./subject.js");

/** @typedef {{ accepts: (value: any) => boolean, text: string }} Kind */

/** @type {(value: any) => boolean} */
const isNumber = (value) =>
  ["number", "bigint", "string"].includes(typeof value) && value !== "" && !isNaN(Number(value));

/** @type {Kind} */
const SWITCH = { accepts: (value) => typeof value === "boolean", text: "true or false" };
/** @type {Kind} */
const NUMBER = { accepts: isNumber, text: "a number" };
/** @type {Kind} */
const WORD = { accepts: (value) => typeof value === "string" || typeof value === "number", text: "a string" };
/** @type {Kind} */
const PATH = {
  accepts: (value) => value === false || value === null || (typeof value === "string" && value !== ""),
  text: "a path, or false for none",
};

/** The options that make a check inconclusive if it reaches less. */
const LEAST_REACH = ["leastHistories", "leastSteps", "leastUpdates", "leastStarts"];

/** @type {Record<string, Kind>} */
const KINDS = {
  ...Object.fromEntries([
    ...["quiet", "fastForward", "linearizable", "strict", "noReduction", "bytes"].map((name) => [name, SWITCH]),
    ...["histories", "steps", "branches", "updates", "values", "time", ...LEAST_REACH].map((name) => [name, NUMBER]),
    ...["name", "engine", "model", "shard"].map((name) => [name, WORD]),
    ...["failures", "html", "dot", "junit", "save"].map((name) => [name, PATH]),
  ]),
  seed: { accepts: (value) => isNumber(value) || value === "random", text: 'a number, or "random"' },
  callTimeout: { accepts: (value) => isNumber(value) && value > 0, text: "a number of seconds above 0" },
  jobs: { accepts: (value) => isNumber(value) || SWITCH.accepts(value), text: "a number, or true" },
};

const SET_BY_THE_PACKAGE = ["connect", "exec", "subject", "json", "removeSocket", "help"];

/** @type {(value: unknown) => unknown} */
const withoutUrl = (value) => (value instanceof URL ? fileURLToPath(value) : value);

/**
 * `{ fastForward: true, seed: 2 }` gives `--fast-forward --seed=2`. The command refuses what it does not know, even if
 * the value is false.
 * @type {(options: object) => string[]}
 */
const flagsOf = (options) =>
  Object.entries(options)
    .filter(([name, value]) => !Object.hasOwn(KINDS, name) || (value !== false && value !== null))
    .map(([name, value]) => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}${value === true ? "" : `=${value}`}`);

/**
 * @param {unknown} given
 * @returns {{ name: string, failures: string | false, quiet: boolean, callTimeout: number, settings: object }}
 */
function optionsOf(given = {}) {
  /** @type {Record<string, any>} */
  const options = Object.create(null);
  for (const [spelling, written] of entriesOf("the options", given)) {
    if (written === undefined) continue;
    const name = spelling.replace(/-([a-z])/g, (_, letter) => letter.toUpperCase());
    const [kind, value] = [Object.hasOwn(KINDS, name) ? KINDS[name] : undefined, withoutUrl(written)];
    insist(
      !MEMBERS.includes(name) || kind?.accepts(value),
      `${name} belongs in the subject, as in check({ ${name}: ..., ... }, options)${kind ? `. The option is ${kind.text}.` : ""}`,
    );
    insist(!SET_BY_THE_PACKAGE.includes(name), `there is no option ${name}: the first argument says what is checked`);
    insist(!kind || kind.accepts(value), `${name} must be ${kind?.text}, and is ${brief(value)}`);
    insist(/^[a-z]\w*$/i.test(name), `there is no option ${brief(spelling)}: write names as in { fastForward: true }`);
    insist(!(name in options), `the option ${name} is given twice`);
    options[name] = value;
  }
  const { name = "the subject", failures = "mrdt-failures", quiet = false, callTimeout = 10, ...settings } = options;
  return {
    name: String(name).trim() ? String(name) : "the subject",
    failures: failures ?? false,
    quiet,
    callTimeout: Number(callTimeout),
    settings,
  };
}

module.exports = { KINDS, LEAST_REACH, SET_BY_THE_PACKAGE, withoutUrl, flagsOf, optionsOf };
