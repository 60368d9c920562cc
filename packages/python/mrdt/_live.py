"""The states of a subject whose objects change in place."""
import collections
import inspect
import pickle
from typing import Any, Callable

from ._answers import Answers
from ._binding import Binding
from ._calls import Call
from ._errors import UsageError, insist
from ._ledger import Ledger
from ._recipe import Recipe
from ._snapshot import Snapshot
from ._states import Action, Context, Made, Reply, States

_MOST_CALLS_WATCHED = 200
# Rebuilding an object after each step would take too long in an editing trace.
_DEEPEST_REBUILT = 200


def replaces_object(upkeep: str) -> tuple[str, str]:
    """The ledger's key for the fact that this upkeep returns an object in place of the one that it got."""
    return "replaces its object", upkeep


def require_changes_in_place(binding: Binding, ledger: Ledger) -> None:
    """Refuses a function that has returned its result as a new object, and has never changed its argument."""
    for call in [*binding.updates.values(), *binding.merges, *filter(None, [binding.receive])]:
        if ledger.get(("changes its object", call.place)):
            continue
        if evidence := ledger.get(("returns a function", call.place)):
            doubt = f"{call.place} returns a function, which is never called, and was not seen to change its object."
            insist(evidence != "pickle", f"{doubt} Make the change in {call.place} itself.")
            ledger.note(doubt)
        if ledger.get(("returns its result", call.place)):
            raise UsageError(f"{call.place} returns a new object, and leaves its first argument as it was. Change "
                             "that argument in place, or use mrdt.Immutable for states that never change.")


def _is_object(value: Any) -> bool:
    return value is not None and not isinstance(value, (int, float, str, bytes))


def _could_replace(new: Any, old: Any) -> bool:
    """An object of an unrelated class can stand for another if it has most of its attributes."""
    if isinstance(new, type(old)) or isinstance(old, type(new)) or {type(new), type(old)} == {list, tuple}:
        return True
    public = {name for name in dir(old) if not name.startswith("_")}
    return 2 * len(public & set(dir(new))) >= len(public)


class _Description:
    """What `invariant` and `show` say of a new object. If they change it, as by flushing a buffer, they could hide a
    fault. That object is then dropped, and a replay rebuilds it without them."""

    def __init__(self, states: States, depth: int) -> None:
        self._states = states
        self._must_watch = bool(states.binding.invariant or states.binding.show) and depth < _DEEPEST_REBUILT
        self._has_changed_it = False
        self._reply: Reply = {}

    def take(self, doc: Any) -> None:
        if not self._has_changed_it:
            snapshot = Snapshot(doc) if self._must_watch else None
            self._reply = self._states.described(doc)
            self._must_watch, self._has_changed_it = False, bool(snapshot and snapshot.is_outdated())

    def of(self, recipe: Recipe) -> Made:
        """Takes the recipe's step for the first time."""
        recipe.read()
        if self._has_changed_it:
            recipe.take()
        return recipe, self._reply


class LiveStates(States):
    def __init__(self, binding: Binding, answers: Answers) -> None:
        super().__init__(binding, answers)
        self._calls_watched: collections.Counter[str] = collections.Counter()
        self._latest_server: Any = None
        self._bare_queries = {verb: query for verb, query in binding.queries.items()
                              if query.takes(1) and not query.domains}

    def init(self, replica: int = 0) -> Made:
        def create(_: None) -> Any:
            assert self.binding.create
            created = self.binding.create(replica)
            insist(_is_object(created), "create must return an object. For states that never change, use Immutable.")
            return created

        return self._advance([], create)

    def apply(self, state: Recipe, verb: str, update: Action) -> Made:
        first: list[Any] = []
        answers, record = verb in self.binding.answers, self.binding.record

        def step(doc: Any) -> Any:
            results = []

            def update_once() -> Any:
                call = self.binding.updates[verb]
                results.append(update(doc) if answers else self._in_place(call, doc, lambda: update(doc)))
                return results[-1]

            change = record(doc, update_once) if record else update_once()
            insist(len(results) == 1, "record must call its second argument once")
            if not first:
                first.extend([change, {"value": self.answers.sent(results[0], verb)} if answers else {}])
            return doc

        recipe, reply = self._advance([state], self._watched(step, state, self.binding.updates[verb], "refusal"))
        recipe.change = first[0]
        return recipe, reply | first[1]

    def merge(self, merge: Call, states: list[Recipe], context: Context) -> Made:
        def step(doc: Any) -> Any:
            other = states[1].read()
            self._in_place(merge, doc, lambda: merge(doc, other, **context))
            return doc

        return self._advance(states, self._watched(step, states[0], merge, "conflict"))

    def server(self) -> Made:
        def step(recipe: Recipe) -> None:
            assert self.binding.server
            made = self.binding.server()
            insist(_is_object(made), "server must return an object, which the exchanges change in place")
            insist(made is not self._latest_server, "server must return a new object each time, as in server=Server")
            self._latest_server = made
            recipe.keep(made)

        recipe = Recipe([], step)
        recipe.read()
        return recipe, {}

    def exchange(self, exchange: Call, client: Recipe, server: Recipe, context: Context) -> tuple[Made, Recipe]:
        description = _Description(self, client.depth + server.depth)

        def step(_: Recipe) -> None:
            live_client, live_server = client.take(), server.take()
            result = exchange(live_client, live_server, **context)
            insist(not (isinstance(result, tuple) and [*map(type, result)] == [type(live_client), type(live_server)]
                        and result[0] is not live_client),
                   f"{exchange.place} returns a new client and server. Change the objects that it gets, or use "
                   "mrdt.Immutable for states that never change.")
            description.take(live_client)
            next_client.keep(live_client)
            next_server.keep(live_server)

        next_client, next_server = Recipe([client, server], step), Recipe([server, client], step)
        return description.of(next_client), next_server

    def fork(self, state: Recipe, context: Context) -> tuple[Made, Recipe]:
        """Gives the new replica's state, and the old one's. `context` is that of a merge into the new one."""
        fork, replica = self.binding.fork, context["replica"]
        if not fork:
            return self.merge(self.binding.merges[0], [self.init(replica)[0], state], context), state
        description = _Description(self, state.depth)

        def step(_: Recipe) -> None:
            assert fork
            old = state.take()
            forked = fork(old, replica)
            insist(_is_object(forked) and forked is not old, "fork must return a new object")
            description.take(forked)
            parent.keep(old)
            child.keep(forked)

        parent, child = Recipe([state], step), Recipe([state], step)
        return description.of(child), parent

    def upkeep(self, state: Recipe, name: str, replica: int) -> Made:
        def step(doc: Any) -> Any:
            result = self.binding.upkeep[name](doc, replica=replica)
            if not _is_object(result) or result is doc:
                return doc
            insist(_could_replace(result, doc), f"{self.binding.upkeep[name].place} returns a "
                   f"{type(result).__name__}, which would replace the {type(doc).__name__}: "
                   f"return a new {type(doc).__name__}, or else None")
            self.answers.ledger.claim(replaces_object(name))
            return result

        return self._advance([state], step)

    def receive(self, state: Recipe, before: Recipe, after: Recipe) -> Made:
        def step(doc: Any) -> Any:
            assert self.binding.receive
            receive: Call = self.binding.receive
            self._in_place(receive, doc, lambda: receive(doc, after.change))
            return doc

        return self._advance([state], step)

    def query(self, state: Recipe, op: list[Any], ask: Action) -> Any:
        text = repr(op)
        # An object that is still there is asked again, to notice a sync that changes its source.
        if state.has_object or text not in state.queries:
            state.queries[text] = ask, self.answers.sent(ask(state.read()), op[0])
        return state.queries[text][1]

    def _in_place(self, call: Call, doc: Any, run: Callable[[], Any]) -> Any:
        """Once a function has returned a function or another object like `doc`, this watches whether it changes `doc`.

        A dict or a list is watched from the start, since a function such as `setdefault` may return a part of it.
        """
        is_suspect = self._calls_watched[call.place] > 0 or type(doc) in (dict, list)
        before = self._contents(doc) if is_suspect and self._calls_watched[call.place] < _MOST_CALLS_WATCHED else None
        result = run()
        is_new_object = type(result) is type(doc) and result is not doc
        self._calls_watched[call.place] += is_new_object or inspect.isroutine(result) or before is not None
        if before is not None:
            if self._contents(doc) != before:
                self.answers.ledger.claim(("changes its object", call.place))
                self._calls_watched[call.place] = _MOST_CALLS_WATCHED
            elif inspect.isroutine(result):
                self.answers.ledger.claim(("returns a function", call.place),
                                          "pickle" if isinstance(before, bytes) else "answers")
            elif is_new_object and self._contents(result, answers_only=True) != self._contents(doc, answers_only=True):
                self.answers.ledger.claim(("returns its result", call.place))
        return result

    def _watched(self, step: Action, state: Recipe, call: Call, member: str) -> Action:
        """Notes a step that changes its object and then raises one of the exceptions in `refusal` or `conflict`."""
        expected, counted = getattr(self.binding, member), f"{member} of {call.place}"

        def watched(doc: Any) -> Any:
            try:
                return step(doc)
            except expected:
                self._calls_watched[counted] += 1
                if (self._bare_queries and self._calls_watched[counted] <= _MOST_CALLS_WATCHED
                        and self._contents(doc, answers_only=True) != self._contents(state.take(), answers_only=True)):
                    self.answers.ledger.note(f"{call.place} changed its object before it raised its {member}. mrdt "
                                             "discards such an object, so what is left in it was not checked.")
                raise

        return watched if expected else step

    def _contents(self, doc: Any, answers_only: bool = False) -> Any:
        """What can be seen of an object: its pickle, and failing that the answers to the queries without arguments."""
        try:
            if not (answers_only and self._bare_queries):
                return pickle.dumps(doc)
        except Exception:
            if type(doc) in (dict, list) and not answers_only:
                return repr(doc)  # a query might fill a cache, and these are watched without cause
        try:
            return [self.answers.sent(query(doc), verb) for verb, query in self._bare_queries.items()]
        except Exception:
            return []

    def _advance(self, inputs: list[Recipe], change: Action) -> Made:
        """Makes a recipe and takes its step. `change` gets the object of the first input, and gives the new one."""
        description = _Description(self, inputs[0].depth if inputs else 0)

        def step(recipe: Recipe) -> None:
            made = change(inputs[0].take() if inputs else None)
            description.take(made)
            recipe.keep(made)

        return description.of(Recipe(inputs, step))
