// Runs the `mrdt` command, which does all the searching and shrinking.
"use strict";

const { execFile } = require("node:child_process");
const { Misuse } = require("./misuse.js");

const HOW_TO_GET_IT =
  "In a checkout of mrdt, `scripts/run --version` builds it as build/bin/mrdt. " +
  "Put that on the PATH, or set MRDT_COMMAND to its path. It runs on Linux.";

/**
 * Gives what the command prints with `--json`.
 * @type {(command: string, args?: string[], signal?: AbortSignal) => Promise<any>}
 */
function runCommand(command, args = [], signal) {
  const program = process.env.MRDT_COMMAND || "mrdt";
  const settings = { signal, killSignal: /** @type {const} */ ("SIGKILL"), maxBuffer: Infinity };
  return new Promise((resolve, reject) => {
    execFile(program, [command, "--json", ...args], settings, (error, output, log) => {
      if (error?.code === "ENOENT" || error?.code === "EACCES") {
        const where = program === "mrdt" ? "on the PATH" : `at ${program}, where MRDT_COMMAND points`;
        return reject(new Error(`Found no mrdt command ${where}. ${HOW_TO_GET_IT}`));
      }
      let json;
      try {
        json = JSON.parse(output);
      } catch {
        return reject(
          new Error(`${program} gave no report (${error?.signal ?? `status ${error?.code ?? 0}`}). ${log}`),
        );
      }
      // Only an earlier release refuses these options, and its refusal has no other sign.
      if (/has no option '--(connect|remove-socket)/.test(json.error)) {
        return reject(new Error(`The mrdt command is older than this package. ${HOW_TO_GET_IT}`));
      }
      // Status 2 beside a report means that a file could not be written. A failure matters more than that.
      if (error?.code === 2 && json.verdict === "fails") {
        return resolve({ ...json, for_tests: { ...json.for_tests, text: `${log}\n${json.for_tests.text}` } });
      }
      return json.error || error?.code === 2 ? reject(new Misuse(json.error ?? `${log}\n${json.text}`)) : resolve(json);
    }).stdin?.end();
  });
}

module.exports = { runCommand };
