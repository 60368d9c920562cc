// Writes a failure's requests as lines that call the functions of `subject`, and its assertion as the last line.
"use strict";

const { argumentsWith } = require("../arguments.js");
const { exact, isObject, plain } = require("../data.js");
const { literal, memberAccess } = require("../literal.js");
const { valuesOf } = require("../roles.js");
const { assertionOfFact } = require("./fact.js");

/** @import { Choice } from "../arguments.js" */
/** @import { Report } from "../index.js" */
/** @import { Member } from "../members.js" */
/** @import { Subject } from "../subject.js" */

/** How long a written test waits for a step that hung. */
const LONGEST_WAIT_MS = 1000;

/** @type {(limitMs: number) => string} */
const inTime = (limitMs) => `const inTime = async (step) => {
  let timer;
  const late = new Promise((_, reject) => (timer = setTimeout(reject, ${limitMs}, new Error("the step does not return"))));
  try {
    await Promise.race([vm.runInNewContext("step()", { step }, { timeout: ${limitMs} }), late]);
  } finally {
    clearTimeout(timer);
  }
};`;

const ELEMENT_OF = `const elementOf = (answer, json) =>
  [...(answer.toJSON?.() ?? answer)].find((element) => JSON.stringify(plain(element)) === JSON.stringify(plain(json)));`;

/** @type {(replica: number) => string} */
const branchName = (replica) => (replica < 26 ? String.fromCharCode(97 + replica) : `r${replica}_`);

/** @type {(value: unknown) => string} */
const data = (value) => String(literal(value));

/** @type {(lines: string[]) => string[]} */
const indented = (lines) => lines.flatMap((text) => text.split("\n")).map((line) => line && `  ${line}`);

/** Source text that stands in an argument in place of a value. */
class Code {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }
}

class Steps {
  /** @type {string[]} */
  lines = [];
  /** @type {Set<Member>} the functions that the lines call */
  members = new Set();
  /** @type {{ operation: Member, choice: Choice }[]} what the lines know as `subject.values` */
  values = [];
  /** @type {Map<number, { name: string, replica: number }>} by the state's id */
  #states = new Map();
  #runs = 0;
  /** @type {Set<string>} the declarations that the lines need */
  #helpers = new Set();

  /**
   * @param {Subject} subject
   * @param {Report} report
   * @param {number} callTimeout in seconds
   */
  constructor(subject, report, callTimeout) {
    const { requests, assertion } = report.reproduction;
    const { isAsync, hasHung } = subject.seen;
    const mayHang = !assertion && hasHung;
    this.subject = subject;
    /** The modules that the lines need, by the names that they use. */
    this.modules = { assert: "node:assert/strict", ...(mayHang && { vm: "node:vm" }) };
    this.isAsync = isAsync || mayHang;
    this.wait = isAsync ? "await " : "";
    if (mayHang) this.#helpers.add(inTime(Math.min(Math.ceil(callTimeout * 1000), LONGEST_WAIT_MS)));
    const comparison = assertion?.fact
      ? this.#fact(assertion.fact, String(report.failure?.message))
      : assertion?.member === "value" && this.#snapshot(requests[assertion.request].op[0], assertion);
    let last = 0;
    requests.forEach((/** @type {any} */ request, /** @type {number} */ index) => {
      const into = index === assertion?.request ? "result" : index === assertion?.same_as ? "other" : undefined;
      last = this.lines.length;
      this.#add(request, into && { member: assertion.member, into });
    });
    if (!assertion) this.#requireReturn(this.lines.splice(last), mayHang, String(report.failure?.message));
    else if (assertion.member === "broken") this.lines.push("assert.equal(result, true);");
    else if (comparison) this.lines.push(comparison);
    else this.lines.push(`assert.equal(result, ${"same_as" in assertion ? "other" : data(assertion.equals)});`);
    if (this.#helpers.size > 0) this.lines.unshift(...this.#helpers, "");
  }

  /** @type {(fact: Record<string, any>, message: string) => string} */
  #fact(fact, message) {
    const { declarations, assertion } = assertionOfFact(fact, message);
    for (const declaration of declarations) this.#helpers.add(declaration);
    return assertion;
  }

  /**
   * Declares `snapshot`, the simplest one that keeps what the assertion is about, and gives the assertion.
   * @type {(verb: string, assertion: any) => string}
   */
  #snapshot(verb, { unordered, equals, differs_from: wrong, same_as: twin }) {
    const answers = this.subject.answersOf(verb);
    const needsTypes =
      wrong !== undefined ? !answers.areJson && !answers.how.isPlain : twin !== undefined && answers.hasCollisions;
    const snapshot = needsTypes ? exact : answers.areJson && !unordered ? undefined : plain;
    if (snapshot) this.#helpers.add(String(snapshot));
    /** @type {(value: string) => string} */
    const one = (value) => (snapshot ? `${snapshot.name}(${value})` : `JSON.parse(JSON.stringify(${value}))`);
    const all = needsTypes
      ? `[...(value.toJSON?.() ?? value)].map((item) => exact(item)).sort()`
      : `plain(value).map((item) => JSON.stringify(item)).sort()`;
    this.#helpers.add(`const snapshot = (value) => ${unordered ? all : one("value")};`);
    const json = wrong === undefined ? equals : wrong;
    const value = needsTypes && twin === undefined ? answers.fromJson(json) : json;
    const exactly = () =>
      unordered ? [...(value.toJSON?.() ?? value)].map((item) => exact(item)).sort() : exact(value);
    const other =
      twin !== undefined ? "other" : needsTypes ? data(exactly()) : unordered ? `snapshot(${data(json)})` : data(json);
    return `assert.${wrong === undefined ? "deepEqual" : "notDeepEqual"}(result, ${other});`;
  }

  /** @type {(lines: string[], mayHang: boolean, message: string) => void} */
  #requireReturn(lines, mayHang, message) {
    const step = `${this.wait && "async "}() => {\n${indented(lines).join("\n")}\n}`;
    const call = this.isAsync
      ? `await assert.doesNotReject(${mayHang ? `inTime(${step})` : step}`
      : `assert.doesNotThrow(${step}`;
    this.lines.push(`${call}, ${JSON.stringify(message)});`);
  }

  /** @type {(request: any, kept?: { member: string, into: string }) => void} `kept` is what the test asserts on */
  #add(request, kept) {
    const { invariant, isConflict, isRefusal } = this.subject.functions;
    const first = this.lines.length;
    const keepsValue = kept?.member === "value";
    if (request.do === "query") {
      const call = this.#operation(this.#name(request.from), request.op);
      this.lines.push(keepsValue ? `const ${kept.into} = snapshot(${call});` : `${call};`);
    } else {
      this.#change(request, keepsValue ? kept.into : undefined);
    }
    if (!kept || keepsValue) return;
    if (kept.member === "broken") {
      const verdict = `${kept.into} = (${this.#call(invariant, [this.#name(request.id)])}) ?? true;`;
      this.lines.push(
        `let ${kept.into};`,
        "try {",
        `  ${verdict}`,
        "} catch (error) {",
        `  ${kept.into} = String(error);`,
        "}",
      );
      return;
    }
    // A subject may lack the function that tells a conflict, if its specification asks for one.
    const predicate = kept.member === "conflict" ? isConflict : isRefusal;
    const isExpected = predicate?.isClass
      ? `error instanceof ${this.#use(predicate)}`
      : predicate && this.#call(predicate, ["error"]);
    const handler = [`if (!(${isExpected ?? false})) throw error;`, `${kept.into} = true;`];
    const attempt = indented(this.lines.splice(first));
    this.lines.push(`let ${kept.into} = false;`, "try {", ...attempt, "} catch (error) {", ...indented(handler), "}");
  }

  /** @type {(id: number) => string} */
  #name = (id) => this.#states.get(id)?.name ?? "";

  /** @type {(member: Member) => string} */
  #use(member) {
    this.members.add(member);
    return `subject${member.path.map(memberAccess).join("")}`;
  }

  /** @type {(member: Member, args: (string | number)[]) => string} */
  #call = (member, args) => `${this.wait}${this.#use(member)}(${args.join(", ")})`;

  /** @type {(text: string, value: unknown) => string} */
  #original(text, value) {
    const { originals } = this.subject;
    return originals.areCopied && originals.values.includes(value) ? `structuredClone(${text})` : text;
  }

  /** @type {(operation: Member, state: string, choice: Choice) => unknown} */
  #chosen(operation, state, choice) {
    const { json, query } = choice;
    const value = query ? this.subject.answersOf(query[0]).elementFromJson(json) : choice.value;
    if (!isObject(value) && literal(value) !== undefined) return value;
    if (query) {
      this.#helpers.add(String(plain)).add(ELEMENT_OF);
      return new Code(`elementOf(${this.#operation(state, query)}, ${data(plain(value))})`);
    }
    if (!this.values.some((known) => known.choice.value === value)) this.values.push({ operation, choice });
    const index = this.values.findIndex((known) => known.choice.value === value);
    return new Code(this.#original(`subject.values[${index}]`, value));
  }

  /** @type {(state: string, op: any[], context?: object) => string} */
  #operation(state, op, context) {
    const operation = this.subject.operation(op[0]);
    const values = argumentsWith(this.subject, operation, op, (choice) => this.#chosen(operation, state, choice));
    const args = values.map((value) =>
      String(literal(value, (part) => (part instanceof Code ? part.text : undefined))),
    );
    const takesContext = context && operation.takesContext([state, ...values], this.subject.contexts.update);
    return this.#call(operation, [state, ...args, ...(takesContext ? [data(context)] : [])]);
  }

  /** @type {(request: any) => string} */
  #update = (request) =>
    this.#operation(this.#name(request.from), request.op, valuesOf(this.subject.contexts.update, request));

  /** @type {(request: any) => string} */
  #upkeep = ({ from, op, replica }) => this.#call(this.subject.upkeepOrRestart(op[0]), [this.#name(from), replica]);

  /** @type {(names: string[], request: any) => string} for a merge or an exchange */
  #sync(names, request) {
    const { subject } = this;
    const [member, context] =
      request.do === "exchange"
        ? [subject.exchangeVia(request.via), subject.contexts.exchange]
        : [subject.mergeVia(request.via), subject.contexts.merge];
    return this.#call(
      member,
      member.takesContext(names, context) ? [...names, data(valuesOf(context, request))] : names,
    );
  }

  /** @type {(request: any, answer?: string) => void} */
  #change(request, answer) {
    if (request.do === "init" && ++this.#runs > 1) this.lines.push("", "// A second history, which must end alike.");
    const replica = request.do === "init" ? 0 : request.replica;
    /** @type {(stem: string, id: number) => string} */
    const named = (stem, id) => {
      const name = stem + (this.subject.isLive ? (this.#runs > 1 ? this.#runs : "") : id);
      this.#states.set(id, { name, replica });
      return name;
    };
    const name = named(
      request.do === "server" ? "server" : replica === null ? "base" : branchName(replica),
      request.id,
    );
    if (request.do === "server") {
      this.lines.push(`const ${name} = ${this.#call(this.subject.functions.server, [])};`);
    } else if (request.do === "exchange") {
      const call = this.#sync([this.#name(request.from), this.#name(request.server)], request);
      const server = named("server", request.server_id);
      this.lines.push(this.subject.isLive ? `${call};` : `const [${name}, ${server}] = ${call};`);
    } else if (this.subject.isLive) this.#changeLive(request, name, answer);
    else this.#changeImmutable(request, name, answer);
  }

  /** @type {(request: any, name: string, answer?: string) => void} */
  #changeImmutable(request, name, answer) {
    const names = (/** @type {string[]} */ ...roles) =>
      roles.filter((role) => role in request).map((role) => this.#name(request[role]));
    const state = {
      init: () => this.#original("subject.initial", this.subject.given.initial),
      apply: () => this.#update(request),
      merge: () => this.#sync(names("base", "ours", "theirs"), request),
      upkeep: () => this.#upkeep(request),
      receive: () => this.#call(this.subject.functions.receive, names("from", "before", "after")),
    }[/** @type {"init"} */ (request.do)]();
    const answers = request.do === "apply" && this.subject.answers.includes(request.op[0]);
    this.lines.push(`const ${answers ? `[${name}${answer ? `, ${name}Answer` : ""}]` : name} = ${state};`);
    if (answer) this.lines.push(`const ${answer} = snapshot(${name}Answer);`);
  }

  /** @type {(request: any, name: string, answer?: string) => void} */
  #changeLive(request, name, answer) {
    const { lines } = this;
    const { create, fork, receive } = this.subject.functions;
    const { replica = 0 } = request;
    const old = this.#states.get(request.from);
    if (request.do === "fork" && old) this.#states.set(request.parent, old);
    if (request.do === "fork" && fork) {
      lines.push(`let ${name} = ${this.#call(fork, [this.#name(request.from), replica])};`);
    } else if (["init", "fork", "create"].includes(request.do)) {
      lines.push(`let ${name} = ${this.#call(create, [replica])};`);
      const copy = old && this.#sync([name, old.name], { replica, source: old.replica, clock: request.clock });
      if (old) lines.push(`${copy}; // starts as a copy of ${old.name}`);
    } else if (request.do === "merge") {
      lines.push(`${this.#sync([name, this.#name(request.theirs)], request)};`);
    } else if (request.do === "upkeep") {
      const replaces = this.subject.seen.replacingUpkeep.has(request.op[0]);
      lines.push(replaces ? `${name} = (${this.#upkeep(request)}) || ${name};` : `${this.#upkeep(request)};`);
    } else if (request.do === "receive") {
      lines.push(`${this.#call(receive, [name, `change${request.after}`])};`);
    } else {
      this.#updateLive(request, name, answer);
    }
  }

  /** @type {(request: any, name: string, answer?: string) => void} */
  #updateLive(request, name, answer) {
    const { record } = this.subject.functions;
    const update = answer ? `${answer} = snapshot(${this.#update(request)})` : this.#update(request);
    if (answer) this.lines.push(`let ${answer};`);
    const recorded = record && this.#call(record, [name, `${this.wait && "async "}() => ${update}`]);
    this.lines.push(record ? `const change${request.id} = ${recorded};` : `${update};`);
  }
}

module.exports = { indented, Steps };
