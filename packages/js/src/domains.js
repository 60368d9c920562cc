// Where arguments come from. A domain has the form that the adapter protocol gives it, but holds the author's values.
"use strict";

const { isDeepStrictEqual } = require("node:util");
const { insist } = require("./misuse.js");

/** @type {(kind: string) => (query: string, ...args: unknown[]) => object} */
const ofAnswer =
  (kind) =>
  (query, ...args) => ({ [kind]: [query, ...args] });

const any = Object.freeze({
  /** @type {(...values: unknown[]) => object} */
  oneOf: (...values) => ({ one_of: values }),
  /** @type {(...bounds: number[]) => object} */
  between: (...bounds) => ({ between: bounds }),
  fresh: "fresh",
  text: "text",
  /** @type {(element: unknown, size?: number[], ...more: unknown[]) => object} */
  listOf(element, size, ...more) {
    insist(more.length === 0, "the sizes of a list are one pair, as in any.listOf(any.fresh, [1, 3])");
    return { list_of: element, size };
  },
  /** @type {(fields: object) => object} */
  record: (fields) => ({ record: fields }),
  elementOf: ofAnswer("element_of"),
  indexIn: ofAnswer("index_in"),
  gapIn: ofAnswer("gap_in"),
  rangeIn: ofAnswer("range_in"),
});

const KINDS_OF_ANSWER = ["element_of", "index_in", "gap_in", "range_in"];

/**
 * The query whose answer the domain takes its values from, if there is one.
 * @type {(domain: any) => any[] | undefined}
 */
const queryOf = (domain) => domain.element_of ?? domain.index_in ?? domain.gap_in ?? domain.range_in;

/**
 * The domain and all those inside it.
 * @type {(domain: any, place: string) => any[]}
 */
function domainsIn(domain, place) {
  const problem = `${place} has a domain that is none: write any.fresh, any.oneOf(1, 2), any.between(0, 9) or the like`;
  insist(typeof domain === "string" || Object.prototype.toString.call(domain) === "[object Object]", problem);
  if (typeof domain === "string") return [domain];
  const query = queryOf(domain);
  insist(!query || typeof query[0] === "string", `${place} must give a query by its name, as in any.elementOf("read")`);
  insist(!("one_of" in domain) || Array.isArray(domain.one_of), problem);
  const hasFields = Object.prototype.toString.call(domain.record) === "[object Object]";
  insist(!("record" in domain) || hasFields, `${place} must give fields by name, as in any.record({ id: any.fresh })`);
  const inner = "list_of" in domain ? [domain.list_of] : Object.values(domain.record ?? {});
  return [domain, ...inner.flatMap((part) => domainsIn(part, place))];
}

/**
 * A built-in specification chooses the arguments, and tries positions past the end. This says whether one of its
 * arguments is also in the author's domain. All three are JSON.
 * @param {any} domain
 * @param {any} value
 * @param {any} answer to the domain's query
 * @returns {boolean}
 */
function offers(domain, value, answer) {
  if (domain.between) return domain.between[0] <= value && value <= domain.between[1];
  if (!domain.one_of && !queryOf(domain)) return true;
  const isCollection = typeof answer === "string" || Array.isArray(answer);
  insist(domain.one_of || isCollection, `a domain takes its values from ${queryOf(domain)?.[0]}, which gives no array`);
  const elements = [...(domain.one_of ?? answer)];
  if (domain.index_in) return value < elements.length;
  if (domain.gap_in) return value <= elements.length;
  if (domain.range_in) return value[1] > 0 && value[0] + value[1] <= elements.length;
  return elements.some((element) => isDeepStrictEqual(element, value));
}

module.exports = { any, KINDS_OF_ANSWER, queryOf, domainsIn, offers };
