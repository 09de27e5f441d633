"""Integrals that work under `jax.grad`, `jax.jit` and `jax.vmap`.

They run on the host, in float64. Without `jax_enable_x64` the inputs and the answers are rounded to float32.
"""
import functools
from collections.abc import Callable, Sequence
from typing import Any, Literal

import jax
import jax.numpy as jnp
import numpy as np

from . import _integrals
from ._question import Question
from ._text import is_exact

__all__ = ["integrate"]


def _on_host(function: Callable[..., Any], count: int, arrays: Sequence[jax.Array]) -> Any:
    """`count` arrays of the inputs' shape and type."""
    like = jax.ShapeDtypeStruct(arrays[0].shape, arrays[0].dtype)  # type: ignore[no-untyped-call, unused-ignore]

    @jax.custom_jvp
    def call(*given: jax.Array) -> Any:
        def rounded(*numbers: Any) -> list[Any]:
            return [np.asarray(own, like.dtype) for own in function(*map(np.asarray, numbers))]

        if not any(isinstance(own, jax.core.Tracer) for own in given):
            return [jnp.asarray(own) for own in rounded(*given)]
        return jax.pure_callback(rounded, [like] * count, *given, vmap_method="broadcast_all")

    @call.defjvp
    def refuse(primals: Any, tangents: Any) -> Any:
        raise NotImplementedError("antideriv.jax has first derivatives only")

    return call(*arrays)


def integrate(integrand: object, lower: Any, upper: Any, /, *, var: object = None, principal_value: bool = False,
              errors: Literal["raise", "nan"] = "raise", threads: int = 1, **parameters: Any) -> jax.Array:
    """`antideriv.integrate`, with exact first derivatives in the parameters and the limits.

    Under `jit` or `vmap`, a failure reaches the caller as JAX's own runtime error, with our message in it.

    >>> area = lambda r: integrate("sqrt(r^2 - x^2)", "-r", "r", r=r)
    >>> print(jax.jit(jax.vmap(jax.grad(area)))(jnp.array([1.0, 2.0])).round(4))
    [3.1416 6.2832]
    """
    if errors not in ("raise", "nan"):
        raise ValueError(f'errors must be "raise" or "nan", not {errors!r}')
    given = {**parameters, "from": lower, "to": upper}
    # JAX would round one of Python's own numbers.
    constants = {name: value for name, value in given.items() if is_exact(value) or isinstance(value, (int, float))}
    names = [name for name in given if name not in constants]

    def host(function: Callable[..., Any], numbers: Sequence[Any], **options: Any) -> Any:
        values = {**constants, **dict(zip(names, numbers))}
        return function(integrand, values.pop("from"), values.pop("to"), var=var, principal_value=principal_value,
                        errors=errors, threads=threads, **options, **values)

    if not names:
        return jnp.asarray(host(_integrals.integrate, ()))
    # What is wrong with the text is reported now, and not from inside a compiled function.
    known = {**dict.fromkeys(names, 1.0), **constants}
    Question(integrand, known.pop("from"), known.pop("to"), var, known).in_double()

    def gradient(wanted: list[str], *numbers: Any) -> list[Any]:
        value, derivatives = host(_integrals.gradient, numbers, wrt=wanted)
        return [value, *derivatives.values()]

    @jax.custom_jvp
    def integral(*arrays: jax.Array) -> Any:
        return _on_host(lambda *numbers: [host(_integrals.integrate, numbers)], 1, arrays)[0]

    def jvp(arrays: Any, tangents: Any) -> Any:
        moving = {name: tangent for name, tangent in zip(names, tangents)
                  if not isinstance(tangent, jax.custom_derivatives.SymbolicZero)}
        value, *derivatives = _on_host(functools.partial(gradient, list(moving)), len(moving) + 1, arrays)
        return value, sum((own * tangent for own, tangent in zip(derivatives, moving.values())), jnp.zeros_like(value))

    integral.defjvp(jvp, symbolic_zeros=True)
    arrays = [jnp.asarray(given[name]) for name in names]
    kind = jnp.result_type(float, *arrays)
    return jnp.asarray(integral(*jnp.broadcast_arrays(*(array.astype(kind) for array in arrays))))
