"""A thin disk around a spinning black hole, on 512 x 512 rays: python kerr_image.py kerr.png

Each ray has the angular momentum L and Carter's constant Q. In Mino time its polar and its radial motion separate.
One integral gives the time at which it crosses the equator, and the inverse of another its radius then. G = c = M = 1.
"""
import sys

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

import antideriv

Floats = NDArray[np.float64]

SPIN = 0.9
INCLINATION = np.radians(78)
HORIZON = 1 + np.sqrt(1 - SPIN**2)
INNER_EDGE, OUTER_EDGE = 2.3209, 14.0  # The innermost stable orbit of this spin.
HALF_WIDTH = 16.0
CROSSINGS = 3


def constants(alpha: Floats, beta: Floats) -> tuple[Floats, Floats]:
    """L and Q at a point of the sky."""
    return -alpha * np.sin(INCLINATION), beta**2 + (alpha**2 - SPIN**2) * np.cos(INCLINATION)**2


def crossing_times(momentum: Floats, carter: Floats, rises: NDArray[np.bool_]) -> Floats:
    """With u = cos(theta), (du/dt)^2 = (top^2 - u^2) (a^2 u^2 + Q / top^2)."""
    middle = (carter + momentum**2 - SPIN**2) / 2
    top = np.sqrt(carter / (middle + np.sqrt(middle**2 + SPIN**2 * carter)))
    limits = np.minimum(top, [[np.cos(INCLINATION)], [1]])
    to_observer, quarter = antideriv.integrate("((top - u) (top + u) (s u^2 + q))^(-1/2)", 0, limits,
                                               top=top, s=SPIN**2, q=carter / top**2)
    first = np.where(rises, 2 * quarter - to_observer, to_observer)
    return np.asarray(first + 2 * quarter * np.arange(CROSSINGS)[:, None])


def radii_at(times: Floats, momentum: Floats, carter: Floats) -> Floats:
    """With x = 1/r, (dx/dt)^2 = 1 + c2 x^2 + c3 x^3 + c4 x^4. NaN where the ray has left by then."""
    c2, c3, c4 = SPIN**2 - carter - momentum**2, 2 * (carter + (momentum - SPIN)**2), -SPIN**2 * carter
    companion = np.zeros((len(c2), 4, 4))
    companion[:, 1:, :3] = np.eye(3)
    companion[:, 0, 1:] = -np.stack([c2, c3, c4], axis=1)
    roots = np.linalg.eigvals(companion)
    nearest = np.where(roots.imag == 0, roots.real, 0).max(axis=1)
    turns = nearest > HORIZON

    x = np.full(times.shape, np.nan)
    for chosen, end, text, values in [
        (~turns, np.full(len(c2), 1 / HORIZON), "(1 + c2 x^2 + c3 x^3 + c4 x^4)^(-1/2)", dict(c2=c2, c3=c3, c4=c4)),
        # The turning point is divided out, so that the range ends exactly on it.
        (turns, 1 / np.maximum(nearest, 1), "((t - x) (d0 + d1 x + d2 x^2 + d3 x^3))^(-1/2)",
         dict(t=1 / np.maximum(nearest, 1), d0=nearest, d1=nearest**2, d2=nearest * (nearest**2 + c2), d3=-c4)),
    ]:
        whole = np.zeros(len(c2))
        whole[chosen] = antideriv.integrate(text, 0, end[chosen], **{k: v[chosen] for k, v in values.items()})
        goals = np.where(turns & (times > whole), 2 * whole - times, times)
        crossing, ray = np.nonzero((0 < goals) & (goals < whole))
        x[crossing, ray] = antideriv.inverse(text, 0, end[ray], goals[crossing, ray],
                                             **{k: v[ray] for k, v in values.items()})
    return np.asarray(1 / x)


def brightness(radii: Floats, momentum: Floats) -> Floats:
    """Of the first crossing that hits the disk, whose gas is on circular orbits."""
    hits = (INNER_EDGE < radii) & (radii < OUTER_EDGE)
    r = np.where(hits, radii, OUTER_EDGE)[hits.argmax(axis=0), np.arange(len(momentum))]
    shift = np.sqrt(r**3 - 3 * r**2 + 2 * SPIN * r**1.5) / (r**1.5 + SPIN - momentum)
    return np.asarray(hits.any(axis=0) * shift**4 * (1 - np.sqrt(INNER_EDGE / r)) / r**3)


def image(size: int) -> Floats:
    axis = HALF_WIDTH * (2 * np.arange(size) + 1 - size) / size
    alpha, beta = np.meshgrid(axis, axis)
    momentum, carter = constants(alpha, beta)
    crosses = carter > 0
    momentum, carter = momentum[crosses], carter[crosses]
    picture = np.zeros((size, size))
    times = crossing_times(momentum, carter, beta[crosses] > 0)
    picture[crosses] = brightness(radii_at(times, momentum, carter), momentum)
    return picture


def main(file: str) -> None:
    figure = Figure(figsize=(6, 6), layout="constrained")
    axes = figure.subplots()
    axes.imshow(image(512) ** 0.4, origin="lower", cmap="afmhot",
                extent=(-HALF_WIDTH, HALF_WIDTH, -HALF_WIDTH, HALF_WIDTH))
    axes.set(title=f"Spin {SPIN}, seen {np.degrees(INCLINATION):.0f}° from the axis", xlabel="α / M", ylabel="β / M")
    figure.savefig(file, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "kerr.png")
