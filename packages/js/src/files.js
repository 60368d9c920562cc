// Writes the files of a failure. Test workers share one folder, and each check reads what the others write there.
"use strict";

const { randomUUID } = require("node:crypto");
const { linkSync, lstatSync, readFileSync, renameSync, rmSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");

/**
 * Gives the finished draft its name, unless that is taken. Says whether it did.
 * @type {(draft: string, path: string) => boolean}
 */
function publish(draft, path) {
  try {
    linkSync(draft, path); // unlike a rename, this never replaces a file
  } catch (error) {
    if (Object(error).code === "EEXIST" || lstatSync(path, { throwIfNoEntry: false })) return false;
    renameSync(draft, path); // some file systems, such as a virtual machine's shared folders, have no hard links
  }
  return true;
}

/** @type {(path: string, text: string) => boolean} */
function hasText(path, text) {
  try {
    return lstatSync(path).isFile() && readFileSync(path, "utf8") === text;
  } catch {
    return false; // another worker has just removed it, or it is not ours to read
  }
}

/**
 * Writes the text as STEM + EXTENSION, whole or not at all, and replaces nothing. If that name has other content, which
 * the author may have edited, it takes STEM-2, and so on.
 * @type {(stem: string, extension: string, text: string) => { path: string, isNew: boolean }}
 */
function writeNew(stem, extension, text) {
  const draft = join(dirname(stem), `.${randomUUID()}.tmp`);
  try {
    writeFileSync(draft, text, { flag: "wx" });
    for (let number = 1; ; ++number) {
      const path = `${stem}${number === 1 ? "" : `-${number}`}${extension}`;
      if (publish(draft, path)) return { path, isNew: true };
      if (hasText(path, text)) return { path, isNew: false };
    }
  } finally {
    rmSync(draft, { force: true });
  }
}

module.exports = { writeNew };
