/** Where an argument comes from. `any` makes these. */
export type Domain<Value = unknown> = (string | object) & { readonly __value?: Value };

export const any: {
  /** One of these values, which reach your functions as they are. List the simplest first. */
  oneOf<const Values extends unknown[]>(...values: Values): Domain<Values[number]>;
  between(low: number, high: number): Domain<number>;
  /** An integer that the history has not used. */
  fresh: Domain<number>;
  /** A short string, sometimes beyond ASCII and beyond 16 bits. */
  text: Domain<string>;
  /** An array, by default of 0 to 4 elements. */
  listOf<Value>(element: Domain<Value>, size?: [low: number, high: number]): Domain<Value[]>;
  record<Fields>(fields: { [Name in keyof Fields]: Domain<Fields[Name]> }): Domain<Fields>;
  /** An element of the array that this query gives just before the update. */
  elementOf(query: string, ...args: unknown[]): Domain<any>;
  /** An index of that array or string. A string counts its code points, not its UTF-16 units. */
  indexIn(query: string, ...args: unknown[]): Domain<number>;
  /** A place to insert, from 0 to the length. */
  gapIn(query: string, ...args: unknown[]): Domain<number>;
  /** `[start, count]`, with a count above 0. */
  rangeIn(query: string, ...args: unknown[]): Domain<[start: number, count: number]>;
};

type Awaitable<Value> = Value | PromiseLike<Value>;

/** An update gets this after its arguments, if its function has a parameter for it. Times are 1, 2, 3 and so on. */
export interface UpdateContext {
  time: number;
  replica: number;
  /** Only with `clock: true`, here and below. */
  clock?: number;
}

/** The same for an exchange. */
export interface ExchangeContext {
  replica: number;
  clock?: number;
}

/** After "up" the server has all of the client's updates, and after "down" the client has all of the server's. */
export type Direction = "up" | "down" | "both";

/** The same for a merge. Both are null in a merge that makes a virtual base, and the server is no source. */
export interface MergeContext {
  replica: number | null;
  source: number | null;
  clock?: number;
}

type Call<State, Result> = (state: State, ...args: any[]) => Awaitable<Result>;

/** A function, after a domain for each of its arguments. A built-in specification brings its own domains. */
export type Operation<State, Result = unknown> =
  | Call<State, Result>
  | [Call<State, Result>]
  | [Domain, Call<State, Result>]
  | [Domain, Domain, Call<State, Result>]
  | [Domain, Domain, Domain, Call<State, Result>]
  | [Domain, Domain, Domain, Domain, ...Domain[], Call<State, Result>];

/** One update, as a specification sees it. */
export interface Event {
  time: number;
  replica: number;
  /** Only with `clock: true`. */
  clock?: number;
  verb: string;
  args: any[];
  /** What the update answered, or null if it is not listed in `answers`. */
  value: any;
  /** The times of all the events that its replica had when it was made. */
  sees: number[];
  /** Only for `conflicts`. */
  side?: "ours" | "theirs" | "both";
}

/** Gives the right answer from the events, earliest first, and the operation's arguments. */
export type Rule = (events: Event[], ...args: any[]) => unknown;

/** A test of an exception, or the class that it must have. */
type ErrorTest = ((error: any) => Awaitable<boolean>) | (abstract new (...args: any[]) => unknown);

interface Common<State> {
  /**
   * The query `read`. Answers are plain data, such as JSON values, sets, maps, dates, or objects with `toJSON`. They are
   * compared as by `assert.deepStrictEqual`, except that 0 equals -0, and that `toJSON` says what an object holds.
   */
  read?: (state: State) => unknown;
  queries?: Record<string, Operation<State>>;
  /** The updates whose return value is an answer to check, such as `dequeue`. */
  answers?: string[];
  /** The operations that answer with an array in no particular order. */
  unordered?: string[];
  /**
   * A built-in specification, a rule for `read`, or a rule for each verb. "keeps-edits" fits any subject. With "none",
   * replicas must only agree. Leaving it out is the same, but a brief try of "keeps-edits" may add a note.
   */
  spec?: string | Rule | Record<string, Rule>;
  /** For a verb with several right answers: true, or else false or the reason why `given` is wrong. */
  allows?: Record<string, (events: Event[], given: any, ...args: any[]) => Awaitable<boolean | string>>;
  /** Whether a merge of these events must conflict. Undefined allows both. */
  conflicts?: (events: Event[]) => Awaitable<boolean | undefined>;
  /** Returns false or a reason, or throws, if the state is broken. */
  invariant?: (state: State) => Awaitable<boolean | string | null | undefined | void>;
  /** Whether an update threw this because it is not allowed in that state. Any other exception is a failure. */
  isRefusal?: ErrorTest;
  /** Whether a merge or an exchange threw this to report a conflict. */
  isConflict?: ErrorTest;
  /** A merge may make changes of its own, so replicas sync back and forth before they are compared. */
  settles?: boolean;
  /** Updates, merges and exchanges get a `clock` that may tie, lag, run ahead and go back. */
  clock?: boolean;
  /** The state as text, for reports. */
  show?: (state: State) => Awaitable<string>;
}

type LiveSync<Doc> = (doc: Doc, from: Doc, context: MergeContext) => unknown;

/** Objects that are changed in place. The same calls must always give the same object. */
export interface Live<Doc, Change = any> extends Common<Doc> {
  /** An empty object. Take its identity from `replica`, which is 0, 1, 2 and so on, and never from chance. */
  create: (replica: number) => Awaitable<Doc>;
  updates: Record<string, Operation<Doc>>;
  /** Brings the changes of `from` into `doc`. */
  merge?: LiveSync<Doc>;
  /** Several ways to do that, by name. */
  syncs?: Record<string, LiveSync<Doc>>;
  /** Gives the object of a new replica. By default, a created one takes the first way to sync. */
  fork?: (doc: Doc, replica: number) => Awaitable<Doc>;
  /** Steps that must change no answer. If one returns an object, that takes the place of `doc`. */
  upkeep?: Record<string, (doc: Doc, replica: number) => unknown>;
  /** Like upkeep, but they may change which later update wins. */
  restarts?: Record<string, (doc: Doc, replica: number) => unknown>;
  /** Makes the one server. The objects of `create` are then its clients, and have `exchanges` in place of a merge. */
  server?: () => Awaitable<object>;
  /** Each may change both objects, and neither may keep the other. */
  exchanges?: Record<string, [Direction, (client: Doc, server: any, context: ExchangeContext) => unknown]>;
  /** Calls `update`, and gives the change that it made. */
  record?: (doc: Doc, update: () => any) => Awaitable<Change>;
  /** Takes in one recorded change. Changes arrive in any order, and again. */
  receive?: (doc: Doc, change: Change) => unknown;
  /** Frees an object that is no longer needed, such as one that an upkeep has replaced. */
  dispose?: (doc: Doc) => unknown;
}

type ValueMerge<State> = (base: State, ours: State, theirs: State, context: MergeContext) => Awaitable<State>;

/** States that never change: each function returns a new one. */
export interface Immutable<State> extends Common<State> {
  initial: State;
  /** An update that is listed in `answers` returns `[state, answer]`. */
  updates: Record<string, Operation<State, State | [State, unknown]>>;
  /** `(base, ours, theirs)`, or with two parameters `(ours, theirs)`. */
  merge?: ValueMerge<State>;
  syncs?: Record<string, ValueMerge<State>>;
  upkeep?: Record<string, (state: State, replica: number) => Awaitable<State>>;
  restarts?: Record<string, (state: State, replica: number) => Awaitable<State>>;
  /** True puts `merge` behind a server. A function gives the first state of a server that has `exchanges`. */
  server?: boolean | (() => unknown);
  exchanges?: Record<
    string,
    [Direction, (client: State, server: any, context: ExchangeContext) => Awaitable<[State, unknown]>]
  >;
  /** Takes in the change that led from `before` to `after`. */
  receive?: (state: State, before: State, after: State) => Awaitable<State>;
  /** Equal only for states that behave alike. States of plain data need none. */
  key?: (state: State) => Awaitable<string>;
}

export type Subject<State> = Live<State> | Immutable<State>;

export interface Options {
  /** What reports and files call the subject. */
  name?: string;
  /** The folder for a failure's history and reproduction: by default `mrdt-failures`, and with false none. */
  failures?: string | false;
  /** Do not print the bound of a check that holds. */
  quiet?: boolean;
  /** The rest are the options of the `mrdt` command. */
  engine?: "exhaustive" | "closure" | "random";
  seed?: number;
  histories?: number;
  steps?: number;
  branches?: number;
  updates?: number;
  values?: number;
  model?: "nested" | "single-base" | "criss-cross";
  fastForward?: boolean;
  linearizable?: boolean;
  /** In seconds. */
  time?: number;
  callTimeout?: number;
  /** Files to write. */
  html?: string;
  dot?: string;
  junit?: string;
}

/** What the command's `--json` prints. */
export interface Report {
  verdict: "holds" | "fails" | "inconclusive";
  text: string;
  summary: string | null;
  notes: string[];
  /** The same steps did not always give the same answers. */
  unrepeatable: boolean;
  failure: {
    property: string;
    length: number;
    history: string;
    message: string;
    expected: any;
    actual: any;
    /** Under "keeps-edits": what every serial order has and `actual` has not. */
    fact: Record<string, any> | null;
  } | null;
  [member: string]: any;
}

/** The `AssertionError` of a verdict other than "holds". */
export interface CheckError extends Error {
  report: Report;
  /** The paths of what was written. */
  files: {
    history?: string;
    /** A test that fails when it is run by itself. */
    reproduction?: string;
    /** If there is no such test: a module whose default export takes the subject, and shows the failure. */
    steps?: string;
  };
}

/** A report. It is also `void`, because the types of `node:test` let a test return nothing else. */
type Passed = Promise<Report & void>;

/** Searches for a history on which the subject fails, and shrinks it. Rejects with a `CheckError` unless it holds. */
export function check<Doc>(subject: Live<Doc>, options?: Options): Passed;
export function check<State>(subject: Immutable<State>, options?: Options): Passed;
export function check<State>(subject: Subject<State>, options?: Options): Passed;
/** Runs a history file, a folder of them, or an editing trace. */
export function replay<State>(subject: Subject<State>, path: string | URL, options?: Options): Passed;
/** Runs a history file or an editing trace, and shrinks its failure. */
export function shrink<State>(subject: Subject<State>, path: string | URL, options?: Options): Passed;
