"""The states of a subject whose objects change in place."""
from typing import Any

from ._binding import Binding, Call, insist
from ._recipe import Recipe
from ._states import Action, Made, Reply, States
from ._subject import Live


def replaces_object(upkeep: str) -> str:
    """The fact that this upkeep returns an object in place of the one that it got."""
    return f"{upkeep} returns an object"


def _is_object(value: Any) -> bool:
    return value is not None and not isinstance(value, (int, float, str, bytes))


class LiveStates(States):
    def __init__(self, binding: Binding, subject: Live[Any]) -> None:
        super().__init__(binding)
        self.subject = subject

    def init(self, replica: int = 0) -> Made:
        def create(_: None) -> Any:
            created = self.subject.create(replica)
            insist(_is_object(created), "create must return an object. For states that never change, use Immutable.")
            return created

        return self._advance([], create)

    def apply(self, state: Recipe, verb: str, update: Action) -> Made:
        first: list[Any] = []

        def step(doc: Any) -> Any:
            results = []

            def update_once() -> Any:
                results.append(update(doc))
                return results[-1]

            change = self.subject.record(doc, update_once) if self.subject.record else update_once()
            insist(len(results) == 1, "record must call its second argument once")
            if not first:
                answers = verb in self.subject.answers
                first.extend([change, {"value": self.answer_of(results[0], verb)} if answers else {}])
            return doc

        recipe, reply = self._advance([state], step)
        recipe.change = first[0]
        return recipe, reply | first[1]

    def merge(self, merge: Call, states: list[Recipe], replica: int | None, source: int | None) -> Made:
        def step(doc: Any) -> Any:
            merge(doc, states[1].read(), replica=replica, source=source)
            return doc

        return self._advance(states, step)

    def fork(self, state: Recipe, replica: int, source: int) -> tuple[Made, Recipe]:
        """Gives the new replica's state, and the old one's."""
        if not self.subject.fork:
            return self.merge(self.binding.merges[0], [self.init(replica)[0], state], replica, source), state
        fork = self.subject.fork
        reply: Reply = {}

        def step(_: Recipe) -> None:
            old = state.take()
            forked = fork(old, replica)
            insist(_is_object(forked) and forked is not old, "fork must return a new object")
            reply.update(self.described(forked))
            parent.keep(old)
            child.keep(forked)

        parent, child = Recipe([state], step), Recipe([state], step)
        child.read()
        return (child, reply), parent

    def upkeep(self, state: Recipe, name: str, replica: int) -> Made:
        def step(doc: Any) -> Any:
            result = self.binding.upkeep[name](doc, replica=replica)
            if not _is_object(result) or result is doc:
                return doc
            self.binding.seen.add(replaces_object(name))
            return result

        return self._advance([state], step)

    def receive(self, state: Recipe, before: Recipe, after: Recipe) -> Made:
        def step(doc: Any) -> Any:
            assert self.subject.receive
            self.subject.receive(doc, after.change)
            return doc

        return self._advance([state], step)

    def query(self, state: Recipe, op: list[Any], ask: Action) -> Any:
        text = repr(op)
        # An object that is still there is asked again, to notice a sync that changes its source.
        if state.has_object or text not in state.queries:
            state.queries[text] = ask, self.answer_of(ask(state.read()), op[0])
        return state.queries[text][1]

    def _advance(self, inputs: list[Recipe], change: Action) -> Made:
        """Makes a recipe and takes its step. `change` gets the object of the first input, and gives the new one."""
        reply: Reply = {}

        def step(recipe: Recipe) -> None:
            made = change(inputs[0].take() if inputs else None)
            reply.update(self.described(made))
            recipe.keep(made)

        recipe = Recipe(inputs, step)
        recipe.read()
        return recipe, reply
