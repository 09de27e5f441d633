"""Broadcasts a call's numbers into rows, and shapes the answers."""
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import error_of

Errors = Literal["raise", "nan", "status"]
Floats = NDArray[np.float64]
Run = Callable[[list[Floats], _native.Output], tuple[int, int, int, str] | None]


class Result(NamedTuple):
    """What `errors="status"` gives: the value, an estimate of its absolute error, and its `Status`."""
    value: Any
    estimate: Any
    status: Any


def numbers(given: object, name: str, may_be_complex: bool = False) -> NDArray[Any]:
    """As float64, or as complex128."""
    array = np.asanyarray(given)
    if type(array) is not np.ndarray:
        if np.ma.is_masked(array):
            raise TypeError(f"{name} has masked items: fill them, or leave them out")
        array = np.asarray(array)
    if array.dtype.kind == "c" and not may_be_complex:
        raise TypeError(f"{name} must be real")
    if array.dtype.kind not in "biufcO" or given is None:
        raise TypeError(f"{name} must be a number or an array of numbers, not {type(given).__name__}")
    if array.dtype.kind == "O":
        # NumPy would turn None into NaN.
        array = np.array([complex(item) if may_be_complex else float(item) for item in array.flat]).reshape(array.shape)
        array = array if array.imag.any() else array.real
    array = array.astype(np.complex128 if array.dtype.kind == "c" else np.float64, copy=False)
    return array if array.flags.aligned else array.copy()


def index_of(row: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(int(i) for i in np.unravel_index(row, shape)) if shape else ()


def check_options(errors: str, threads: int) -> None:
    if errors not in ("raise", "nan", "status"):
        raise ValueError(f'errors must be "raise", "nan" or "status", not {errors!r}')
    if not 0 <= operator.index(threads) <= 1024:
        raise ValueError("threads must be from 1 to 1024, or 0 for one on each core")


def fill(run: Run, inputs: Sequence[Floats], labels: Sequence[str], errors: Errors, threads: int,
         is_complex: bool = False) -> list[NDArray[Any]]:
    """The values, and for "status" the estimates and the statuses. Each has a first axis, with an item for each
    label; a failure's message begins with its item's label."""
    check_options(errors, threads)
    shape = np.broadcast_shapes(*(array.shape for array in inputs))
    rows = math.prod(shape)
    columns = [(array if array.size in (1, rows) else np.broadcast_to(array, shape)).reshape(-1) for array in inputs]

    def table(kind: Any) -> NDArray[Any]:
        return np.empty((rows, 2), kind).T if is_complex else np.empty((len(labels), rows), kind)

    values = table(np.float64)
    others = [table(np.float64), table(np.intc)] if errors == "status" else []
    estimates, statuses = others or (None, None)
    failure = run(columns, _native.Output(values, estimates, statuses, threads, errors == "raise")) if rows else None
    if failure and errors == "raise":
        row, item, status, message = failure
        raise error_of(status, labels[0 if is_complex else item] + message, index_of(row, shape))
    if is_complex:
        values, others = values.T.view(np.complex128), [other.max(axis=0) for other in others]
    return [own.reshape((len(labels), *shape)) for own in (values, *others)]


def answer(tables: list[NDArray[Any]], item: int | slice = 0) -> Any:
    """One item of what `fill` gave. Without arrays it holds Python's own numbers."""
    parts = [table[item] for table in tables]
    parts = [part.item() if part.ndim == 0 else part for part in parts]
    return parts[0] if len(parts) == 1 else Result(*parts)
