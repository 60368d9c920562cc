// The two forms of a written failure. Both declare `subject`, with just the members that the steps use, and then take the
// steps. One gets those members from copies and imports, and the other from the author's subject.
"use strict";

const { isMap } = require("../data.js");
const { withInspector } = require("../inspector.js");
const { memberAccess, propertyName } = require("../literal.js");
const { Modules } = require("./modules.js");
const { Sources } = require("./sources.js");
const { indented } = require("./steps.js");

/** @import { CallSite } from "../call_sites.js" */
/** @import { Report } from "../index.js" */
/** @import { Member } from "../members.js" */
/** @import { Steps } from "./steps.js" */

/** @type {(text: string) => string} */
const comment = (text) =>
  text
    .split(/[\n\r\u2028\u2029]/)
    .map((line) => `// ${line}\n`)
    .join("");

/** @type {(steps: Steps) => string} */
const importsText = ({ modules }) =>
  Object.entries(modules)
    .map(([name, from]) => `import ${name} from "${from}";\n`)
    .join("");

/** @type {(steps: Steps) => string} */
const requiresText = ({ modules }) =>
  Object.entries(modules)
    .map(([name, from]) => `const ${name} = require("${from}");\n`)
    .join("");

/**
 * @param {Steps} steps
 * @param {(member: Member) => string} functionText
 * @param {() => string} initialText
 * @param {(value: Steps["values"][0]) => string} valueText
 */
function subjectDeclaration(steps, functionText, initialText, valueText) {
  /** @type {Map<string, string | string[]>} */
  const members = new Map();
  for (const member of steps.members) {
    const [name, inner] = member.path;
    const text = functionText(member);
    members.set(
      name,
      inner === undefined ? text : [...(members.get(name) ?? []), `    ${propertyName(inner)}: ${text},\n`],
    );
  }
  // The functions come first, so that these can be named as the constants that the functions use.
  if (!steps.subject.isLive) members.set("initial", initialText());
  if (steps.values.length > 0) members.set("values", `[${steps.values.map(valueText).join(", ")}]`);
  const lines = [...members].map(
    ([name, text]) => `  ${name}: ${Array.isArray(text) ? `{\n${text.join("")}  }` : text},\n`,
  );
  return `const subject = {\n${lines.join("")}};`;
}

/**
 * A test that runs by itself. Throws `NotCopyable` if there can be none.
 * @type {(steps: Steps, report: Report, callers: CallSite[], folder: string) => string}
 */
function standAloneText(steps, report, callers, folder) {
  const { subject } = steps;
  return withInspector((inspector) => {
    const modules = new Modules(inspector, callers, folder);
    const all = [...steps.members, ...Object.values(subject.functions), ...subject.updates.values()];
    const sources = new Sources(
      modules,
      all.map(({ fn }) => fn),
    );
    const declaration = subjectDeclaration(
      steps,
      ({ fn, path }) => sources.member(fn, path),
      () => sources.member(subject.given.initial, ["initial"]),
      ({ operation, choice }) => sources.value(choice.value, `a value of ${operation.place}`),
    );
    return (
      comment(
        `${report.failure?.message}\nFound with ${[`Node.js ${process.versions.node}`, ...modules.versions].join(", ")}.`,
      ) +
      `${importsText(steps)}import test from "node:test";\n${sources.text()}\n${declaration}\n\n` +
      `test(${JSON.stringify(report.subject)}, ${steps.isAsync ? "async " : ""}() => {\n${indented(steps.lines).join("\n")}\n});\n`
    );
  });
}

/**
 * The steps as a function of the subject that the author passed to `check`. It needs only the steps' imports.
 * @type {(steps: Steps) => string}
 */
function functionText(steps) {
  const { given } = steps.subject;
  /** @type {(path: string[]) => { owner: string, entry: string, isArray: boolean }} */
  function entryAt([name, inner]) {
    if (inner === undefined) return { owner: "given", entry: `given.${name}`, isArray: false };
    const isInMap = isMap(given[name]);
    const entry = `given.${name}${isInMap ? `.get(${JSON.stringify(inner)})` : memberAccess(inner)}`;
    return {
      owner: `given.${name}`,
      entry,
      isArray: Array.isArray(isInMap ? given[name].get(inner) : given[name][inner]),
    };
  }
  const declaration = subjectDeclaration(
    steps,
    ({ path, fn, isClass }) => {
      const { owner, entry, isArray } = entryAt(path);
      const mayUseThis = !isClass && /this|super|native code/.test(String(fn));
      return `${entry}${isArray ? ".at(-1)" : ""}${mayUseThis ? `.bind(${owner})` : ""}`;
    },
    () => "given.initial",
    ({ operation, choice }) => {
      const path = [...choice.path, "one_of", Number(choice.index)];
      return (
        entryAt(operation.path).entry +
        path.map((key) => (typeof key === "number" ? `[${key}]` : memberAccess(key))).join("")
      );
    },
  );
  return `async function steps(given) {\n${indented([declaration, "", ...steps.lines]).join("\n")}\n}`;
}

/** @type {(steps: Steps, report: Report, isCommonJs: boolean) => string} */
const functionModuleText = (steps, report, isCommonJs) =>
  comment(
    `${report.failure?.message}\nIn a test, pass this function the subject that you gave to check: await steps(subject).`,
  ) +
  (isCommonJs
    ? `"use strict";\n\n${requiresText(steps)}\nmodule.exports = ${functionText(steps)};\n`
    : `${importsText(steps)}\nexport default ${functionText(steps)}\n`);

module.exports = { standAloneText, functionText, functionModuleText };
