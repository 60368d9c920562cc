// A small library of live objects. The variable FAULT switches on one of its faults.
export const has = (fault) => process.env.FAULT === fault;

export class Bag {
  #items = new Map();
  #cache;
  #wasLoaded;
  echo = 0;

  constructor(replica, saved) {
    this.replica = has("random id") ? Math.random() : replica;
    this.#items = new Map(saved && JSON.parse(saved));
    this.#wasLoaded = Boolean(saved);
  }

  add(value) {
    const item = [`${this.replica}.${this.#items.size}`, has("later") && this.#wasLoaded ? -1 : value];
    this.receive(item);
    return item;
  }

  receive([id, value]) {
    this.#items.set(has("again") && this.#items.has(id) ? `${id}!` : id, value);
    this.#cache = undefined;
  }

  merge(from) {
    const isConcurrent = [...this.#items.keys()].some((id) => !from.#items.has(id));
    const news = [...from.#items].filter(([id]) => !this.#items.has(id));
    if (has("throws") && isConcurrent && news.length > 0) throw new RangeError("too much at once");
    if (has("throws after a read") && this.#cache?.length > 0) throw new RangeError("a reader is open");
    while (has("hangs") && isConcurrent && news.length > 0);
    if (has("restless") && (from.echo > 0 || (isConcurrent && news.length > 0))) this.echo = from.echo + 1;
    if (has("drains")) from.#items.clear();
    if (has("drains")) from.#cache = undefined;
    for (const [id, value] of news) this.#items.set(id, value);
    if (!has("stale cache")) this.#cache = undefined;
  }

  values() {
    const values = [...this.#items.values()];
    this.#cache ??= has("arrival order") ? values : values.sort((one, other) => one - other);
    return this.echo > 0 ? [...this.#cache, -this.echo] : this.#cache;
  }

  save() {
    return JSON.stringify([...this.#items].slice(has("loses") ? 1 : 0));
  }
}
