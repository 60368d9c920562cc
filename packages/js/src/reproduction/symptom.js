import { inspect } from "node:util";

/**
 * What a failed assertion compared, as text that is the same in any process. Undefined for any other error.
 * @type {(error: any) => string | undefined}
 */
export function symptomOf(error) {
  if (error?.code !== "ERR_ASSERTION") return undefined;
  /** @type {(value: any) => string} */
  const text = (value) =>
    typeof value?.stack === "string"
      ? `${value.name}: ${value.message}`
      : inspect(value, { depth: Infinity, maxArrayLength: Infinity, maxStringLength: Infinity, sorted: true });
  return JSON.stringify([error.operator, text(error.actual), text(error.expected)]);
}
