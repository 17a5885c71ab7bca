"""The Poisson solve as a PyTorch operator.

The Laplacian is symmetric once each row is multiplied by its point's share W of the grid, so the adjoint of a
solve S is W S / W. The values on a wall add to the source beside it, times a weight.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import torch
from torch import Tensor

from . import _poisson, _torch
from ._arrays import UnsupportedError
from ._autograd import Settings, differentiable, weighted
from ._dispatch import Integers, checked_axes

_SIDES = ("low", "high")
_STRETCHED = ("widths", "rows")


def _axes(
    axes: Sequence[int], spacings: Sequence[float], words: str
) -> Iterator[tuple[int, float, str, str, str]]:
    split = words.split()
    return zip(axes, spacings, split[0::3], split[1::3], split[2::3], strict=True)


def _diagonals(stretching: Sequence[float]) -> list[Sequence[float]]:
    n = len(stretching) // 3
    return [stretching[:n], stretching[n : 2 * n], stretching[2 * n :]]


def _shares_of_rows(stretching: Sequence[float], is_periodic: bool) -> list[float]:
    lower, _, upper = _diagonals(stretching)
    shares = [1.0]
    for above, below in zip(upper, [*lower[1:], *lower[: int(is_periodic)]], strict=False):
        shares.append(shares[-1] * above / below if above * below != 0 else math.nan)
    if not all(map(math.isfinite, shares)) or (is_periodic and not math.isclose(shares.pop(), 1)):
        raise UnsupportedError("a solve has a derivative only if scaling its rows can make them symmetric")
    return shares


@torch.library.custom_op("quarterwave::solve_poisson", mutates_args=())
def _solve(
    arrays: Sequence[Tensor],
    walls: Sequence[int],
    axes: Sequence[int],
    spacings: Sequence[float],
    words: str,
    stretching: Sequence[float],
    shift: float,
    eigenvalues: str,
    workers: int | None,
) -> Tensor:
    """`arrays` are the source and the values on `walls`, where 2 a is the low wall of axis a and 2 a + 1 its
    high one. `words` are the two boundaries and the grid of each axis. In place of its grid a stretched axis
    has "widths" or "rows", whose numbers are the `stretching`.
    """
    described = list(_axes(axes, spacings, words))
    return _poisson.solve_poisson.__wrapped__(  # type: ignore[attr-defined]
        arrays[0].detach(),
        spacings,
        [(low, high) for _, _, low, high, _ in described],
        ["cell" if grid in _STRETCHED else grid for *_, grid in described],
        shift=shift,
        values={(wall // 2, _SIDES[wall % 2]): x.detach() for wall, x in zip(walls, arrays[1:], strict=True)},
        eigenvalues=eigenvalues,
        axes=axes,
        workers=workers,
        widths={axis: stretching for axis, *_, grid in described if grid == "widths"},
        rows={axis: _diagonals(stretching) for axis, *_, grid in described if grid == "rows"},
    )


@_solve.register_fake
def _solved_like(arrays: Sequence[Tensor], *_: Any) -> Tensor:
    return arrays[0].new_empty(arrays[0].shape)


@_solve.register_vmap
def _solve_batch(
    info: Any, dims: Any, arrays: Sequence[Tensor], walls: Sequence[int], axes: Sequence[int], *settings: Any
) -> tuple[Tensor, int]:
    batches = [
        x.expand(info.batch_size, *x.shape) if dim is None else x.movedim(dim, 0)
        for x, dim in zip(arrays, dims[0], strict=True)
    ]
    return _solve(batches, [wall + 2 for wall in walls], [axis + 1 for axis in axes], *settings), 0


def _wall_weight(boundary: str, opposite: str, grid: str, spacing: float, n: int, is_high: bool) -> float:
    """The known part of the point beyond the wall, moved to the right side."""
    if boundary == "neumann":
        return (-1 if is_high else 1) * (1 if grid == "cell" else 2) / spacing
    return (-2 if grid == "cell" or (opposite == "neumann" and n == 1) else -1) / spacing**2


def _gradients(gradient: Tensor, inputs: Sequence[Any], settings: Settings, _: Any) -> list[Tensor]:
    walls, axes, spacings, words, stretching, *_ = settings
    described = {axis[0]: axis[1:] for axis in _axes(axes, spacings, words)}

    def times_shares(x: Tensor, power: int) -> Tensor:
        for axis, _, low, high, grid in _axes(axes, spacings, words):
            if grid in _STRETCHED:
                shares = stretching if grid == "widths" else _shares_of_rows(stretching, low == "periodic")
                factors = x.new_tensor([(share / shares[0]) ** power for share in shares])
                x = x * factors.reshape(-1, *[1] * (x.ndim - 1 - axis))
            on_walls = [
                end for end, boundary in ((0, low), (-1, high)) if (boundary, grid) == ("neumann", "vertex")
            ]
            x = weighted(x, axis, 1, dict.fromkeys(on_walls, 0.5**power)) if on_walls else x
        return x

    found = [times_shares(solve([times_shares(gradient, -1)], [], *settings[1:]), 1)]
    for wall in walls:
        axis, is_high = wall // 2, wall % 2 == 1
        spacing, low, high, grid = described[axis]
        ends = (high, low) if is_high else (low, high)
        if grid == "widths":
            grid, spacing = "cell", stretching[-1 if is_high else 0]
        weight = (
            -stretching[-1 if is_high else 0]
            if grid == "rows"
            else _wall_weight(*ends, grid, spacing, gradient.shape[axis], is_high)
        )
        found.append(weight * found[0].select(axis, -1 if is_high else 0))
    return found


_differentiable_solve = differentiable(_solve, None, _gradients)


@torch.compiler.allow_in_graph
def solve(arrays: Sequence[Tensor], *settings: Any) -> Tensor:
    return _differentiable_solve(arrays, settings)


def _refuse_gradients(given: Any, name: str) -> None:
    for x in given if isinstance(given, list | tuple) else [given]:
        if isinstance(x, Tensor) and _torch.has_derivative(x):
            raise UnsupportedError(
                f"a solve has no derivative or batch of its {name}; detach it, or give numbers"
            )


def _wall_values(values: Any, source: Tensor, axis: int) -> Tensor:
    shape = source.shape[:axis] + source.shape[axis + 1 :]
    if isinstance(values, int | float | complex):
        wall = source.new_full(
            (), values, dtype=torch.complex128 if isinstance(values, complex) else source.dtype
        )
    else:
        wall = _torch.as_tensor(values, source)
    if wall.is_complex() and not source.is_complex():
        raise TypeError("complex boundary values need a complex right side")
    pairs = zip(wall.shape[::-1], shape[::-1], strict=False)
    if wall.ndim > len(shape) or any(given != 1 and given != n for given, n in pairs):
        raise ValueError(
            f"the values on a wall of axis {axis} must have shape {tuple(shape)}, got {tuple(wall.shape)}"
        )
    return wall.to(source.dtype).expand(shape)


def _grid_word(axis: _poisson.Axis) -> str:
    grid = _poisson.GRIDS[axis.grid]
    if (axis.widths or axis.rows[0]) and (grid != "cell" or (axis.widths and axis.rows[0])):
        raise ValueError(f"axis {axis.position}: a stretched axis has a cell grid, and either widths or rows")
    return "widths" if axis.widths else "rows" if axis.rows[0] else grid


def solve_poisson(
    f: Any,
    spacing: Any = 1.0,
    boundary: Any = "periodic",
    grid: Any = "cell",
    *,
    shift: Any = 0.0,
    values: Mapping[tuple[int, str], Any] | None = None,
    eigenvalues: str = "finite_difference",
    axes: Integers = None,
    workers: int | None = None,
    widths: _poisson.Widths = None,
    rows: _poisson.Rows = None,
) -> Tensor:
    for name, given in (("widths", widths), ("rows", rows)):
        for numbers in given.values() if isinstance(given, Mapping) else ():
            _refuse_gradients(numbers, name)
    _refuse_gradients(spacing, "spacing")
    _refuse_gradients(shift, "shift")
    values = values or {}
    source = _torch.as_tensor(
        f, [x for x in (f, *values.values(), torch.empty(0)) if isinstance(x, Tensor)][0]
    )
    arrays = [_torch.floating(source, source.is_complex())]
    described = _poisson.described_axes(tuple(source.shape), spacing, boundary, grid, widths, rows, axes)
    walls = []
    for (axis, side), given in values.items():
        (position,) = checked_axes((axis,), source.ndim)
        wall = 2 * position + _poisson.number_of(side, _SIDES, "a side")
        if wall in walls:
            raise ValueError(f"axis {position}: the values of one wall are given twice")
        walls.append(wall)
        arrays.append(_wall_values(given, arrays[0], position))
    names = _poisson.BOUNDARIES
    return solve(
        arrays,
        walls,
        [axis[0] for axis in described],
        [axis[1] for axis in described],
        " ".join([f"{names[axis.low]} {names[axis.high]} {_grid_word(axis)}" for axis in described]),
        [number for axis in described for part in (axis.widths, *axis.rows) for number in part],
        _poisson.real_shift(shift),
        eigenvalues,
        workers,
    )
