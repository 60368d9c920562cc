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

/** A file to write, or false or null for none. */
type Output = string | URL | false | null;

export interface Options {
  /** What reports and files call the subject. Saved failures are found by it, so give each subject its own. */
  name?: string;
  /**
   * The folder for a failure's history and reproduction, by default `mrdt-failures`. A check first replays the
   * histories there that have its subject's name. With false, nothing is saved or replayed.
   */
  failures?: string | URL | false | null;
  /** Print nothing if the check holds, and no progress if it takes over 10 s. */
  quiet?: boolean;
  /** Use only this engine. By default each runs in turn. */
  engine?: "exhaustive" | "closure" | "random";
  /** By default the variable `MRDT_SEED`, or else 1. With "random", the report gives the seed that was drawn. */
  seed?: number | bigint | "random";
  /** How many random histories to try in a model. */
  histories?: number;
  /** The most steps in a history. */
  steps?: number;
  /** The most replicas in a history. */
  branches?: number;
  /** For immutable states: try every history with this many updates of one element. */
  updates?: number;
  /** How many values an argument takes in exhaustive histories. */
  values?: number;
  /** The check is inconclusive unless it ran this many random histories. */
  leastHistories?: number;
  /** The check is inconclusive unless it tried every history of this many steps. */
  leastSteps?: number;
  /** The check is inconclusive unless it tried every history with this many updates. */
  leastUpdates?: number;
  /** The check is inconclusive unless it tried every pair of concurrent updates from this many states. */
  leastStarts?: number;
  /** The widest pattern of merges to try, by default "criss-cross". */
  model?: "nested" | "single-base" | "criss-cross";
  /** Skip the merges that Git would fast-forward. */
  fastForward?: boolean;
  /** Each version must answer as some order of its events does. */
  linearizable?: boolean;
  /** Versions with the same events must also have equal states. */
  strict?: boolean;
  /** Run every sequence of steps, also those that cannot differ. */
  noReduction?: boolean;
  /** How many threads the command uses, or true for one on each core. Your functions still run on the test's thread. */
  jobs?: number | boolean;
  /** Search only one part, such as "1/4". */
  shard?: string;
  /** How many seconds to search. */
  time?: number;
  /** A call that takes more seconds has hung. By default 10. */
  callTimeout?: number;
  /** For `replay` and `shrink`: read each file as a fuzzer's input. */
  bytes?: boolean;
  /** One more copy of the failing history. */
  save?: Output;
  /** A page on which to explore the failure. */
  html?: Output;
  /** The version graph, for Graphviz. */
  dot?: Output;
  /** The verdict, as JUnit XML. */
  junit?: Output;
}

export type Verdict = "holds" | "fails" | "inconclusive";
export type Model = NonNullable<Options["model"]>;

export interface Failure {
  property: string;
  /** The narrowest model that allows the history. */
  model: Model;
  /** The number of steps. */
  length: number;
  /** The text of a history file. */
  history: string;
  /** For people: a few words, one sentence, and the history with its states. */
  headline: string | null;
  message: string;
  explanation: string;
  /** The right answer and the subject's. For "convergence", the answers of the two versions. */
  expected: any;
  actual: any;
  /** Under "keeps-edits": what every serial order has and `actual` has not. */
  fact: Record<string, any> | null;
  /** Whether the failure disappears on a store that fast-forwards. */
  needs_ancestor_merge: boolean;
  /** The faulty field of a record. */
  path: string | null;
}

/** What the command's `--json` prints. */
export interface Report {
  /** The names of the subject and of its specification. */
  subject: string;
  spec: string | null;
  verdict: Verdict;
  /** The widest model that was searched without a failure. */
  holds_in: Model | null;
  /** The `seed` that repeats this search. Null for a file. */
  seed: number | null;
  /** How many histories ran, not counting shrinking. */
  histories: number;
  /** For people: the whole report, and the bound of a check that holds. */
  text: string;
  summary: string | null;
  /** What may be a slip, such as a saved failure that was skipped because it no longer fits the subject. */
  notes: string[];
  /** The same steps did not always give the same answers. */
  unrepeatable: boolean;
  failure: Failure | null;
  /** What the search covered. Null for a file. */
  certificate: Record<string, any> | null;
  /** Only with a failure: the calls that lead to it, and one assertion. */
  reproduction?: any;
  /** What this package makes its error from. */
  for_tests: { verdict: Verdict; text: string; file_name: string | null };
  /** Only from `replay`: the file with the worst verdict, which this report describes, and the report of each file. */
  file?: string;
  files?: Report[];
  /** A later version of the command may add more. */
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
