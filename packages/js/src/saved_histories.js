// Saves a failing history once. Every later check replays it, and must not add a copy each time that it still fails.
"use strict";

const { readdirSync, readFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { writeNew } = require("./files.js");

const EXTENSION = ".history";

/**
 * The lines that count, without the comments and blank lines that an author may have added.
 * @type {(history: string) => string}
 */
const essenceOf = (history) =>
  history
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith("#"))
    .join("\n");

/** @type {(path: string, essence: string) => boolean} */
function holdsHistory(path, essence) {
  try {
    return essenceOf(readFileSync(path, "utf8")) === essence;
  } catch {
    return false; // a folder, or a file that is gone or not ours to read
  }
}

/**
 * Gives the path of a file with this history: one that the stem's folder has under any name, or else a new one.
 * @type {(stem: string, history: string) => string}
 */
function saveHistory(stem, history) {
  const essence = essenceOf(history);
  const saved = readdirSync(dirname(stem))
    .filter((name) => name.endsWith(EXTENSION))
    .sort()
    .map((name) => join(dirname(stem), name).replace(/^-/, "./-"))
    .find((path) => holdsHistory(path, essence));
  return saved ?? writeNew(stem, EXTENSION, history).path;
}

module.exports = { saveHistory };
