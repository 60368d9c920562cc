// The checker treats states as values, and goes back to older ones. A live object becomes a value as a recipe: its
// parent state and one step. The object is handed from parent to child, and an older state is rebuilt by replay.
"use strict";

const { NEXT_CALL, settled } = require("./calls.js");

/** @import { Work } from "./calls.js" */

// Any object can be rebuilt, so this only trades memory for time. An object may also hold files or connections.
const MOST_OBJECTS = 512;

let recipesMade = 0;

class Recipe {
  /** Recipes are replayed in the order in which they were made. */
  number = recipesMade++;
  /**
   * What was asked of the object, by the query's text. A replay asks it again, since a query may fill a cache.
   * @type {Map<string, { ask: (object: any) => Work, answer: unknown }>}
   */
  queries = new Map();
  /** @type {unknown} What the author's `record` gave, if the step is an update. */
  change;
  /** Under how many ids the command can still ask for it. */
  ids = 0;

  /**
   * @param {Recipe[]} inputs the states that the step takes or reads
   * @param {() => Work} step makes the object, and hands it to `Objects.keep`
   */
  constructor(inputs, step) {
    this.inputs = inputs;
    this.step = step;
  }
}

/** The objects that exist now, each at one recipe. */
class Objects {
  /** @type {Map<Recipe, any>} oldest first */
  #held = new Map();

  /** `dispose` is for clients, and never gets one of these. */
  servers = new WeakSet();

  /** @param {((object: any) => unknown) | undefined} dispose */
  constructor(dispose) {
    this.dispose = dispose;
  }

  /** @type {(recipe: Recipe) => boolean} */
  has(recipe) {
    return this.#held.has(recipe);
  }

  /** @type {(recipe: Recipe, object: any) => Work<void>} */
  *keep(recipe, object) {
    if (this.has(recipe)) return yield* this.discard(object);
    for (const { ask } of recipe.queries.values()) {
      yield NEXT_CALL;
      yield* ask(object);
    }
    this.#held.set(recipe, object);
  }

  /**
   * The object stays at the recipe. It is valid until the next `take`, `read` or `trim`.
   * @type {(recipe: Recipe) => Work}
   */
  *read(recipe) {
    if (this.has(recipe)) return this.#held.get(recipe);
    const missing = new Set([recipe]);
    for (const { inputs } of missing) {
      for (const input of inputs) if (!this.has(input)) missing.add(input);
    }
    // In their first order, each state is read before its child takes its object.
    for (const next of [...missing].sort((one, other) => one.number - other.number)) {
      if (!this.has(next)) yield* next.step();
      yield NEXT_CALL;
    }
    return this.#held.get(recipe);
  }

  /** @type {(recipe: Recipe) => Work} */
  *take(recipe) {
    const object = this.has(recipe) ? this.#held.get(recipe) : yield* this.read(recipe);
    this.#held.delete(recipe);
    return object;
  }

  /** @type {(object: any) => Work<void>} */
  *discard(object) {
    if (this.dispose && !this.servers.has(object)) yield* settled(this.dispose(object));
  }

  /** @type {(most?: number) => Work<void>} */
  *trim(most = MOST_OBJECTS) {
    while (this.#held.size > most)
      yield* this.discard(yield* this.take(/** @type {Recipe} */ (this.#held.keys().next().value)));
  }
}

module.exports = { Recipe, Objects };
