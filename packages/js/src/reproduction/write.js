// Writes a failure as a test, and offers only what has been seen to show that failure.
import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { errorText } from "../errors.js";
import { writeNew } from "../files.js";
import { NotCopyable } from "./modules.js";
import { Steps } from "./steps.js";
import { functionModuleText, functionText, standAloneText } from "./texts.js";
import { symptomOfFile, symptomOfFunction } from "./trials.js";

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
export async function writeReproduction(subject, report, stem, { callers, callTimeout }) {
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
  return { whyNot, steps: writeNew(stem, ".steps.mjs", functionModuleText(steps, report)).path };
}
