"""An integral as a caller has written it, and its plan."""
import functools
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from . import _native
from ._arrays import Floats, numbers
from ._enclosure import prove_each
from ._errors import ParseError
from ._text import Names, is_exact, is_sympy

_UNREAD = np.zeros(1).reshape(())


@functools.lru_cache(maxsize=256)
def plan_of(integrand: str, parameters: tuple[str, ...], variable: str, lower: str, upper: str,
            fixed: tuple[tuple[str, str], ...] = (), factors: tuple[str, ...] = ()) -> _native.Plan:
    return _native.Plan(integrand, parameters, variable, dict(fixed), (lower, upper), factors)


@functools.lru_cache(maxsize=256, typed=True)
def _written(integrand: Any, *expressions: Any) -> tuple[Names, str]:
    names = Names(integrand, *expressions)
    return names, names.text(integrand)


def written(integrand: object, *others: object) -> tuple[Names, str]:
    if not isinstance(integrand, str) and not is_sympy(integrand):
        raise TypeError(f"the integrand must be text or a SymPy expression, not {type(integrand).__name__}")
    return _written(integrand, *filter(is_sympy, others))


def variable_of(names: Names, var: object, parameters: Collection[str]) -> str:
    """Among SymPy's symbols, the only one without a value is the variable."""
    if var is not None:
        return names.spelled(var)
    free = names.symbols.keys() - set(parameters)
    return free.pop() if len(free) == 1 and not names.is_text else ""


class Question:
    def __init__(self, integrand: object, lower: object, upper: object, var: object, parameters: Mapping[str, object],
                 factors: Sequence[object] = ()) -> None:
        self.names, self._integrand = written(integrand, lower, upper, var, *factors)
        self._limits = (lower, upper)
        self._parameters = {self.names.spelled(name): value for name, value in parameters.items()}
        self._variable = variable_of(self.names, var, self._parameters)
        self._factors = tuple(self.names.text(factor) for factor in factors)
        if any(isinstance(limit, str) and not limit.strip() for limit in self._limits):
            raise ParseError("a limit is empty")

    def _plan(self, varying: Sequence[str]) -> _native.Plan:
        limits = [self.names.text(limit) if is_exact(limit) else "" for limit in self._limits]
        fixed = tuple((name, self.names.text(value)) for name, value in self._parameters.items() if name not in varying)
        plan = plan_of(self._integrand, tuple(varying), self._variable, limits[0], limits[1], fixed, self._factors)
        if plan.unused:
            raise TypeError(f"unexpected keyword {self.names.written(plan.unused[0])!r}: it is no option, "
                            "and no parameter of the integrand or its limits")
        return plan

    def in_double(self, differentiated: Collection[str] = ()) -> tuple[_native.Plan, list[str], list[Floats]]:
        """The plan, its inputs' names and their columns. An exact parameter is part of the plan, unless its
        derivative is wanted."""
        values = {name: value for name, value in self._parameters.items()
                  if not is_exact(value) or self.names.written(name) in differentiated}
        columns = [self._rounded(value, self.names.written(name)) for name, value in values.items()]
        columns += [_UNREAD if is_exact(limit) else numbers(limit, "a limit") for limit in self._limits]
        return self._plan(list(values)), [self.names.written(name) for name in values], columns

    def _rounded(self, value: object, name: str) -> Floats:
        if is_exact(value):
            value = _native.prove_integral(self.names.text(value), ("0", "1"), "unused_variable", {}, 25, False, "")
            if value[1] != "0":
                raise TypeError(f"{name} must be real")
            value = float(value[0])
        return numbers(value, name)

    def proved(self, digits: int, principal_value: bool, diff: str = "", end: int | None = None) -> Any:
        """With `diff` or `end`, the derivative in that parameter or limit."""
        self._plan(list(self._parameters))
        text = self.names.text

        def prove(lower: object, upper: object, *given: object) -> list[str]:
            limits = [text(lower), text(upper)]
            values = dict(zip(self._parameters, map(text, given)))
            name = self.names.spelled(diff)
            if end is not None:
                name = "antideriv_limit"
                values[name] = "0"
                if limits[end].lstrip("-") != "inf":
                    limits[end] = f"{limits[end]}+{name}"
            return _native.prove_integral(self._integrand, limits, self._variable, values, digits, principal_value,
                                          name)

        return prove_each(prove, [*self._limits, *self._parameters.values()])
