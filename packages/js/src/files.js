"use strict";

const { lstatSync, readFileSync, writeFileSync } = require("node:fs");

/**
 * Writes the text as STEM + EXTENSION, and replaces nothing. If that name has other content, which the author may have
 * edited, it takes STEM-2, and so on.
 * @type {(stem: string, extension: string, text: string) => { path: string, isNew: boolean }}
 */
function writeNew(stem, extension, text) {
  for (let number = 1; ; ++number) {
    const path = `${stem}${number === 1 ? "" : `-${number}`}${extension}`;
    try {
      writeFileSync(path, text, { flag: "wx" });
      return { path, isNew: true };
    } catch (error) {
      if (Object(error).code !== "EEXIST") throw error;
      if (lstatSync(path).isFile() && readFileSync(path, "utf8") === text) return { path, isNew: false };
    }
  }
}

module.exports = { writeNew };
