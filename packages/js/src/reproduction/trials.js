// Runs a written failure, to see whether it shows the failure. Each trial gives the symptom of its assertion, if that failed.
"use strict";

const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { join, resolve } = require("node:path");
const { pathToFileURL } = require("node:url");
const vm = require("node:vm");
const { within } = require("../clock.js");
const { isMap, isObject } = require("../data.js");
const { Watchdog } = require("../watchdog.js");
const { symptomOf } = require("./symptom.js");

/** @import { Member } from "../members.js" */
/** @import { Subject } from "../subject.js" */

const LIMIT_MS = 3500;
const OBSERVER = pathToFileURL(join(__dirname, "observer.mjs")).href;

/**
 * Runs the file in a new process, as `node FILE` would in the author's shell.
 * @type {(file: string) => Promise<string | undefined>}
 */
function symptomOfFile(file) {
  const isOfRunner = (/** @type {string} */ name) =>
    /^(NODE_TEST|NODE_OPTIONS|NODE_V8_COVERAGE|VITEST|JEST)/.test(name);
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOfRunner(name))),
    MRDT_COMMAND: "/dev/null",
    MRDT_TRIAL: JSON.stringify({ parent: process.pid, limitMs: LIMIT_MS }),
  };
  const args = ["--import", OBSERVER, "--test-reporter", OBSERVER, resolve(file)];
  // The process leads a group of its own, so that whatever it starts ends with it.
  const child = spawn(process.execPath, args, { env, detached: true, stdio: ["ignore", "ignore", "ignore", "pipe"] });
  let symptom = "";
  Object(child.stdio[3])
    .setEncoding("utf8")
    .on("data", (/** @type {string} */ text) => (symptom += text));
  return new Promise((done) => child.on("error", () => done(undefined)).on("close", () => done(symptom || undefined)));
}

/**
 * The subject, with its new objects noted in `alive`. An object that an upkeep replaces stays there.
 * @type {(subject: Subject, alive: Set<unknown>) => object}
 */
function noting(subject, alive) {
  /** @type {(members: Iterable<[string, Member]>, makes: (name: string) => boolean) => [string, unknown][]} */
  const wrapped = (members, makes) =>
    [...members].map(([name, { call, fn, isClass }]) => {
      const note = (/** @type {any} */ made) => (isObject(made) && alive.add(made), made);
      const noted = (/** @type {unknown[]} */ ...args) => {
        const made = call(...args);
        return made?.then?.(note) ?? note(made);
      };
      return [name, isClass ? fn : makes(name) ? noted : call];
    });
  /** @type {(group: "upkeep" | "restarts") => object} */
  const replacing = (group) => {
    const entries = wrapped(subject[group], () => true);
    return isMap(subject.given[group]) ? new Map(entries) : Object.fromEntries(entries);
  };
  return {
    ...subject.given,
    ...Object.fromEntries(wrapped(Object.entries(subject.functions), (name) => ["create", "fork"].includes(name))),
    upkeep: replacing("upkeep"),
    restarts: replacing("restarts"),
  };
}

/**
 * Runs the text of a function on the author's own subject, in this process.
 * @type {(text: string, subject: Subject) => Promise<string | undefined>}
 */
async function symptomOfFunction(text, subject) {
  const { dispose } = subject.functions;
  const alive = new Set();
  /** @type {string | undefined} */
  let symptom;
  // The subject may make assertions too, so only this object's count.
  const note = (/** @type {unknown} */ error) => void (symptom = symptomOf(error));
  const observed = new Proxy(assert, {
    get:
      (_, name) =>
      (/** @type {unknown[]} */ ...args) => {
        try {
          return Reflect.apply(Reflect.get(assert, name), assert, args)?.catch(note);
        } catch (error) {
          return note(error);
        }
      },
  });
  /** @type {Promise<unknown>} */
  let result = Promise.resolve();
  const steps = new Function("assert", "vm", `"use strict"; return ${text}`)(observed, vm);
  new Watchdog(LIMIT_MS / 1000).run(0, () => (result = steps(dispose ? noting(subject, alive) : subject.object)));
  await within(
    LIMIT_MS,
    result.catch(() => undefined),
  );
  const disposals = [...alive].map(async (object) => dispose.call(object));
  await within(LIMIT_MS, Promise.allSettled(disposals));
  return symptom;
}

module.exports = { symptomOfFile, symptomOfFunction };
