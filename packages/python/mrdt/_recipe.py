"""The checker treats states as values, and goes back to older ones. A live object becomes a value as a recipe: its
parent state and one step. The object is handed from parent to child, and an older state is rebuilt by replay."""
import itertools
from typing import Any, Callable

_numbers = itertools.count()


class Recipe:
    def __init__(self, inputs: list["Recipe"], step: Callable[["Recipe"], None]) -> None:
        """`inputs` are the states that the step takes or reads. The step hands its object to the recipe's `keep`."""
        self._inputs = inputs
        self._step = step
        self._number = next(_numbers)
        self.depth: int = inputs[0].depth + 1 if inputs else 0
        self._object: Any = None
        self.queries: dict[str, tuple[Callable[[Any], Any], Any]] = {}
        """What was asked of the object, and the answer. A replay asks again, since a query may fill a cache."""
        self.change: Any = None
        """What the author's `record` gave, if the step is an update."""

    @property
    def has_object(self) -> bool:
        return self._object is not None

    def keep(self, made: Any) -> None:
        if not self.has_object:
            for ask, _ in self.queries.values():
                ask(made)
            self._object = made

    def read(self) -> Any:
        """The object stays here. It is valid until the next `take` or `read` of any recipe."""
        missing, unvisited = set(), [self]
        while unvisited:
            recipe = unvisited.pop()
            if not recipe.has_object and recipe not in missing:
                missing.add(recipe)
                unvisited += recipe._inputs
        # In their first order, each state is read before its child takes its object.
        for recipe in sorted(missing, key=lambda one: one._number):
            if not recipe.has_object:
                recipe._step(recipe)
        return self._object

    def take(self) -> Any:
        taken, self._object = self.read(), None
        return taken
