// Where arguments come from. Each domain is the JSON that the adapter protocol has for it.
import { isDeepStrictEqual } from "node:util";

/** @type {(kind: string) => (query: string, ...args: unknown[]) => object} */
const ofAnswer =
  (kind) =>
  (query, ...args) => ({ [kind]: [query, ...args] });

export const any = Object.freeze({
  /** @type {(...values: unknown[]) => object} */
  oneOf: (...values) => ({ one_of: values }),
  /** @type {(low: number, high: number) => object} */
  between: (low, high) => ({ between: [low, high] }),
  fresh: "fresh",
  text: "text",
  /** @type {(element: unknown, size?: number[]) => object} */
  listOf: (element, size) => ({ list_of: element, size }),
  /** @type {(fields: object) => object} */
  record: (fields) => ({ record: fields }),
  elementOf: ofAnswer("element_of"),
  indexIn: ofAnswer("index_in"),
  gapIn: ofAnswer("gap_in"),
  rangeIn: ofAnswer("range_in"),
});

/**
 * The query whose answer the domain takes its values from, if there is one.
 * @type {(domain: any) => any[] | undefined}
 */
export const queryOf = (domain) => domain.element_of ?? domain.index_in ?? domain.gap_in ?? domain.range_in;

/**
 * A built-in specification chooses the arguments, and tries positions past the end. This says whether one of its
 * arguments is also in the author's domain.
 * @param {any} domain
 * @param {any} value
 * @param {any} answer to the domain's query
 * @returns {boolean}
 */
export function offers(domain, value, answer) {
  if (domain.between) return domain.between[0] <= value && value <= domain.between[1];
  if (!domain.one_of && !queryOf(domain)) return true;
  const elements = [...(domain.one_of ?? answer)];
  if (domain.index_in) return value < elements.length;
  if (domain.gap_in) return value <= elements.length;
  if (domain.range_in) return value[1] > 0 && value[0] + value[1] <= elements.length;
  return elements.some((element) => isDeepStrictEqual(element, value));
}
