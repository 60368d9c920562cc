// Finds the `mrdt` command, and says what to do if it is missing or cannot run.
"use strict";

const { Buffer } = require("node:buffer");
const { closeSync, existsSync, openSync, readSync } = require("node:fs");
const { join } = require("node:path");

/** @typedef {{ path: string, origin: "variable" | "package" | "PATH" }} Program */

/** Only a packed release has this file. */
const OWN_COMMAND = join(__dirname, "..", "bin", "mrdt");

const HOW_TO_GET_IT =
  "Install the mrdt package that was built for this platform, which has the command inside. Or build the command in a " +
  "checkout of mrdt with `scripts/run --version`, and set MRDT_COMMAND to the path of build/bin/mrdt.";

const ELF_MAGIC = 0x7f454c46;
const MACH_O_MAGICS = [0xcffaedfe, 0xcafebabe];
const ELF_MACHINE_OFFSET = 18;
/** @type {Record<number, string>} */
const ARCH_OF_ELF_MACHINE = { 62: "x64", 183: "arm64" };

/**
 * What an executable was built for, in the words of `process`, as far as its first bytes say. A Mac may translate
 * between processors, so it is left to refuse the wrong one itself.
 * @type {(path: string) => { platform?: string, arch?: string }}
 */
function targetOf(path) {
  const header = Buffer.alloc(ELF_MACHINE_OFFSET + 2);
  try {
    const descriptor = openSync(path, "r");
    try {
      readSync(descriptor, header);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return {}; // the attempt to start it will say what is wrong
  }
  if (MACH_O_MAGICS.includes(header.readUInt32BE())) return { platform: "darwin" };
  if (header.readUInt32BE() !== ELF_MAGIC) return {};
  return { platform: "linux", arch: ARCH_OF_ELF_MACHINE[header.readUInt16LE(ELF_MACHINE_OFFSET)] };
}

/** @type {(reason: string) => Error} */
const ownCommandCannotRun = (reason) =>
  new Error(
    `The package's own command ${OWN_COMMAND} cannot run on ${process.platform} ${process.arch}: ${reason}. ` +
      HOW_TO_GET_IT,
  );

/**
 * Takes `MRDT_COMMAND`, or else the package's own command, or else leaves it to the PATH.
 * @returns {Program}
 */
function findProgram() {
  if (process.env.MRDT_COMMAND) return { path: process.env.MRDT_COMMAND, origin: "variable" };
  if (!existsSync(OWN_COMMAND)) return { path: "mrdt", origin: "PATH" };
  // Trying it is no way to find out: the system would hand a foreign executable to the shell, as a script.
  const { platform = process.platform, arch } = targetOf(OWN_COMMAND);
  if (platform !== process.platform || (arch && arch !== process.arch)) {
    throw ownCommandCannotRun(`it was built for ${platform}${arch ? ` ${arch}` : ""}`);
  }
  return { path: OWN_COMMAND, origin: "package" };
}

/** @type {(program: Program, code: string) => Error} `code` is the system's, such as "ENOENT" */
function errorForStart({ path, origin }, code) {
  const reason = code === "EACCES" ? "it is not an executable file (EACCES)" : `the system did not start it (${code})`;
  if (origin === "package") return ownCommandCannotRun(reason);
  const where = origin === "PATH" ? "on the PATH" : `at ${path}, where MRDT_COMMAND points`;
  if (code !== "ENOENT") return new Error(`The mrdt command ${where} cannot run: ${reason}. ${HOW_TO_GET_IT}`);
  const elsewhere = origin === "PATH" ? ", and this copy of the package has none of its own" : "";
  return new Error(`Found no mrdt command ${where}${elsewhere}. ${HOW_TO_GET_IT}`);
}

module.exports = { HOW_TO_GET_IT, findProgram, errorForStart };
