"""Definite integrals, their derivatives, families and inverses.

In each call the integrand is text or a SymPy expression. Its parameters are keywords, and broadcast with the limits
as in NumPy. A limit may also be text or an expression in the parameters.
"""
import functools
import operator
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Errors, answer, fill, numbers
from ._enclosure import check_digits
from ._native import Kind
from ._question import Question, plan_of
from ._text import is_exact

_LIMITS = ("from", "to")


class Gradient(NamedTuple):
    """An integral and its derivatives, by the parameter's name or by "from" and "to"."""
    value: Any
    derivatives: dict[str, Any]


def integrate(integrand: object, lower: object, upper: object, /, *, var: object = None, digits: int | None = None,
              principal_value: bool = False, dtype: Any = float, errors: Errors = "raise", threads: int = 1,
              **parameters: object) -> Any:
    """The integral from `lower` to `upper`: a float, an array of float64, or with `digits` an `Enclosure`.

    var: the variable; by default x, or else the only name without a value.
    digits: the number of proved digits.
    principal_value: take Cauchy's principal value at poles inside the range.
    dtype: `complex` allows complex values, which are otherwise a `DomainError`.
    errors: "raise"; "nan" for NaN where a row fails; "status" for a `Result` with estimates and statuses.
    threads: how many work on an array; 0 is one for each core.

    >>> integrate("(a+x)^(-1/3) (2+x^2)^m", 0, 3, a=[1, 2], m=-0.4)
    array([1.33504212, 1.16403436])
    >>> round(integrate("sqrt(r^2 - x^2)", "-r", "r", r=2), 12)
    6.28318530718
    >>> print(integrate("x^a exp(-x)", 0, "inf", a="-1/2", digits=30))
    1.77245385090551602729816748334
    >>> integrate("x^m", 0, 1, m=[0, -1], errors="nan")
    array([ 1., nan])
    >>> integrate("x^m", 0, 1, m=[0, -1])
    Traceback (most recent call last):
    antideriv.DivergentError: row 1: the integral diverges at x = 0
    """
    is_plain = digits is None and dtype is float and errors == "raise" and threads == 1 and not principal_value
    if is_plain and type(integrand) is str and (var is None or type(var) is str):
        plan = plan_of(integrand, tuple(parameters), var or "", lower if type(lower) is str else "",
                       upper if type(upper) is str else "")
        value = plan.plain_integral(lower, upper, parameters)
        if value is not None:
            return value
    question = Question(integrand, lower, upper, var, parameters)
    if digits is not None:
        return question.proved(check_digits(digits, errors), bool(principal_value))
    if np.dtype(dtype) not in (np.float64, np.complex128):
        raise ValueError("dtype must be float or complex")
    is_complex = np.dtype(dtype).kind == "c"
    plan, _, columns = question.in_double()
    run = functools.partial(plan.run, Kind.complex_value if is_complex else Kind.value, bool(principal_value), ())
    return answer(fill(run, columns, [""], errors, threads, is_complex))


def gradient(integrand: object, lower: object, upper: object, /, *, wrt: Iterable[object] | str | None = None,
             var: object = None, digits: int | None = None, principal_value: bool = False, errors: Errors = "raise",
             threads: int = 1, **parameters: object) -> Gradient:
    """The integral and its derivatives. The options are those of `integrate`.

    wrt: the names of the derivatives; by default each parameter, and "from" and "to" for limits that are not text.

    A limit on a singular point stays on it as the parameters move that point, and the derivative in that limit is 0.

    >>> value, derivatives = gradient("x^(a-1) (1-x)^(b-1)", 0, 0.5, a=2.5, b=1.5)
    >>> round(value, 12), round(derivatives["a"], 12), round(derivatives["to"], 12)
    (0.056508103758, -0.063512499817, 0.25)
    >>> gradient("sqrt(r^2 - x^2)", "-r", "r", r=[1, 2]).derivatives
    {'r': array([3.14159265, 6.28318531])}
    """
    if shadowed := parameters.keys() & set(_LIMITS):
        raise TypeError(f"a gradient's parameter cannot be named {shadowed.pop()!r}")
    limits = [name for name, limit in zip(_LIMITS, (lower, upper)) if not is_exact(limit)]
    known = [*parameters, *limits]
    wanted = known if wrt is None else [wrt] if isinstance(wrt, str) else [str(name) for name in wrt]
    if unknown := [name for name in wanted if name not in known]:
        raise ValueError(f"no derivative in {unknown[0]!r}; there are {', '.join(known) or 'none'}")
    question = Question(integrand, lower, upper, var, parameters)
    if digits is not None:
        proved = functools.partial(question.proved, check_digits(digits, errors), bool(principal_value))
        return Gradient(proved(), {name: proved(end=_LIMITS.index(name)) if name in _LIMITS else proved(diff=name)
                                   for name in wanted})
    plan, names, columns = question.in_double(wanted)
    run = functools.partial(plan.run, Kind.gradient, bool(principal_value),
                            [[*names, *_LIMITS].index(name) for name in wanted])
    tables = fill(run, columns, ["", *(f"in {name}: " for name in wanted)], errors, threads)
    return Gradient(answer(tables), {name: answer(tables, item) for item, name in enumerate(wanted, 1)})


def family(integrand: object, lower: object, upper: object, factors: Iterable[object], /, *, var: object = None,
           principal_value: bool = False, errors: Errors = "raise", threads: int = 1, **parameters: object) -> Any:
    """The integrals of the integrand times each factor, along a new first axis. The options are those of `integrate`.

    Factors that are products of whole powers of polynomials share most of the work.

    >>> family("((a+x) (b+x) (c+x))^(-1/2)", 0, "inf", ["1", "1/(a+x)", "1/(b+x)"], a=1, b=4, c=9)
    array([1.01728924, 0.19218175, 0.08905135])
    """
    members = [] if isinstance(factors, str) else list(factors)
    if not members:
        raise ValueError("factors must be a list with at least one item")
    plan, _, columns = Question(integrand, lower, upper, var, parameters, members).in_double()
    run = functools.partial(plan.run, Kind.value, bool(principal_value), ())
    return answer(fill(run, columns, [f"member {m}: " for m in range(len(members))], errors, threads), slice(None))


def moments(integrand: object, lower: object, upper: object, count: int, /, *, var: object = None,
            principal_value: bool = False, errors: Errors = "raise", threads: int = 1, **parameters: object) -> Any:
    """The `family` with the factors 1, x, ..., x^(count - 1).

    >>> moments("exp(-k x)", 0, "inf", 4, k=2)
    array([0.5  , 0.25 , 0.25 , 0.375])
    """
    question = Question(integrand, lower, upper, var, parameters)
    variable = question.names.written(question.in_double()[0].variable)
    return family(integrand, lower, upper, [f"{variable}^{k}" for k in range(operator.index(count))], var=var,
                  principal_value=principal_value, errors=errors, threads=threads, **parameters)


def inverse(integrand: object, lower: object, upper: object, value: ArrayLike, /, *, var: object = None,
            errors: Errors = "raise", threads: int = 1, **parameters: object) -> Any:
    """The point between the limits at which the integral from `lower` reaches `value`. The integrand must keep its
    sign up to there. The options are those of `integrate`.

    For many values with the same parameters, `antiderivative` is faster.

    >>> inverse("1/sqrt(a + x^2)", 0, "inf", 1, a=[1, 4])
    array([1.17520119, 2.35040239])
    """
    plan, _, columns = Question(integrand, lower, upper, var, parameters).in_double()
    run = functools.partial(plan.run, Kind.inverse, False, ())
    return answer(fill(run, [*columns, numbers(value, "the value")], [""], errors, threads))
