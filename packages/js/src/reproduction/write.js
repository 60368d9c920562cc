// Writes a failure as a test, and offers only what has been seen to show that failure.
"use strict";

const { rmSync } = require("node:fs");
const { dirname } = require("node:path");
const { errorText } = require("../errors.js");
const { writeNew } = require("../files.js");
const { isInSandbox } = require("../realms.js");
const { NotCopyable } = require("./modules.js");
const { Steps } = require("./steps.js");
const { functionModuleText, functionText, standAloneText } = require("./texts.js");
const { symptomOfFile, symptomOfFunction } = require("./trials.js");

/** @import { CallSite } from "../call_sites.js" */
/** @import { Report } from "../index.js" */
/** @import { Subject } from "../subject.js" */

/**
 * Gives the path of a test that runs by itself. If there is none, it says why, and gives the path of a function of the
 * subject, if that works.
 * @param {Subject} subject
 * @param {Report} report
 * @param {string} stem the files' path, without an extension
 * @param {{ callers: CallSite[], callTimeout: number }} how
 * @returns {Promise<{ reproduction?: string, steps?: string, whyNot?: string }>}
 */
async function writeReproduction(subject, report, stem, { callers, callTimeout }) {
  const steps = new Steps(subject, report, callTimeout);
  let whyNot = "a copy of your functions did not show the failure within a few seconds";
  let candidate;
  try {
    candidate = writeNew(stem, ".mjs", standAloneText(steps, report, callers, dirname(stem)));
  } catch (error) {
    whyNot = error instanceof NotCopyable ? error.message : errorText(error);
  }
  const ofCandidate = candidate && symptomOfFile(candidate.path);
  const symptom = await symptomOfFunction(functionText(steps), subject);
  if ((await ofCandidate) === symptom && symptom) return { reproduction: candidate?.path };
  if (candidate?.isNew) rmSync(candidate.path, { force: true });
  if (!symptom) return { whyNot: "its steps, taken one by one, did not show the failure within a few seconds" };
  // The author's own test loads this file, and one in Jest's sandbox can load only CommonJS.
  const text = functionModuleText(steps, report, isInSandbox);
  return { whyNot, steps: writeNew(stem, isInSandbox ? ".steps.cjs" : ".steps.mjs", text).path };
}

module.exports = { writeReproduction };
