#!/usr/bin/env python3
"""The growth of ADER-DG's fastest Fourier mode, for sound with HLL's flux.

Sound has the same speed in all directions, as light has. The growth is that of
the logarithm of an amplitude, while a wave crosses a cell. See docs/scheme.md.
"""

import argparse
import functools
import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]


def along(system: Matrix, modes: Matrix, direction: int) -> Matrix:
    """Acts on the variables, and on a cell's Legendre modes along a line."""
    factors = [modes if d == direction else np.eye(len(modes))
               for d in range(len(system) - 1)]
    return np.asarray(functools.reduce(np.kron, factors, system))


def sound(direction: int, dimensions: int) -> Matrix:
    """The flux's Jacobian, for the pressure and the velocity."""
    jacobian = np.zeros((dimensions + 1, dimensions + 1))
    jacobian[0, direction + 1] = jacobian[direction + 1, 0] = 1
    return jacobian


def volume_terms(degree: int, dimensions: int) -> Matrix:
    """The rates in a cell without neighbours."""
    j, k = np.indices((degree + 1, degree + 1))
    derivative = (2 * np.sqrt((2 * j + 1) * (2 * k + 1))
                  * (k > j) * ((k - j) % 2))
    return np.asarray(-sum(along(sound(d, dimensions), derivative, d)
                           for d in range(dimensions)))


def face_terms(degree: int, phases: tuple[float, ...],
               viscosity: float) -> Matrix:
    """The rates from the jumps of a mode with these phases across a cell."""
    modes = np.arange(degree + 1)
    upper = np.sqrt(2 * modes + 1)
    lower = upper * (-1.0) ** modes
    lift = np.where((modes == degree - 1) & (degree >= 6), 1.2, 1.0)
    damping = viscosity * np.eye(len(phases) + 1)
    terms = []
    for d, phase in enumerate(phases):
        shift = np.exp(1j * phase)
        jump = shift * lower - upper
        flux = sound(d, len(phases))
        terms += [
            along(damping - flux, np.outer(lift * upper, jump), d),
            -along(damping + flux, np.outer(lift * lower, jump / shift), d)]
    return np.real_if_close(np.sum(terms, axis=0) / 2)


def growth(given: argparse.Namespace, cfl: float) -> float:
    """For a predictor that is a Taylor series in time."""
    degree, dimensions = given.degree, given.dimensions
    order = given.order or min(degree + 1, 5 if dimensions == 3 else 6)
    dt = cfl * 2 / ((degree + 1) * (degree + 2) * dimensions)
    inner = dt * volume_terms(degree, dimensions)
    mean = sum(np.linalg.matrix_power(inner, n) / math.factorial(n + 1)
               for n in range(order))
    largest = 0.0
    for phases in itertools.combinations_with_replacement(
            np.linspace(0, np.pi, given.phases), dimensions):
        rates = inner + dt * face_terms(degree, phases, given.viscosity)
        largest = max(largest, *abs(1 + np.linalg.eigvals(rates @ mean)))
    return float(math.log(largest) / dt)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--degree", type=int, choices=range(1, 8), default=3)
    parser.add_argument("--dimensions", type=int, choices=(1, 2, 3), default=3)
    parser.add_argument("--order", type=int, choices=range(1, 9),
                        help="in time; by default that of the solver")
    parser.add_argument("--cfl", type=float, nargs="+", default=[1.0, 1.05])
    parser.add_argument("--viscosity", type=float, default=1.0,
                        help="as a share of HLL's")
    parser.add_argument("--phases", type=int, default=3,
                        help="how many from 0 to pi, in each direction")
    given = parser.parse_args()
    if given.phases < 2:
        parser.error(f"--phases {given.phases}: must be at least 2")
    if not all(0 < cfl < 10 for cfl in given.cfl):
        parser.error(f"--cfl {given.cfl}: each must be between 0 and 10")
    for cfl in given.cfl:
        print(f"cfl {cfl:g}: growth {growth(given, cfl):.1e}", flush=True)


if __name__ == "__main__":
    main()
