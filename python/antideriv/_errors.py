"""Statuses, and an exception for each."""
import enum


class Status(enum.IntEnum):
    """What became of one number. A status array holds these as integers."""
    OK = 0
    DIVERGENT = 1
    DOMAIN = 2
    UNSUPPORTED = 3
    SYNTAX = 4
    LIMIT = 5


class Error(Exception):
    """A question without an answer. `row` is the index of the first item that failed, or None without arrays."""
    status: Status
    row: tuple[int, ...] | None = None


class DivergentError(Error, ArithmeticError):
    """The integral or the derivative does not exist."""
    status = Status.DIVERGENT


class DomainError(Error, ValueError):
    """Undefined input, or a complex value where a real one was asked for."""
    status = Status.DOMAIN


class UnsupportedError(Error, ValueError):
    """The integrand is outside the class, or a parameter has no value."""
    status = Status.UNSUPPORTED


class ParseError(Error, ValueError):
    """Text that cannot be read."""
    status = Status.SYNTAX


class LimitError(Error, ArithmeticError):
    """Past a stated limit, or outside the range of float64."""
    status = Status.LIMIT


class ConditionWarning(UserWarning):
    """A formula holds only under conditions, which the message lists."""


_ERRORS: dict[int, type[Error]] = {
    kind.status: kind for kind in (DivergentError, DomainError, UnsupportedError, ParseError, LimitError)}


def error_of(status: int, message: str, row: tuple[int, ...] = ()) -> Error:
    if not row:
        return _ERRORS[status](message)
    error = _ERRORS[status](f"row {row[0] if len(row) == 1 else row}: {message}")
    error.row = row
    return error
