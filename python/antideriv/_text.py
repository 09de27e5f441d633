"""Writes numbers and SymPy expressions as the exact text that the library reads."""
import math
import numbers
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._errors import DomainError, UnsupportedError

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")


def is_sympy(given: object) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(given, sympy.Basic)


def is_exact(given: object) -> bool:
    """Whether rounding it to float64 would lose what it says."""
    if isinstance(given, int):
        return abs(given) > 2**53
    return isinstance(given, (str, Fraction, Decimal)) or hasattr(given, "_mpf_") or is_sympy(given)


def _ratio(top: int, bottom: int = 1) -> str:
    # str() refuses an integer of more than 4300 digits.
    return f"{Decimal(top)}/{Decimal(bottom)}"


class Names:
    """The names that stand for SymPy's symbols, which may be spelled like a constant, or not be names at all."""

    def __init__(self, *given: object) -> None:
        self.symbols: dict[str, Any] = {}
        self._spellings: dict[str, str] = {}
        symbols = {symbol for own in given if is_sympy(own) for symbol in getattr(own, "free_symbols")}
        for symbol in sorted(symbols, key=lambda own: str(own.name)):
            if symbol.name in self._spellings:
                raise UnsupportedError(f"two different symbols are named {symbol.name}")
            is_plain = re.fullmatch(r"[a-df-hk-zA-DF-HJ-Z]\d*", symbol.name)
            spelling = symbol.name if is_plain else re.sub(r"[^A-Za-z0-9]", "", symbol.name).lstrip("0123456789")
            while not is_plain and (not spelling.endswith("_") or spelling in self.symbols):
                spelling = (spelling or "s") + "_"
            self._spellings[symbol.name] = spelling
            self.symbols[spelling] = symbol
        # An integrand in text has the names as they are.
        self.is_text = not (given and is_sympy(given[0]))
        if self.is_text:
            self._spellings = {name: name for name in self._spellings}

    def spelled(self, name: object) -> str:
        own = str(getattr(name, "name", name))
        return self._spellings.get(own, own)

    def written(self, spelling: str) -> str:
        return next((name for name, own in self._spellings.items() if own == spelling), spelling)

    def rewritten(self, text: str) -> str:
        return _NAME.sub(lambda name: self.written(name[0]), text)

    def text(self, given: Any, as_typed: bool = False) -> str:
        """A float stands for its own binary value, or `as_typed` for its shortest decimal."""
        if isinstance(given, str):
            return _NAME.sub(lambda name: self.spelled(name[0]), given) if self.symbols else given
        if as_typed and isinstance(given, (float, np.floating)):
            return str(given)
        if is_sympy(given):
            return self._printed(given)
        if isinstance(given, numbers.Rational):
            return _ratio(int(given.numerator), int(given.denominator))
        if hasattr(given, "_mpf_"):
            sign, significand, twos, bits = given._mpf_
            return self.text(float(given)) if bits <= 0 else f"{'-' * sign}{Decimal(int(significand))}*2^({twos})"
        if isinstance(given, Decimal) and given.is_finite():
            return Decimal.__str__(given)
        if isinstance(given, (float, np.floating, Decimal)):
            if given != given:
                raise DomainError("a number is NaN")
            return str(float(given)) if abs(given) == math.inf else _ratio(*given.as_integer_ratio())
        if isinstance(given, numbers.Complex) or hasattr(given, "_mpc_"):
            return f"({self.text(given.real)})+({self.text(given.imag)})*I"
        raise TypeError(f"expected a number, text or a SymPy expression, not {type(given).__name__}")

    def _printed(self, expression: Any) -> str:
        from sympy.printing.str import StrPrinter
        spelled = self.spelled

        class Printer(StrPrinter):  # type: ignore[misc]
            def _print_Symbol(self, symbol: Any) -> str:
                return spelled(symbol)

            _print_Dummy = _print_Symbol

            def _print_Float(self, number: Any) -> str:
                # As it was typed: 0.1 is 1/10, as in text.
                is_double = number._prec == 53 and number == type(number)(float(number))
                return repr(float(number)) if is_double else str(super()._print_Float(number))

        return str(Printer().doprint(expression))
