// Decides from a function's parameters which arguments it wants. Where they allow two readings, it refuses. Where
// another reading is only possible, it leaves a note or a hint that says how the function is called.
"use strict";

const { isObject } = require("./data.js");
const { insist } = require("./misuse.js");

/** @import { Member } from "./members.js" */
/** @import { Parameter } from "./parameters.js" */
/**
 * The object that a function may ask for after its arguments.
 * @typedef {{ fields: string[], example: string, isOfUpdate?: boolean }} Context
 */

/** @type {Context} */
const OF_UPDATE = {
  fields: ["time", "replica"],
  isOfUpdate: true,
  example:
    "An update needs a domain for each argument, and then gets one object, " +
    "as in [any.fresh, (state, value, { time, replica }) => ...]",
};
/** @type {Context} */
const OF_MERGE = {
  fields: ["replica", "source"],
  example:
    "Write (base, ours, theirs) => ... or (ours, theirs) => ..., or for live objects (doc, from) => ... . " +
    "To learn the replicas, add a last parameter { replica, source }",
};

/** @type {Context} */
const OF_EXCHANGE = {
  fields: ["replica"],
  example: "Write (client, server) => ... . To learn which client it is, add a last parameter { replica }",
};

/**
 * The context of a subject that declares a clock.
 * @type {(context: Context) => Context}
 */
const withClock = (context) => ({ ...context, fields: [...context.fields, "clock"] });

/**
 * What a request gives a function that asks for this context.
 * @type {(context: Context, request: any) => object}
 */
function valuesOf({ fields }, request) {
  /** @type {Record<string, unknown>} */
  const values = {};
  for (const field of fields) values[field] = request[field];
  return values;
}

const NAMES = {
  context: /^_?(ctx|context)$/i,
  stamp: /^(meta|stamp|info|event|origin|dot|tag)/i,
  options: /^_?(opts|options?|config|settings)$/i,
  base: /^_?(base|(common)?ancestor|lca)_?(doc|state)?$/i,
  maybeBase: /^_?(base|lca|ancest|parent|original|orig$|older|common)/i,
  ours: /^_?(ours|mine|local|left)$/i,
  theirs: /^_?(theirs|from|other|remote|right)$/i,
  replica: /replica|id$|peer|actor|client|site|node|self|^me$|^own|^r$/i,
};

/** @type {(parameter: Parameter, context: Context) => boolean} */
const readsContext = ({ members }, { fields }) => members.some((member) => fields.includes(member));

/** @type {(parameter: Parameter, context: Context) => boolean} */
const readsOnlyContext = ({ members }, { fields }) =>
  members.length > 0 && members.every((member) => fields.includes(member));

/** @type {(parameter: Parameter) => string} */
const described = ({ name, members }) => name || `{ ${members.join(", ")} }`;

/**
 * Whether the function wants the context after these arguments.
 * @type {(member: Member, args: unknown[], context: Context) => boolean}
 */
function wantsContext({ place, domains, needsDomains, signature: { parameters, picked = [] } }, args, context) {
  const [next, ...later] = parameters.slice(args.length);
  /** @type {(isClear: boolean, parameter: Parameter) => void} */
  const requireClear = (isClear, parameter) =>
    insist(
      isClear,
      `mrdt cannot tell what ${place} wants for its parameter ${described(parameter)}. ${context.example}.` +
        (parameter.members.includes("clock") && !context.fields.includes("clock")
          ? " For a clock, add clock: true."
          : ""),
    );
  parameters.slice(0, args.length).forEach((parameter, index) => {
    const getsNoObject = index > 0 && context.isOfUpdate && ["number", "string"].includes(typeof args[index]);
    const { one_of: values, element_of: query } = domains[index - 1] ?? {};
    const mayGetOneLater = parameter.name && (query || values?.some(isObject));
    requireClear(!(getsNoObject && !mayGetOneLater && readsOnlyContext(parameter, context)), parameter);
  });
  if (!next) {
    const mayPickContext = picked.some((name) => context.fields.includes(name));
    insist(!mayPickContext, `${place} hides its parameters, and seems to want one more. ${context.example}.`);
    return false;
  }
  if (readsOnlyContext(next, context)) return true;
  const isField = (/** @type {Parameter} */ { name, isUsed }) =>
    isUsed && context.fields.includes(name.replace(/_?id$/i, ""));
  for (const parameter of [next, ...later]) requireClear(!isField(parameter), parameter);
  for (const parameter of later) requireClear(!readsOnlyContext(parameter, context), parameter);
  if (NAMES.context.test(next.name) && !next.isPrimitive) {
    requireClear(next.members.length === 0 || readsContext(next, context) || next.isOptional || !!next.fallback, next);
    return true;
  }
  if (next.fallback) {
    if (readsContext(next, context)) return true;
    // An object that is only passed on, as in `(state, extra = {}) => helper(state, extra)`, may be either.
    const isPassedOn = next.isUsed && next.members.length === 0 && !NAMES.options.test(next.name);
    requireClear(!(isPassedOn && next.fallback.type === "ObjectExpression"), next);
    return false;
  }
  // A library's function may have further parameters that it can do without.
  if (later.length > 0 && !later[0].fallback) return false;
  const mayBeMissing = next.isOptional || NAMES.options.test(next.name);
  requireClear(!(needsDomains && next.isStored) || NAMES.stamp.test(next.name), next);
  requireClear(!next.isPrimitive && (next.members.length === 0 || mayBeMissing), next);
  return true;
}

/** @type {(member: Member, count: number, context: Context, isGiven: boolean) => void} */
function explainContext({ place, notes, hints, signature: { parameters, isOpen } }, count, context, isGiven) {
  const next = parameters[count];
  const object = `{ ${context.fields.join(", ")} }`;
  if (!isGiven) {
    const mayWantObject = next ? next.isUsed && !next.isPrimitive && !next.fallback?.value : isOpen;
    if (mayWantObject) hints.add(`${place} was not given ${object}. To get it, make that its last parameter.`);
    return;
  }
  const given = `${place} was given ${object} for its parameter ${described(next)}`;
  const missing = next.members.find((name) => !context.fields.includes(name) && !(name in Object.prototype));
  if (missing && readsContext(next, context)) notes.add(`${given}, and reads ${missing}, which is not there.`);
  else if (next.isStored && !NAMES.context.test(next.name) && context.isOfUpdate) notes.add(`${given}.`);
  else if (next.isUsed && !readsOnlyContext(next, context)) hints.add(`${given}.`);
}

/**
 * Refuses a merge that takes all its states in one parameter. Unless the names show it, hints at the order.
 * @type {(merge: Member, isLive: boolean, hasBase: boolean, initial: unknown) => void}
 */
function explainMerge({ place, hints, signature: { parameters, isOpen } }, isLive, hasBase, initial) {
  const [first, second] = parameters;
  const isState = (/** @type {string} */ name) =>
    !(name in Object(initial)) && (NAMES.theirs.test(name) || (name === "0" && !isLive && !Array.isArray(initial)));
  insist(
    parameters.length !== 1 || isOpen || !first.members.some(isState),
    `${place} gets each state as a parameter of its own. ${OF_MERGE.example}.`,
  );
  const isPlain = hasBase ? NAMES.base.test(first?.name) : isLive ? NAMES.theirs.test(second?.name) : !parameters[2];
  const order = hasBase ? "(base, ours, theirs)" : isLive ? "(doc, from), and must change doc" : "(ours, theirs)";
  if (!isPlain) hints.add(`${place} was called as ${order}.`);
}

/** @type {(invariant: Member) => void} */
function explainInvariant({ notes, signature: { parameters } }) {
  const [, extra] = parameters;
  if (!extra?.isUsed || extra.fallback) return;
  insist(extra.name !== "events", "invariant gets only the state. For a rule about the events, use spec or allows.");
  notes.add(`invariant gets only the state, and nothing for its parameter ${described(extra)}.`);
}

/**
 * Whether a merge of immutable states takes a base.
 * @type {(merge: Member, initial: unknown, context: Context) => boolean}
 */
function takesBase({ place, signature: { parameters, isOpen } }, initial, context) {
  const [first, , third] = parameters;
  /** @type {(isClear: boolean, cause: string) => void} */
  const requireClear = (isClear, cause) => insist(isClear, `${place} ${cause}. ${OF_MERGE.example}.`);
  const base = parameters.findIndex(({ name }) => NAMES.base.test(name));
  requireClear(base <= 0 || !third, "gets the base first, and its parameters have another order");
  if (!third) {
    const isTwoWay = parameters.length === 2 && base !== 0;
    requireClear(!isOpen || isTwoWay, "hides its parameters, so mrdt cannot tell whether it takes a base");
    return parameters.length !== 2;
  }
  if (base === 0) return true;
  const unclear = `may want the state theirs or something else for its parameter ${described(third)}`;
  requireClear(!/^_?replica(_?id)?$/i.test(third.name) || readsContext(third, OF_MERGE), unclear);
  if (NAMES.context.test(third.name)) return false;
  const maybeBase = parameters.slice(0, 3).findIndex(({ name, fallback }) => !fallback && NAMES.maybeBase.test(name));
  requireClear(maybeBase <= 0, "gets the base first, and its parameters seem to have another order");
  if (readsOnlyContext(third, context)) {
    // A state may have a field `replica` too. Then the first parameter is likely to read it as well.
    const isInStates = third.members.every((member) => isObject(initial) && member in initial);
    if (!isInStates || NAMES.ours.test(first.name)) return false;
    requireClear(parameters.length > 3 || third.name !== "", unclear);
    return true;
  }
  if (NAMES.options.test(third.name)) return false;
  requireClear(third.fallback || !NAMES.ours.test(first.name), unclear);
  if (!third.fallback || first.fallback || parameters[1].fallback) return true;
  const { type, value, name } = third.fallback;
  const mayBeState =
    type === "Literal"
      ? typeof value === typeof initial && value !== null
      : parameters.some((one) => name && one.name === name) || (isObject(initial) && /^(Object|Array|New)/.test(type));
  requireClear(!mayBeState || NAMES.ours.test(first.name) || !third.name, unclear);
  return false;
}

/** @type {(merge: Member) => void} */
function requireLiveMerge({ place, signature: { parameters } }) {
  insist(
    parameters.length < 3 || !parameters.some(({ name }) => NAMES.base.test(name) && name !== parameters[1].name),
    `${place} gets no base, since the subject has create. Write (doc, from) => ..., or use initial in place of create.`,
  );
  insist(
    !/^(from|theirs)$/.test(parameters[0]?.name) || !/^(to|into|ours|doc|target)$/.test(parameters[1]?.name),
    `${place} gets the object to change first, and its parameters have another order. Write (doc, from) => ... .`,
  );
}

/**
 * Whether `create`, `fork` or an upkeep can see the number of its replica, which it gets at this position.
 * @type {(member: Member, position: number) => boolean}
 */
function seesReplica({ place, signature: { parameters, isOpen } }, position) {
  const parameter = parameters[position];
  if (!parameter) return isOpen;
  const wantsObject = readsContext(parameter, OF_MERGE) || readsContext(parameter, OF_UPDATE);
  const isSetting = parameter.fallback && parameter.isUsed && position > 0 && !NAMES.replica.test(parameter.name);
  insist(
    !wantsObject && !isSetting,
    `${place} would get the number of its replica for its parameter ${described(parameter)}. ` +
      `Write (${position > 0 ? "state, " : ""}replica) => ..., or leave that parameter out.`,
  );
  return true;
}

/** @type {(receive: Member, isLive: boolean) => void} */
function requireReceive({ signature: { parameters, isOpen } }, isLive) {
  const mayWantAfter = isOpen || parameters.length !== 2;
  insist(
    isLive || mayWantAfter,
    "with initial, receive gets the states around a change: (state, before, after) => ...",
  );
  insist(
    !isLive || parameters[2]?.name !== "after",
    "with create, receive gets what record gave: (doc, change) => ...",
  );
}

module.exports = {
  OF_UPDATE,
  OF_MERGE,
  OF_EXCHANGE,
  withClock,
  valuesOf,
  wantsContext,
  explainContext,
  explainMerge,
  explainInvariant,
  takesBase,
  requireLiveMerge,
  seesReplica,
  requireReceive,
};
