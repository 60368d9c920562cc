// A small library of immutable states. The variable FAULT switches on one of its faults.
import { has } from "./bag.mjs";

export function mergeCounts(base, ours, theirs, { replica }) {
  return ours + theirs - (has("no base") ? 0 : base) + (has("virtual base") && replica === null ? 1 : 0);
}

export class Stock {
  #count = 0;

  get count() {
    return this.#count;
  }

  plus(amount) {
    const stock = new Stock();
    stock.#count = this.#count + amount;
    return stock;
  }

  static merge(base, ours, theirs) {
    return ours.plus(theirs.count - (has("no base") ? 0 : base.count));
  }
}
