"""One integrand at many points."""
import functools
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import Errors, answer, fill, numbers
from ._question import Question


class Antiderivative:
    """F(x), the integral from the lower limit to x, as `antiderivative` prepares it. Threads may share one."""

    def __init__(self, question: Question) -> None:
        plan, _, columns = question.in_double()
        if any(column.size != 1 for column in columns):
            raise ValueError("an antiderivative takes one number for each parameter and limit")
        self._question = question
        self._prepared = _native.Antiderivative(plan, [column.item() for column in columns])

    def __reduce__(self) -> tuple[Any, ...]:
        return Antiderivative, (self._question,)

    def __repr__(self) -> str:
        return "<antideriv.Antiderivative from {} to {}>".format(*self.limits)

    @property
    def limits(self) -> tuple[float, float]:
        """The range, outside of which a point is a `DomainError`."""
        lower, upper = self._prepared.limits
        return lower, upper

    def __call__(self, x: ArrayLike, /, *, errors: Errors = "raise", threads: int = 1) -> Any:
        return answer(fill(functools.partial(self._prepared.run, False), [numbers(x, "x")], [""], errors, threads))

    def inverse(self, y: ArrayLike, /, *, errors: Errors = "raise", threads: int = 1) -> Any:
        """The x with F(x) = y. The integrand must keep its sign on the range."""
        return answer(fill(functools.partial(self._prepared.run, True), [numbers(y, "y")], [""], errors, threads))


def antiderivative(integrand: object, lower: object, upper: object, /, *, var: object = None,
                   **parameters: object) -> Antiderivative:
    """Prepares the integral from `lower` as a function of its other limit, for points up to `upper`.

    >>> F = antiderivative("1/sqrt(1 - x^2)", 0, 1)
    >>> F([0.5, 1])
    array([0.52359878, 1.57079633])
    >>> round(F.inverse(1.0), 12)
    0.841470984808
    """
    return Antiderivative(Question(integrand, lower, upper, var, parameters))
