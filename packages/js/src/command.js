// Runs the `mrdt` command, which does all the searching and shrinking.
"use strict";

const { execFile } = require("node:child_process");
const { createInterface } = require("node:readline");
const { Misuse } = require("./misuse.js");
const { errorForStart, findProgram, HOW_TO_GET_IT } = require("./program.js");

/** @import { ExecFileException } from "node:child_process" */
/** @import { Program } from "./program.js" */
/** @typedef {{ signal?: AbortSignal, onLogLine?: (line: string) => void }} Watching the log is the command's stderr */
/** @typedef {{ error: ExecFileException | null, output: string, log: string }} Ending */

// Only an earlier release refuses these options, and its refusal has no other sign.
const REFUSAL_OF_OLD_COMMAND = /has no option '--(connect|remove-socket|failures)\b/;

/** @type {(program: Program, args: string[], watching: Watching) => Promise<Ending>} */
function endingOf({ path }, args, { signal, onLogLine }) {
  // Under Jest `process.env` is a copy, which a child does not get by itself.
  const settings = { env: process.env, signal, killSignal: /** @type {const} */ ("SIGKILL"), maxBuffer: Infinity };
  return new Promise((resolve) => {
    try {
      const child = execFile(path, args, settings, (error, output, log) => resolve({ error, output, log }));
      child.stdin?.end();
      if (child.stderr && onLogLine) createInterface({ input: child.stderr }).on("line", onLogLine);
    } catch (error) {
      // Node.js passes the usual failures to start to the callback, and throws the others.
      if (!Object(error).syscall) throw error;
      resolve({ error: Object(error), output: "", log: "" });
    }
  });
}

/**
 * Gives what the command prints with `--json`.
 * @type {(command: string, args?: string[], watching?: Watching) => Promise<any>}
 */
async function runCommand(command, args = [], watching = {}) {
  const program = findProgram();
  const { error, output, log } = await endingOf(program, [command, "--json", ...args], watching);
  if (error?.syscall?.startsWith("spawn")) throw errorForStart(program, String(error.code));
  let json;
  try {
    json = JSON.parse(output);
  } catch {
    throw new Error(`${program.path} gave no report (${error?.signal ?? `status ${error?.code ?? 0}`}). ${log}`);
  }
  if (REFUSAL_OF_OLD_COMMAND.test(json.error)) {
    throw new Error(`The mrdt command is older than this package. ${HOW_TO_GET_IT}`);
  }
  // Status 2 beside a report means that a file could not be written. A failure matters more than that.
  if (error?.code === 2 && json.verdict === "fails") {
    return { ...json, for_tests: { ...json.for_tests, text: `${log}\n${json.for_tests.text}` } };
  }
  if (json.error || error?.code === 2) throw new Misuse(json.error ?? `${log}\n${json.text}`);
  return json;
}

module.exports = { runCommand };
