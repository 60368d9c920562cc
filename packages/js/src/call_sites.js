"use strict";

/** @typedef {{ file: string, position: number }} CallSite a path or a URL, and an offset in the source that ran */

/**
 * Where the calls on the stack are, innermost first. A test runner's source maps do not apply.
 * @returns {CallSite[]}
 */
function callSites() {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Object.assign(Error, { prepareStackTrace: (/** @type {any[]} */ ...args) => args[1], stackTraceLimit: 20 });
    const sites = /** @type {any} */ (new Error().stack);
    return Array.from(sites, (/** @type {any} */ site) => ({
      file: site.getFileName() ?? "",
      position: site.getPosition(),
    }));
  } catch {
    return [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

module.exports = { callSites };
