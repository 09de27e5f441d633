import enum
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_Failure = tuple[int, int, int, str]
_Columns = Sequence[NDArray[np.float64]]

version: str


class Kind(enum.Enum):
    value = 0
    complex_value = 1
    gradient = 2
    inverse = 3


class Output:
    def __init__(self, values: NDArray[np.float64], estimates: NDArray[np.float64] | None,
                 statuses: NDArray[np.intc] | None, threads: int, stops_at_failure: bool) -> None: ...


class Plan:
    def __init__(self, integrand: str, parameters: Sequence[str], variable: str, fixed: Mapping[str, str],
                 limits: Sequence[str], factors: Sequence[str], /) -> None: ...

    @property
    def unused(self) -> list[str]: ...
    @property
    def variable(self) -> str: ...
    def plain_integral(self, lower: object, upper: object, parameters: dict[str, object]) -> float | None: ...

    def run(self, kind: Kind, principal_value: bool, derivatives: Sequence[int], columns: _Columns,
            output: Output, /) -> _Failure | None: ...


class Antiderivative:
    def __init__(self, plan: Plan, inputs: Sequence[float], /) -> None: ...
    @property
    def limits(self) -> list[float]: ...
    def run(self, is_inverse: bool, columns: _Columns, output: Output, /) -> _Failure | None: ...


class ClosedForm:
    formula: str
    lower: str
    upper: str
    positive: list[str]
    either_sign: list[str]
    nonzero: list[str]
    lower_parameters: list[str]
    spans_interval: bool
    kind: str
    remarks: list[str]


def plain_function(name: str, arguments: tuple[object, ...], /) -> float | None: ...


def run_function(name: str, is_complex: bool, derivative: int | None, columns: _Columns,
                 output: Output) -> _Failure | None: ...


def prove_integral(integrand: str, limits: Sequence[str], variable: str, values: Mapping[str, str], digits: int,
                   principal_value: bool, diff: str, /) -> list[str]: ...


def prove_function(name: str, arguments: Sequence[str], values: Mapping[str, str], digits: int,
                   diff: str, /) -> list[str]: ...


def reduce(integrand: str, variable: str, values: Mapping[str, str], format: str, at: str, lower: str, upper: str,
           /) -> ClosedForm: ...
