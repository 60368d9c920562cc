// The states of a subject whose objects change in place.
import { answerOf, callWithContext, described, settled } from "./calls.js";
import { Objects, Recipe } from "./recipes.js";
import { insist } from "./subject.js";

/** @import { Work } from "./calls.js" */
/** @import { Made } from "./adapter.js" */
/** @import { Subject } from "./subject.js" */

/** @type {(value: unknown) => boolean} */
const isObject = (value) => typeof value === "object" && value !== null;

export class LiveStates {
  /** @param {Subject} subject */
  constructor(subject) {
    this.subject = subject;
    this.objects = new Objects(subject.given.dispose);
  }

  /** @type {(replica?: number) => Work<Made>} */
  init(replica = 0) {
    const { create } = this.subject.given;
    return this.#advance([], function* () {
      const object = yield* settled(create(replica));
      insist(isObject(object), "create must return an object. For states that never change, use initial.");
      return object;
    });
  }

  /** @type {(from: Recipe, verb: string, update: (object: any) => unknown) => Work<Made>} */
  *apply(from, verb, update) {
    const { subject } = this;
    const { record } = subject.given;
    /** @type {{ change: unknown, value: unknown } | undefined} */
    let first;
    const made = yield* this.#advance([from], function* (object) {
      /** @type {unknown[]} */
      const results = [];
      const updateOnce = () => (results[results.length] = update(object));
      const change = yield* settled(record ? record(object, updateOnce) : updateOnce());
      insist(results.length === 1, "record must call its second argument once");
      const result = yield* settled(results[0]);
      first ??= { change, value: subject.answers.includes(verb) ? answerOf(subject, result, verb) : undefined };
      return object;
    });
    made.state.change = first?.change;
    return { ...made, value: first?.value };
  }

  /** @type {(states: Recipe[], request: { via?: string, replica: number, source: number }) => Work<Made>} */
  merge([ours, theirs], { via, replica, source }) {
    const { objects, subject } = this;
    return this.#advance([ours, theirs], function* (object) {
      yield* settled(
        callWithContext(subject.mergeVia(via), [object, yield* objects.read(theirs)], { replica, source }),
      );
      return object;
    });
  }

  /**
   * Gives the new replica's state, and as `parent` the old one's.
   * @type {(from: Recipe, replica: number, source: number) => Work<Made>}
   */
  *fork(from, replica, source) {
    const {
      objects,
      subject: { given },
    } = this;
    if (!given.fork) {
      const { state: empty } = yield* this.init(replica);
      return { ...(yield* this.merge([empty, from], { replica, source })), parent: from };
    }
    /** @type {{ broken?: string, show?: string }} */
    let description = {};
    function* step() {
      const old = yield* objects.take(from);
      const forked = yield* settled(given.fork(old, replica));
      insist(isObject(forked) && forked !== old, "fork must return a new object");
      description = yield* described(given, forked);
      yield* objects.keep(parent, old);
      yield* objects.keep(child, forked);
    }
    const parent = new Recipe([from], step);
    const child = new Recipe([from], step);
    yield* step();
    return { state: child, parent, ...description };
  }

  /** @type {(from: Recipe, name: string, replica: number) => Work<Made>} */
  upkeep(from, name, replica) {
    const {
      objects,
      subject: { given, replacingUpkeep },
    } = this;
    return this.#advance([from], function* (object) {
      const result = yield* settled(given.upkeep[name](object, replica));
      if (!isObject(result) || result === object) return object;
      replacingUpkeep.add(name);
      yield* objects.discard(object);
      return result;
    });
  }

  /** @type {(from: Recipe, before: Recipe, after: Recipe) => Work<Made>} */
  receive(from, _before, { change }) {
    const { receive } = this.subject.given;
    return this.#advance([from], function* (object) {
      yield* settled(receive(object, change));
      return object;
    });
  }

  /** @type {(recipe: Recipe, op: any[], ask: (object: any) => unknown) => Work} */
  *query(recipe, op, ask) {
    const text = JSON.stringify(op);
    const earlier = recipe.queries.get(text);
    // An object that is still there is asked again, to notice a sync that changes its source.
    if (earlier && !this.objects.has(recipe)) return earlier.answer;
    const answer = answerOf(this.subject, yield* settled(ask(yield* this.objects.read(recipe))), op[0]);
    recipe.queries.set(text, { ask, answer });
    return answer;
  }

  /** @returns {Work<void>} */
  close() {
    return this.objects.trim(0);
  }

  /**
   * Makes a recipe, and takes its step at once. `change` gets the object of the first input, and gives the new one.
   * @type {(inputs: Recipe[], change: (object: any) => Work) => Work<Made>}
   */
  *#advance(inputs, change) {
    const {
      objects,
      subject: { given },
    } = this;
    /** @type {{ broken?: string, show?: string }} */
    let description = {};
    /** @type {Recipe} */
    const recipe = new Recipe(inputs, function* () {
      const object = yield* change(inputs.length > 0 ? yield* objects.take(inputs[0]) : undefined);
      description = yield* described(given, object);
      yield* objects.keep(recipe, object);
    });
    yield* objects.trim();
    yield* recipe.step();
    return { state: recipe, ...description };
  }
}
