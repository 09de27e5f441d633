"""Proved digits."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from ._arrays import index_of
from ._errors import Error, error_of


class Enclosure(Decimal):
    """A `Decimal` that holds all the proved digits. The true value is within `radius` of it.

    >>> import antideriv
    >>> from decimal import Decimal
    >>> pi = antideriv.integrate("4/(1+x^2)", 0, 1, digits=25)
    >>> print(pi, pi.radius, pi.method)
    3.141592653589793238462643 3.9E-25 elementary
    >>> Decimal(pi), float(pi)
    (Decimal('3.141592653589793238462643'), 3.141592653589793)
    """
    radius: Decimal
    method: str
    _text: str

    def __new__(cls, value: str, radius: str, method: str) -> "Enclosure":
        self = super().__new__(cls, value)
        self._text, self.radius, self.method = value, Decimal(radius), method
        return self

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Enclosure({self._text!r}, radius={str(self.radius)!r}, method={self.method!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._text, str(self.radius), self.method)

    def __copy__(self) -> "Enclosure":
        return self

    def __deepcopy__(self, memo: object) -> "Enclosure":
        return self

    def to_decimal(self) -> Decimal:
        return Decimal(self)

    def to_mpmath(self) -> Any:
        """An `mpf` with more bits than the digits need, whatever mpmath's precision is."""
        import mpmath
        sign, digits, exponent = self.as_tuple()
        with mpmath.workdps(len(digits) + 10):
            return mpmath.mpf(int(Decimal((sign, digits, 0)))) * mpmath.mpf(10) ** exponent

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()


@dataclass(frozen=True)
class ComplexEnclosure:
    """Proved digits of a value that is not real. Each part is within `radius` of the true one.

    >>> import antideriv
    >>> print(antideriv.integrate("1/sqrt(x)", -4, 1, digits=5))
    2.0000 - 4.0000*I
    """
    real: Enclosure
    imag: Enclosure

    @property
    def radius(self) -> Decimal:
        return self.real.radius

    @property
    def method(self) -> str:
        return self.real.method

    def __str__(self) -> str:
        return f"{self.real!s} {'-' if self.imag < 0 else '+'} {str(self.imag).lstrip('-')}*I"

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def to_mpmath(self) -> Any:
        """An `mpc` with more bits than the digits need, whatever mpmath's precision is."""
        import mpmath
        return mpmath.mp.make_mpc((self.real.to_mpmath()._mpf_, self.imag.to_mpmath()._mpf_))

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()


def check_digits(digits: int, errors: str) -> int:
    if errors != "raise":
        raise ValueError('proved digits have only errors="raise"')
    return max(-1, min(digits.__index__(), 2**31 - 1))


def prove_each(prove: Callable[..., list[str]], inputs: Sequence[object]) -> Any:
    """Broadcasts the inputs without rounding them. With arrays the answer is an array of objects."""
    arrays = np.broadcast_arrays(*(np.asarray(own, dtype=None if isinstance(own, np.ndarray) else object)
                                   for own in inputs))
    answers = np.empty(arrays[0].shape, dtype=object)
    for row, given in enumerate(zip(*(array.flat for array in arrays))):
        try:
            value, imag, radius, method = prove(*given)
        except Error as error:
            raise error_of(error.status, str(error), index_of(row, answers.shape)) from None
        real = Enclosure(value, radius, method)
        answers.flat[row] = real if imag == "0" else ComplexEnclosure(real, Enclosure(imag, radius, method))
    return answers[()]
