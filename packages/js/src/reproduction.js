// Writes a failure as a test that calls only the author's functions. The command gives its requests and its assertion.
import { isIdentifier, literal, plain, propertyName } from "./data.js";
import { Sources } from "./sources.js";
import { takesContext } from "./subject.js";

/** @import { Report } from "./index.js" */
/** @import { Fn, Operation, Subject } from "./subject.js" */

/** @type {(replica: number) => string} */
const branchName = (replica) => (replica < 26 ? String.fromCharCode(97 + replica) : `r${replica}_`);

/** @type {(value: unknown) => string} */
const data = (value) => /** @type {string} */ (literal(value));

/** The lines of the test, and the functions that they call. */
class Steps {
  /** @type {string[]} */
  lines = [];
  /** @type {Record<string, any>} a copy of the subject, with only what is used */
  used = {};
  /** @type {Map<number, { name: string, replica: number, change?: string }>} by the state's id */
  #states = new Map();
  #runs = 0;

  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
  }

  /**
   * @param {any} request
   * @param {{ member: string, into: string }} [kept] the member of the reply that the test asserts on
   */
  add(request, kept) {
    const first = this.lines.length;
    const keepsValue = kept?.member === "value";
    if (request.do === "query") {
      const call = this.#operation("queries", request);
      this.lines.push(keepsValue ? `const ${kept.into} = snapshot(${call});` : `${call};`);
    } else {
      this.#change(request, keepsValue ? kept.into : undefined);
    }
    if (kept?.member === "broken") {
      this.lines.push(`const ${kept.into} = ${this.#call(["invariant"], [this.#name(request.id)])} ?? true;`);
    } else if (kept && !keepsValue) {
      const isExpected = this.#use([kept.member === "conflict" ? "isConflict" : "isRefusal"]);
      const attempt = this.lines.splice(first).map((line) => `  ${line}`);
      this.lines.push(
        `let ${kept.into} = false;`,
        "try {",
        ...attempt,
        "} catch (error) {",
        `  if (!${isExpected}(error)) throw error;`,
        `  ${kept.into} = true;`,
        "}",
      );
    }
  }

  /** @type {(id: number) => string} */
  #name = (id) => this.#states.get(id)?.name ?? "";

  /** @type {(path: string[], value?: unknown) => string} */
  #use([group, name], value) {
    const { given } = this.subject;
    if (name === undefined) {
      // A subject may lack the function that tells a conflict, if its specification asks for one.
      this.used[group] = group in given ? given[group] : () => false;
      return `subject.${group}`;
    }
    (this.used[group] ??= {})[name] = value ?? given[group][name];
    return `subject.${group}${isIdentifier(name) ? `.${name}` : `[${JSON.stringify(name)}]`}`;
  }

  /** @type {(path: string[], args: string[], fn?: Fn, context?: object) => string} */
  #call(path, args, fn, context) {
    const all = fn && context && takesContext(fn, args.length) ? [...args, data(context)] : args;
    return `${this.#wait()}${this.#use(path, fn)}(${all.join(", ")})`;
  }

  #wait = () => (this.subject.isAsync ? "await " : "");

  /** @type {(group: "updates" | "queries", request: any) => string} */
  #operation(group, { from, op, time, replica }) {
    const operation = /** @type {Operation} */ (this.subject[group].get(op[0]));
    const args = [this.#name(from), ...this.subject.argumentsOf(operation, op).map(data)];
    const path = op[0] === "read" && this.subject.given.read ? ["read"] : [group, op[0]];
    return this.#call(path, args, operation.fn, group === "updates" ? { time, replica } : undefined);
  }

  /** @type {(names: string[], request: { via?: string, replica: number, source: number }) => string} */
  #merge(names, { via, replica, source }) {
    const [first] = this.subject.syncs.keys();
    const path = first === undefined ? ["merge"] : ["syncs", via ?? first];
    return this.#call(path, names, this.subject.mergeVia(via), { replica, source });
  }

  /** @type {(request: any, answer?: string) => void} */
  #change(request, answer) {
    if (request.do === "init" && ++this.#runs > 1) this.lines.push("", "// A second history, which must end alike.");
    const replica = request.do === "init" ? 0 : request.replica;
    const suffix = this.subject.isLive ? (this.#runs > 1 ? this.#runs : "") : request.id;
    const name = (replica === null ? "base" : branchName(replica)) + suffix;
    this.#states.set(request.id, { name, replica, change: `change${request.id}` });
    if (this.subject.isLive) this.#changeLive(request, name, answer);
    else this.#changeImmutable(request, name, answer);
  }

  /** @type {(request: any, name: string, answer?: string) => void} */
  #changeImmutable(request, name, answer) {
    const names = (/** @type {string[]} */ ...roles) =>
      roles.filter((role) => role in request).map((role) => this.#name(request[role]));
    const state = {
      init: () => this.#use(["initial"]),
      apply: () => this.#operation("updates", request),
      merge: () => this.#merge(names("base", "ours", "theirs"), request),
      upkeep: () => this.#call(["upkeep", request.op[0]], [...names("from"), request.replica]),
      receive: () => this.#call(["receive"], names("from", "before", "after")),
    }[/** @type {"init"} */ (request.do)]();
    const answers = request.do === "apply" && this.subject.answers.includes(request.op[0]);
    this.lines.push(`const ${answers ? `[${name}${answer ? `, ${name}Answer` : ""}]` : name} = ${state};`);
    if (answer) this.lines.push(`const ${answer} = snapshot(${name}Answer);`);
  }

  /** @type {(request: any, name: string, answer?: string) => void} */
  #changeLive(request, name, answer) {
    const { lines } = this;
    const { replica = 0 } = request;
    const old = this.#states.get(request.from);
    if (request.do === "fork" && old) this.#states.set(request.parent, old);
    if (request.do === "fork" && this.subject.given.fork) {
      lines.push(`let ${name} = ${this.#call(["fork"], [this.#name(request.from), replica])};`);
    } else if (request.do === "init" || request.do === "fork") {
      lines.push(`let ${name} = ${this.#call(["create"], [replica])};`);
      if (old)
        lines.push(
          `${this.#merge([name, old.name], { replica, source: old.replica })}; // starts as a copy of ${old.name}`,
        );
    } else if (request.do === "merge") {
      lines.push(`${this.#merge([name, this.#name(request.theirs)], request)};`);
    } else if (request.do === "upkeep") {
      const replaces = this.subject.replacingUpkeep.has(request.op[0]);
      lines.push(`${replaces ? `${name} = ` : ""}${this.#call(["upkeep", request.op[0]], [name, replica])};`);
    } else if (request.do === "receive") {
      lines.push(`${this.#call(["receive"], [name, `change${request.after}`])};`);
    } else {
      this.#updateLive(request, name, answer);
    }
  }

  /** @type {(request: any, name: string, answer?: string) => void} */
  #updateLive(request, name, answer) {
    const call = this.#operation("updates", request);
    const update = answer ? `${answer} = snapshot(${call})` : call;
    if (answer) this.lines.push(`let ${answer};`);
    const recorded = () => this.#call(["record"], [name, `${this.subject.isAsync ? "async " : ""}() => ${update}`]);
    this.lines.push(this.subject.given.record ? `const change${request.id} = ${recorded()};` : `${update};`);
  }
}

/** @type {(assertion: any) => string} */
function assertionLine({ member, unordered, equals, differs_from: wrong, same_as: twin }) {
  if (member === "broken") return "assert.equal(result, true);";
  const compared = (/** @type {string} */ text) => (unordered ? `sorted(${text})` : text);
  const other = twin === undefined ? data(wrong === undefined ? equals : wrong) : "other";
  return `assert.${wrong === undefined ? "deepEqual" : "notDeepEqual"}(${compared("result")}, ${compared(other)});`;
}

/** @type {(group: Record<string, any>, sources: Sources, indent: string) => string} */
function objectText(group, sources, indent) {
  const members = Object.entries(group).map(([name, value]) => {
    const isGroup = indent === "" && name !== "initial" && typeof value === "object";
    const text = isGroup ? objectText(value, sources, "  ") : sources.expression(value, name);
    return `${indent}  ${propertyName(name)}: ${text},\n`;
  });
  return `{\n${members.join("")}${indent}}`;
}

/**
 * `missing` lists the variables that the functions use, and that could not be copied.
 * @param {Subject} subject
 * @param {Report} report
 * @param {string} folder where the test is written, since it imports from there
 * @returns {{ text: string, missing: string[] }}
 */
export function reproductionText(subject, report, folder) {
  const { requests, assertion } = report.reproduction;
  const steps = new Steps(subject);
  requests.forEach((/** @type {any} */ request, /** @type {number} */ index) => {
    const into = index === assertion?.request ? "result" : index === assertion?.same_as ? "other" : undefined;
    steps.add(request, into && { member: assertion.member, into });
  });
  const sources = new Sources(folder);
  const functions = objectText(steps.used, sources, "");
  // The test's own names are in a block, where they cannot clash with those that were copied.
  const helpers = [
    assertion?.member === "value" &&
      (subject.hasJsonAnswers
        ? "const snapshot = (value) => JSON.parse(JSON.stringify(value));"
        : `const snapshot = ${String(plain)
            .replace(/\/\*\* @type \{[^}]*\} \*\/ /g, "")
            .replaceAll("\n", "\n  ")};`),
    assertion?.unordered && "const sorted = (items) => items.map((item) => JSON.stringify(item, inKeyOrder)).sort();",
    assertion?.unordered &&
      "const inKeyOrder = (_, value) => value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;",
  ].filter((line) => typeof line === "string");
  const body = [
    ...helpers,
    ...(helpers.length > 0 ? [""] : []),
    ...steps.lines,
    ...(assertion ? [assertionLine(assertion)] : []),
  ];
  const [testName, assertName, subjectName] = ["test", "assert", "subject"].map((name) => sources.unused(name));
  const renamed = (/** @type {string} */ line) => line.replace(/^assert\./, `${assertName}.`);
  const message = String(report.failure?.message)
    .split(/[\n\r\u2028\u2029]/)
    .map((line) => `// ${line}\n`)
    .join("");
  const text =
    `${message}// Found with ${[`Node.js ${process.versions.node}`, ...sources.versions].join(", ")}.\nimport ${assertName} from "node:assert/strict";\nimport ${testName} from "node:test";\n` +
    `${sources.text()}\nconst ${subjectName} = ${functions};\n\n` +
    `${testName}(${JSON.stringify(report.subject)}, ${subject.isAsync ? "async " : ""}() => {\n` +
    (subjectName === "subject" ? "" : `  const subject = ${subjectName};\n`) +
    `${body.map((line) => (line ? `  ${renamed(line)}\n` : "\n")).join("")}});\n`;
  return { text, missing: sources.missing };
}
