"""Closed forms."""
import warnings
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._errors import ConditionWarning
from ._question import written
from ._text import Names, is_sympy

Format = Literal["text", "sympy", "mathematica", "latex", "cpp"]


@dataclass(frozen=True)
class ClosedForm:
    """A formula and its conditions: SymPy expressions if the integrand was one, and else text.

    kind: the highest class of function in the formula.
    interval: the open interval on which it is continuous, or None if the conditions decide that or it is definite.
    positive: it holds on any interval on which these are positive,
    either_sign: any one of which may be negative throughout instead,
    nonzero: if these are not zero,
    lower_parameters: and these are not 0, -1, -2, ...
    remarks: the same in words.
    """
    formula: Any
    kind: str
    interval: tuple[Any, Any] | None
    positive: tuple[Any, ...]
    either_sign: tuple[Any, ...]
    nonzero: tuple[Any, ...]
    lower_parameters: tuple[Any, ...]
    remarks: tuple[str, ...]

    def __str__(self) -> str:
        return str(self.formula)


def _expression(text: str, names: Names) -> Any:
    import sympy

    def symbol(name: str) -> Any:
        return names.symbols[name] if name in names.symbols else sympy.Symbol(name)

    return sympy.parse_expr(text, {**names.symbols, "Symbol": symbol})


def closed_form(integrand: object, var: object = None, /, *, at: object = None, format: Format | None = None,
                limits: tuple[object, object] | None = None, **parameters: object) -> ClosedForm:
    """An exact antiderivative with its conditions. A name without a value stays a symbol.

    at: a point that picks the interval; by default it is the first on which the integrand is real.
    format: the notation of text. Without it, a SymPy integrand gives SymPy expressions.
    limits: with them, the definite integral as a formula. They may hold parameters.

    >>> closed_form("x^(a-1)*(1-x)^(b-1)", limits=(0, 1)).remarks
    ('holds where these are positive: a, b',)
    >>> form = closed_form("1/(x^2 - 2)", at=2)
    >>> print(form.formula, form.interval, form.kind)
    -sqrt(2)*atanh(sqrt(2)/x)/2 ('sqrt(2)', 'inf') elementary
    """
    names, text = written(integrand, var, *limits or ())
    lower, upper = (names.text(limit, as_typed=True) for limit in limits or ("", ""))
    gives_sympy = is_sympy(integrand) and format is None
    values = {names.spelled(name): names.text(value, as_typed=True) for name, value in parameters.items()}
    form = _native.reduce(text, "" if var is None else names.spelled(var), values,
                          "sympy" if gives_sympy else format or "text",
                          "" if at is None else names.text(at, as_typed=True), lower, upper)

    def read(*texts: str) -> Any:
        return tuple(_expression(own, names) if gives_sympy else own for own in texts)

    return ClosedForm(read(form.formula)[0], form.kind, read(form.lower, form.upper) if form.spans_interval else None,
                      read(*form.positive), read(*form.either_sign), read(*form.nonzero),
                      read(*form.lower_parameters), tuple(names.rewritten(remark) for remark in form.remarks))


def reduce(integrand: object, var: object = None, /, *, at: object = None, format: Format | None = None,
           limits: tuple[object, object] | None = None, **parameters: object) -> Any:
    """The formula of `closed_form` alone: a SymPy expression if the integrand is one, and else text.

    A `ConditionWarning` says where it holds, unless that is the whole real line but for isolated values.

    >>> reduce("x^2/sqrt(1+x^2)")
    'x*sqrt(1 + x^2)/2 - asinh(x)/2'
    >>> import sympy
    >>> x = sympy.Symbol("x")
    >>> reduce(x / sympy.sqrt(1 + x**2), x)
    sqrt(x**2 + 1)
    """
    form = closed_form(integrand, var, at=at, format=format, limits=limits, **parameters)
    is_infinite = [str(end).lstrip("-\\") in ("inf", "oo", "Infinity", "infty") for end in form.interval or ()]
    if form.positive or not all(is_infinite):
        warnings.warn(f"the formula {'' if limits else 'is '}{'; '.join(form.remarks)}", ConditionWarning, stacklevel=2)
    return form.formula
