"""The special functions, with mpmath's order of arguments and its branch cuts.

Arguments broadcast as in NumPy. The value is float64, or complex128 if an argument is complex; a complex value at real
arguments is a `DomainError`. Each function takes these options:

diff: the index of an argument. The answer is then the derivative in it.
digits: the number of proved digits. Arguments may then be text, such as "1/3".
errors, threads: as in `integrate`.
"""
import functools
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _native
from ._arrays import Errors, answer, fill, numbers
from ._enclosure import check_digits, prove_each
from ._text import Names


def _proved(name: str, arguments: tuple[object, ...], diff: int | None, digits: int) -> Any:
    def prove(*given: object) -> list[str]:
        texts = [Names().text(own) for own in given]
        if diff is None:
            return _native.prove_function(name, texts, {}, digits, "")
        texts[diff] += "+step"
        return _native.prove_function(name, texts, {"step": "0"}, digits, "step")

    return prove_each(prove, arguments)


def _evaluate(name: str, arguments: tuple[object, ...], diff: int | None, digits: int | None, errors: Errors,
              threads: int) -> Any:
    if diff is not None and not 0 <= operator.index(diff) < len(arguments):
        raise ValueError(f"diff must be the index of an argument, from 0 to {len(arguments) - 1}")
    if digits is not None:
        return _proved(name, arguments, diff, check_digits(digits, errors))
    if diff is None and errors == "raise" and threads == 1:
        value = _native.plain_function(name, arguments)
        if value is not None:
            return value
    arrays = [numbers(own, f"argument {j}", may_be_complex=True) for j, own in enumerate(arguments)]
    is_complex = any(array.dtype.kind == "c" for array in arrays)
    if is_complex:
        arrays = [part for own in arrays for part in (own.real, own.imag if own.dtype.kind == "c" else np.zeros(()))]
    run = functools.partial(_native.run_function, name, is_complex, diff)
    return answer(fill(run, arrays, [""], errors, threads, is_complex))


def hyp2f1(a: object, b: object, c: object, z: object, *, diff: int | None = None, digits: int | None = None,
           errors: Errors = "raise", threads: int = 1) -> Any:
    """Gauss's hypergeometric function. On the cut z > 1 it is the limit from below.

    >>> hyp2f1(1, 1, 2, [-1, 0.5])
    array([0.69314718, 1.38629436])
    >>> print(hyp2f1("1/3", "2/3", "5/6", "27/32", digits=20))
    1.6000000000000000000
    """
    return _evaluate("hyp2f1", (a, b, c, z), diff, digits, errors, threads)


def appell_f1(a: object, b1: object, b2: object, c: object, x: object, y: object, *, diff: int | None = None,
              digits: int | None = None, errors: Errors = "raise", threads: int = 1) -> Any:
    """Appell's F1.

    >>> appell_f1(0.5, 1, 2 / 3, 3, [-40], 0.5 + 3j)
    array([0.3285909+0.02779313j])
    """
    return _evaluate("appell_f1", (a, b1, b2, c, x, y), diff, digits, errors, threads)


def lauricella_fd(a: object, b: Sequence[object], c: object, x: Sequence[object], *, diff: int | None = None,
                  digits: int | None = None, errors: Errors = "raise", threads: int = 1) -> Any:
    """Lauricella's FD. `b` and `x` are sequences of one length, whose items may be arrays.

    >>> lauricella_fd(1, [0.5, 0.25, 0.25], 2, [0.5, 0.5, [0.5]])
    array([1.38629436])
    """
    if len(b) != len(x):
        raise ValueError("b and x differ in length")
    return _evaluate("lauricella_fd", (a, *b, c, *x), diff, digits, errors, threads)


def carlson_rf(x: object, y: object, z: object, *, diff: int | None = None, digits: int | None = None,
               errors: Errors = "raise", threads: int = 1) -> Any:
    """Carlson's elliptic integral of the first kind.

    >>> carlson_rf(0, 1, [1, 2])
    array([1.57079633, 1.31102878])
    """
    return _evaluate("carlson_rf", (x, y, z), diff, digits, errors, threads)


def carlson_rd(x: object, y: object, z: object, *, diff: int | None = None, digits: int | None = None,
               errors: Errors = "raise", threads: int = 1) -> Any:
    """Carlson's elliptic integral of the second kind.

    >>> carlson_rd(0, 2, [1])
    array([1.79721035])
    """
    return _evaluate("carlson_rd", (x, y, z), diff, digits, errors, threads)


def carlson_rj(x: object, y: object, z: object, p: object, *, diff: int | None = None, digits: int | None = None,
               errors: Errors = "raise", threads: int = 1) -> Any:
    """Carlson's elliptic integral of the third kind. For p < 0 it is the principal value.

    >>> carlson_rj(0, 1, 2, [3])
    array([0.77688624])
    """
    return _evaluate("carlson_rj", (x, y, z, p), diff, digits, errors, threads)


def ellint_f(phi: object, m: object, *, diff: int | None = None, digits: int | None = None, errors: Errors = "raise",
             threads: int = 1) -> Any:
    """Legendre's elliptic integral of the first kind, with m = k^2.

    >>> ellint_f(1, [0, 0.5])
    array([1.        , 1.08321677])
    """
    return _evaluate("ellint_f", (phi, m), diff, digits, errors, threads)


def ellint_k(m: object, *, diff: int | None = None, digits: int | None = None, errors: Errors = "raise",
             threads: int = 1) -> Any:
    """The complete elliptic integral of the first kind, with m = k^2.

    >>> ellint_k([0, 0.5])
    array([1.57079633, 1.85407468])
    """
    return _evaluate("ellint_k", (m,), diff, digits, errors, threads)


def ellint_e(*arguments: object, diff: int | None = None, digits: int | None = None, errors: Errors = "raise",
             threads: int = 1) -> Any:
    """`ellint_e(phi, m)` is Legendre's integral of the second kind, and `ellint_e(m)` the complete one.

    >>> ellint_e([0.5, 1])
    array([1.35064388, 1.        ])
    """
    return _evaluate("ellint_e", arguments, diff, digits, errors, threads)


def ellint_pi(*arguments: object, diff: int | None = None, digits: int | None = None, errors: Errors = "raise",
              threads: int = 1) -> Any:
    """`ellint_pi(n, phi, m)` is Legendre's integral of the third kind, and `ellint_pi(n, m)` the complete one.

    >>> ellint_pi([0.75], 0)
    array([3.14159265])
    """
    return _evaluate("ellint_pi", arguments, diff, digits, errors, threads)
