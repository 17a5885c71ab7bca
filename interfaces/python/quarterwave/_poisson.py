"""The Poisson and Helmholtz equations."""

import contextlib
import numbers
import pickle
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import HOST, Array, CallContext, DType, Shape, floating, is_tensor, real_of
from ._cache import PlanCache, cached
from ._dispatch import Integers, checked_axes, integers
from ._tensors import solves_tensors
from ._workers import thread_count

BOUNDARIES = ("periodic", "dirichlet", "neumann", "open")
GRIDS = ("cell", "vertex")
_EIGENVALUES = ("finite_difference", "spectral")
_SIDES = ("low", "high")
_PICKLE_FORMAT = 1

Walls = str | Sequence[str]
WallValues = Mapping[tuple[int, str], Any] | None
Widths = Mapping[int, ArrayLike] | None
Rows = Mapping[int, Sequence[ArrayLike]] | None
Reals = tuple[float, ...]


class Axis(NamedTuple):
    position: int
    spacing: float
    low: int
    high: int
    grid: int
    widths: Reals
    rows: tuple[Reals, ...]


class _Problem(NamedTuple):
    shape: Shape
    dtype: DType
    axes: tuple[Axis, ...]
    shift: float
    spectral: bool

    def in_reals(self) -> tuple[bool, Shape, tuple[Axis, ...], float, bool]:
        """The parts of complex values are a batch of two."""
        parts = (2,) if self.dtype.kind == "c" else ()
        return real_of(self.dtype).itemsize == 8, self.shape + parts, self.axes, self.shift, self.spectral

    def real_strides(self, strides: Shape) -> Shape:
        parts = (1,) if self.dtype.kind == "c" else ()
        return tuple(stride // real_of(self.dtype).itemsize for stride in strides) + parts


def number_of(word: object, words: tuple[str, ...], what: str) -> int:
    if not isinstance(word, str) or word not in words:
        raise ValueError(f"{what} must be one of {', '.join(words)}; got {word!r}")
    return words.index(word)


def _for_each_axis(given: Any, count: int, what: str) -> list[Any]:
    if isinstance(given, str) or not hasattr(given, "__len__") or getattr(given, "ndim", 1) == 0:
        return [given] * count
    if len(given) != count:
        raise ValueError(f"{what} must be given once or for each of the {count} axes, got {given!r}")
    return list(given)


def _walls_of(given: Any) -> tuple[int, int]:
    low, high = _for_each_axis(given, 2, "the boundary of an axis is one word or a pair: it")
    return number_of(low, BOUNDARIES, "a boundary"), number_of(high, BOUNDARIES, "a boundary")


def real_shift(shift: Any) -> float:
    if not isinstance(shift, int | float) and np.iscomplexobj(shift):
        raise TypeError(f"the shift must be real, got {shift}")
    return float(shift)


def _by_position(given: Mapping[int, Any] | None, solved: Shape, rank: int, what: str) -> dict[int, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise TypeError(f"{what} must map an axis to its {what}, got {type(given).__name__}")
    positions = checked_axes(integers(tuple(given), f"the keys of {what}") or (), rank)
    for position in positions:
        if position not in solved:
            raise ValueError(f"axis {position} has {what}, but it is a batch axis")
    return dict(zip(positions, given.values(), strict=True))


def _reals(given: Any, axis: int, length: int, what: str) -> Reals:
    items = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(items, Sequence) or not all(isinstance(item, numbers.Real) for item in items):
        raise TypeError(f"axis {axis}: the {what} must be a sequence of real numbers")
    if len(items) != length:
        raise ValueError(f"axis {axis} needs {length} {what}, got {len(items)}")
    return tuple(float(item) for item in items)


def described_axes(
    shape: Shape, spacing: Any, boundary: Any, grid: Any, widths: Widths, rows: Rows, axes: Integers
) -> tuple[Axis, ...]:
    """torch.compile traces this."""
    rank = len(shape)
    given = integers(axes, "axes")
    positions = checked_axes(tuple(range(rank)) if given is None else given, rank)
    count = len(positions)
    if (
        count == 1
        and not isinstance(boundary, str)
        and len(boundary) == 2
        and all(isinstance(end, str) for end in boundary)
    ):
        boundary = [boundary]
    cells = _by_position(widths, positions, rank, "widths")
    diagonals = _by_position(rows, positions, rank, "rows")
    for axis, three in diagonals.items():
        if len(three) != 3:
            raise ValueError(
                f"axis {axis}: the rows must be (lower, diagonal, upper), got {len(three)} items"
            )
    return tuple(
        Axis(
            axis,
            1.0 if axis in cells or axis in diagonals else float(step),
            *_walls_of(walls),
            number_of(points, GRIDS, "grid"),
            _reals(cells[axis], axis, shape[axis], "widths") if axis in cells else (),
            tuple(_reals(one, axis, shape[axis], "entries on each diagonal") for one in diagonals[axis])
            if axis in diagonals
            else ((), (), ()),
        )
        for axis, step, walls, points in zip(
            positions,
            _for_each_axis(spacing, count, "spacing"),
            _for_each_axis(boundary, count, "boundary"),
            _for_each_axis(grid, count, "grid"),
            strict=True,
        )
    )


def _is_spectral(eigenvalues: str) -> bool:
    return number_of(eigenvalues, _EIGENVALUES, "eigenvalues") == 1


def _wall_values(place: CallContext, source: Array, axis: int, values: Any) -> Array:
    shape = source.shape[:axis] + source.shape[axis + 1 :]
    array = place.take(values)
    if array.dtype.kind == "c" and source.dtype.kind != "c":
        raise TypeError("complex boundary values need a complex right side")
    if place.device == HOST:
        array = place.take(np.broadcast_to(array.given, shape))
    if array.shape != shape:
        raise ValueError(f"the values on a wall of axis {axis} must have shape {shape}, got {array.shape}")
    return place.converted(array, source.dtype, dense=True)


def _plan(problem: _Problem, source: Shape, solution: Shape, device: int, threads: int) -> _core.Poisson:
    strides = problem.real_strides(source), problem.real_strides(solution)
    return _core.Poisson(*problem.in_reals(), *strides, device, threads)


_shared_plan = cached(_plan)


def _solve(
    place: CallContext,
    source: Array,
    out: Any,
    values: WallValues,
    shift: float,
    plan_for: Callable[[Shape, Shape, int], _core.Poisson],
) -> Any:
    walls = []
    for (axis, side), wall in (values or {}).items():
        (position,) = checked_axes((axis,), len(source.shape))
        walls.append(
            (position, number_of(side, _SIDES, "a side") == 1, _wall_values(place, source, position, wall))
        )
    like = source.shape, source.dtype
    solution = place.empty(*like) if out is None else place.take_output(out, *like)
    plan_for(source.strides, solution.strides, place.device).run(
        source.address,
        solution.address,
        [(axis, high, wall.address) for axis, high, wall in walls],
        shift,
        place.stream,
    )
    if out is None:
        return place.give(solution)
    place.finish()
    return out


@solves_tensors
def solve_poisson(
    f: Any,
    spacing: float | Sequence[float] = 1.0,
    boundary: str | Sequence[Walls] = "periodic",
    grid: str | Sequence[str] = "cell",
    *,
    shift: float = 0.0,
    values: WallValues = None,
    eigenvalues: str = "finite_difference",
    axes: Integers = None,
    workers: int | None = None,
    widths: Widths = None,
    rows: Rows = None,
) -> Any:
    """The u for which laplacian(u) + shift * u = f, over one to three `axes` (by default all).

    `spacing`, `boundary` and `grid` are given once, or for each axis. A boundary is "periodic", "dirichlet",
    "neumann", or a (low, high) pair of the last two; "open" on all axes gives the potential in free space. A
    grid is "cell" or "vertex"; the array holds only unknowns, so no point on a Dirichlet wall. `values` maps
    (axis, "low" or "high") to the values on that wall, or the derivatives along the axis; they are zero
    elsewhere.

    One axis can be stretched, and its spacing is then ignored: `widths` maps it to the widths of its cells,
    or `rows` to the (lower, diagonal, upper) of its operator.

    With no shift and no Dirichlet wall, the mean of f is removed and u has a mean of zero.
    """
    shift = real_shift(shift)
    place = CallContext(f)
    source = place.take(f)
    source = place.converted(source, floating(source.dtype))
    described = described_axes(source.shape, spacing, boundary, grid, widths, rows, axes)
    problem = _Problem(source.shape, source.dtype, described, shift, _is_spectral(eigenvalues))
    threads = thread_count(workers)

    def plan_for(source_strides: Shape, solution_strides: Shape, device: int) -> _core.Poisson:
        layout = source_strides, solution_strides, device
        # One plan serves every shift, unless that is in its kernel, or is what makes the problem solvable.
        if shift != 0 and not any(BOUNDARIES[axis.low] == "open" for axis in described):
            with contextlib.suppress(ValueError):
                return _shared_plan(problem._replace(shift=0.0), *layout, threads)
        return _shared_plan(problem, *layout, threads)

    return _solve(place, source, None, values, shift, plan_for)


class PoissonSolver:
    """`solve_poisson` for right sides of one shape and type, with the same arguments.

    The problem is checked at once. It is planned by the first solve on each device and with each layout.
    """

    __module__ = "quarterwave"  # the name that a pickle holds

    def __init__(
        self,
        shape: int | Iterable[int],
        dtype: DTypeLike = np.float64,
        spacing: float | Sequence[float] = 1.0,
        boundary: str | Sequence[Walls] = "periodic",
        grid: str | Sequence[str] = "cell",
        *,
        shift: float = 0.0,
        eigenvalues: str = "finite_difference",
        axes: Integers = None,
        workers: int | None = None,
        widths: Widths = None,
        rows: Rows = None,
    ) -> None:
        self.shape: Shape = integers(shape, "shape") or ()
        self.dtype: DType = np.dtype(dtype)
        if floating(self.dtype) != self.dtype:
            raise TypeError(f"a solver is for float32, float64, complex64 or complex128, got {self.dtype}")
        described = described_axes(self.shape, spacing, boundary, grid, widths, rows, axes)
        self._problem = _Problem(
            self.shape, self.dtype, described, real_shift(shift), _is_spectral(eigenvalues)
        )
        _core.check_poisson(*self._problem.in_reals())
        thread_count(workers)
        self._workers = workers
        self._type_name = self.dtype.name
        self._plans = PlanCache(8)

    def solve(
        self,
        f: Any,
        out: Any = None,
        *,
        values: WallValues = None,
        shift: float | None = None,
        stream: int | None = None,
    ) -> Any:
        """`out` may be `f` itself. A `shift` takes the place of the solver's, with no new plan."""
        if tensors := [x for x in (f, out, shift, *(values or {}).values()) if is_tensor(x)]:
            from . import _torch

            traced = [x for x in tensors if _torch.is_traced(x)]
            if (traced or is_tensor(f)) and _torch.takes_operator(traced[0] if traced else f, out, stream):
                options = self._arguments() | ({} if shift is None else {"shift": shift})
                f = _torch.as_planned(_torch.as_tensor(f, tensors[0]), self.shape, self._type_name)
                return _torch.stored(solve_poisson(f, values=values, **options), out)

        shift = self._problem.shift if shift is None else real_shift(shift)
        place = CallContext(f, stream)
        source = place.take(f)
        if source.shape != self.shape:
            raise ValueError(f"the right side has shape {source.shape}, but the solver is for {self.shape}")
        if not np.can_cast(source.dtype, self.dtype, "same_kind"):
            raise TypeError(f"the right side is {source.dtype}, but the solver is for {self.dtype}")

        def plan_for(*layout: Any) -> Any:
            return self._plans.get(_plan, self._problem, *layout, thread_count(self._workers))

        return _solve(place, place.converted(source, self.dtype), out, values, shift, plan_for)

    def _arguments(self) -> dict[str, Any]:
        """Those that it shares with solve_poisson."""
        axes = self._problem.axes
        return {
            "spacing": [axis.spacing for axis in axes],
            "boundary": [(BOUNDARIES[axis.low], BOUNDARIES[axis.high]) for axis in axes],
            "grid": [GRIDS[axis.grid] for axis in axes],
            "shift": self._problem.shift,
            "eigenvalues": _EIGENVALUES[self._problem.spectral],
            "axes": [axis.position for axis in axes],
            "workers": self._workers,
            "widths": {axis.position: axis.widths for axis in axes if axis.widths},
            "rows": {axis.position: axis.rows for axis in axes if axis.rows[0]},
        }

    def __getstate__(self) -> dict[str, Any]:
        arguments = {"shape": self.shape, "dtype": self._type_name} | self._arguments()
        return {"format": _PICKLE_FORMAT, "arguments": arguments}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("format") != _PICKLE_FORMAT:
            raise pickle.UnpicklingError(
                f"this solver was pickled in format {state.get('format')}, "
                f"but Quarterwave {_core.version} reads format {_PICKLE_FORMAT}"
            )
        PoissonSolver.__init__(self, **state["arguments"])
