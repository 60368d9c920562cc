// usage: node check.mjs LIBRARY [TYPE...] [--spec NAME] [--without STEP]... [--options JSON] [--trace FILE]
// Checks a library's types, by default all of them. With a trace, it replays that on the library's text instead.
// --without leaves out a way to sync, an upkeep or `receive`, so that its fault does not hide another.
import { parseArgs } from "node:util";
import { check, replay } from "mrdt";

const LIBRARIES = ["yjs", "automerge", "loro", "collabs", "json-joy"];

const { values, positionals } = parseArgs({
  options: {
    options: { type: "string", default: "{}" },
    spec: { type: "string" },
    trace: { type: "string" },
    without: { type: "string", multiple: true, default: [] },
  },
  allowPositionals: true,
});
const [library, ...named] = positionals;
if (!LIBRARIES.includes(library)) throw new Error(`name one of: ${LIBRARIES.join(", ")}`);
const { subjects } = await import(`./${library}.mjs`);

/** @type {(subject: any) => object} */
const stepsOf = ({ syncs, upkeep, receive }) => ({ ...syncs, ...upkeep, ...(receive && { receive }) });

for (const name of values.without) {
  const has = (/** @type {any} */ subject) => name in stepsOf(subject);
  if (!Object.values(subjects).some(has)) throw new Error(`${library} has no step called ${name}`);
}
/** @type {(steps: object) => object} */
const kept = (steps) => Object.fromEntries(Object.entries(steps).filter(([name]) => !values.without.includes(name)));

for (const type of named.length > 0 ? named : values.trace ? ["text"] : Object.keys(subjects)) {
  if (!Object.hasOwn(subjects, type))
    throw new Error(`${library} has these types: ${Object.keys(subjects).join(", ")}`);
  const options = { name: `${library} ${type}`, ...JSON.parse(values.options) };
  const subject = { ...subjects[type], syncs: kept(subjects[type].syncs), upkeep: kept(subjects[type].upkeep) };
  subject.spec = values.spec ?? subject.spec;
  if (values.without.includes("receive")) subject.record = subject.receive = undefined;
  const start = performance.now();
  try {
    await (values.trace ? replay(subject, values.trace, options) : check(subject, options));
  } catch (error) {
    if (!(error instanceof Error && "report" in error)) throw error;
    console.log(error.message);
    process.exitCode = 1;
  }
  console.log(`That took ${((performance.now() - start) / 1000).toFixed(1)} s.\n`);
}
