/**
 * mrdt counts code points, and most libraries count UTF-16 units. Gives a range of the first kind as one of the second.
 * @type {(text: string, start: number, count?: number) => [start: number, count: number]}
 */
export function inUnits(text, start, count = 0) {
  if (!/[\u{10000}-\u{10ffff}]/u.test(text)) return [start, count];
  const letters = [...text];
  return [letters.slice(0, start).join("").length, letters.slice(start, start + count).join("").length];
}

/**
 * Formatted text letter by letter, as in `[["a", true], ["b", false]]` for a bold a and a plain b. Libraries split their
 * runs in different places, and keeps-edits knows each pair by its letter.
 * @type {(runs: { insert?: unknown, attributes?: Record<string, unknown> }[]) => [string, boolean][]}
 */
export const lettersWithBold = (runs) =>
  runs.flatMap(({ insert, attributes }) =>
    [...String(insert)].map((letter) => /** @type {[string, boolean]} */ ([letter, Boolean(attributes?.bold)])),
  );
