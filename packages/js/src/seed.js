// The seed of a search, which the command may have drawn, or taken from `MRDT_SEED`.
"use strict";

/** @import { Report } from "./index.js" */

/** @type {(settings: { seed?: unknown }) => boolean} */
const isSeedRandom = ({ seed }) => String(seed ?? process.env.MRDT_SEED).toLowerCase() === "random";

/**
 * Empty for the report of a file, which has no seed, and for a seed that JSON has rounded, which only the author gives.
 * @type {(report: Report) => string}
 */
const seedText = ({ seed }) =>
  Number.isSafeInteger(seed) ? `To repeat this search, give the option { seed: ${seed} }.` : "";

module.exports = { isSeedRandom, seedText };
