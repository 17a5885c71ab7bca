"""A plan that the caller keeps."""

import math
import operator
import pickle
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from . import _core
from ._arrays import HOST, CallContext, DType, Shape, floating, is_tensor, row_major
from ._cache import PlanCache
from ._dispatch import Integers, checked_axes, integers
from ._planning import AxisTransform, PlannedTransform, Transform, inverse_of, plan_transform, result_of
from ._workers import thread_count

_REAL_KINDS = {"packed": "real_to_packed", "halfcomplex": "real_to_halfcomplex"}
_KINDS = ("dft", "dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4", "hartley", *_REAL_KINDS)

_PICKLE_FORMAT = 1
_ATTRIBUTES = (
    *("shape", "dtype", "spectrum_shape", "spectrum_dtype"),
    *("_transforms", "_arrays", "_named_arrays", "_workers", "_arguments", "_plans"),
)


def _lines(shape: Shape, dtype: DType, kinds: Sequence[str], axes: Shape) -> tuple[AxisTransform, ...]:
    if not axes or len(kinds) != len(axes):
        raise ValueError(
            f"a plan needs at least one axis, and a kind for each; got axes {axes} and kinds {kinds}"
        )
    halved = max((i for i, kind in enumerate(kinds) if kind == "dft" and dtype.kind == "f"), default=None)
    lines = []
    for i, (axis, kind) in enumerate(zip(axes, kinds, strict=True)):
        if kind not in _KINDS:
            raise ValueError(f"axis {axis}: {kind!r} is not one of {', '.join(_KINDS)}")
        if kind in _REAL_KINDS and (dtype.kind == "c" or halved is not None):
            raise ValueError(f"axis {axis}: {kind} needs a real signal and a real spectrum")
        if shape[axis] < 1 or (kind == "packed" and shape[axis] % 2):
            raise ValueError(f"axis {axis}: {kind} cannot have {shape[axis]} points")
        lines.append(
            AxisTransform(axis, "real_to_half" if i == halved else _REAL_KINDS.get(kind, kind), shape[axis])
        )
    return tuple(lines)


def _counts(given: Integers, name: str, axes: Shape) -> Shape:
    counts = integers(given, name)
    if counts is not None and len(counts) != len(axes):
        raise ValueError(f"{name} needs an entry for each of the axes {axes}, got {counts}")
    return counts or (0,) * len(axes)


def _padded(shape: Shape, axes: Shape, lengths: Shape) -> Shape:
    padded = list(shape)
    for axis, n in zip(axes, lengths, strict=True):
        if n and n < shape[axis]:
            raise ValueError(
                f"axis {axis}: the length must be at least the signal's {shape[axis]} points, got {n}"
            )
        if n and not shape[axis]:
            raise ValueError(f"axis {axis}: a length of {n} needs at least 1 point of signal, got 0")
        padded[axis] = n or shape[axis]
    if any(lengths) and math.prod(max(n, 1) for n in padded) >= 2**57:
        raise ValueError(f"a padded signal of shape {tuple(padded)} is too big")
    return tuple(padded)


def _bins(line: AxisTransform, stored: int, modes: int) -> int:
    """How many the spectrum stores."""
    axis, operation, n = line
    bins = n // 2 + 1 if operation == "real_to_half" else n
    if not 0 <= modes <= bins:
        raise ValueError(
            f"axis {axis}: modes must be from 1 to the {bins} bins that {n} points have, got {modes}"
        )
    if operation in _REAL_KINDS.values():
        kind = operation.removeprefix("real_to_")
        if n != stored:
            raise ValueError(
                f"axis {axis}: {kind} cannot be padded, "
                f"but the length is {n} and the signal has {stored} points"
            )
        if modes not in (0, bins):
            raise ValueError(f"axis {axis}: {kind} cannot be truncated, but modes is {modes} of {bins}")
    return modes or bins


class Plan:
    """A transform and its inverse, for signals of one shape and type, with any kind on each axis.

    `kind` is "dft", "dct1" to "dct4", "dst1" to "dst4", "hartley", "halfcomplex" or "packed", or one of
    those for each of `axes`. The last "dft" axis of a real signal is halved, as by `rfftn`.

    `lengths` and `modes` have an entry for each of `axes`, where 0 changes nothing. A length is that of the
    transform, if the signal stores fewer points: the rest are zeros, and `inverse` leaves them out. `modes`
    is how many bins the spectrum stores: those of `fftfreq(modes)` on a "dft" axis that is not halved, and
    the first ones on any other. `inverse` takes the rest as zeros.
    """

    __module__ = "quarterwave"  # the name that a pickle holds

    def __init__(
        self,
        shape: int | Iterable[int],
        dtype: DTypeLike = np.complex128,
        kind: str | Sequence[str] = "dft",
        axes: Integers = None,
        norm: str | None = None,
        workers: int | None = None,
        *,
        lengths: Integers = None,
        modes: Integers = None,
    ) -> None:
        self.shape: Shape = integers(shape, "shape") or ()
        self.dtype: DType = np.dtype(dtype)
        if floating(self.dtype) != self.dtype:
            raise TypeError(f"a plan is for float32, float64, complex64 or complex128, got {self.dtype}")
        if min(self.shape, default=0) < 0:
            raise ValueError(f"a length cannot be negative, got shape {self.shape}")
        given = integers(axes, "axes")
        positions = checked_axes(tuple(range(len(self.shape))) if given is None else given, len(self.shape))
        kinds = (kind,) * len(positions) if isinstance(kind, str) else tuple(kind)
        pruning = {
            "lengths": _counts(lengths, "lengths", positions),
            "modes": _counts(modes, "modes", positions),
        }
        lines = _lines(_padded(self.shape, positions, pruning["lengths"]), self.dtype, kinds, positions)
        points = tuple(self.shape[axis] for axis in positions)
        bins = tuple(map(_bins, lines, points, pruning["modes"]))
        pruning = {name: counts for name, counts in pruning.items() if any(counts)}
        forward = Transform(lines, True, -1, norm, norm == "ortho", bins if pruning else None)
        inverse = forward._replace(
            lines=tuple(line._replace(operation=inverse_of(line.operation)) for line in lines),
            forward=False,
            sign=1,
            kept=points if pruning else None,
        )
        self.spectrum_shape, self.spectrum_dtype = result_of(forward, self.dtype, self.shape)
        self._transforms = (forward, inverse)
        self._arrays = ((self.shape, self.dtype), (self.spectrum_shape, self.spectrum_dtype))
        self._named_arrays = tuple((shape, dtype.name) for shape, dtype in self._arrays)  # for torch.compile
        self._workers = None if workers is None else operator.index(workers)
        self._arguments = {
            "shape": self.shape,
            "dtype": self.dtype.name,
            "kind": tuple(map(str, kinds)),
            "axes": positions,
            "norm": None if norm is None else str(norm),
            "workers": self._workers,
            **pruning,
        }
        self._plans = PlanCache(8)
        self._planned(0, row_major(self.shape, self.dtype.itemsize), None)

    def __getstate__(self) -> dict[str, Any]:
        """The plan's arguments, and any attributes that the caller has added."""
        added = {name: value for name, value in vars(self).items() if name not in _ATTRIBUTES}
        return {"format": _PICKLE_FORMAT, "arguments": self._arguments, "attributes": added}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("format") != _PICKLE_FORMAT:
            raise pickle.UnpicklingError(
                f"this Plan was pickled in format {state.get('format')}, "
                f"but Quarterwave {_core.version} reads format {_PICKLE_FORMAT}"
            )
        Plan.__init__(self, **state["arguments"])
        vars(self).update(state["attributes"])

    def forward(self, signal: Any, out: Any = None, *, stream: int | None = None) -> Any:
        """`out` may overlap the input in any way. `stream` is the handle of a CUDA stream."""
        return self._run(0, signal, out, stream)

    def inverse(self, spectrum: Any, out: Any = None, *, stream: int | None = None) -> Any:
        return self._run(1, spectrum, out, stream)

    def _planned(self, side: int, strides: Shape, result_strides: Shape | None) -> PlannedTransform:
        shape, dtype = self._arrays[side]
        threads = thread_count(self._workers)
        planned: PlannedTransform = self._plans.get(
            plan_transform, self._transforms[side], dtype, shape, strides, threads, result_strides
        )
        return planned

    def _run(self, side: int, x: Any, out: Any, stream: int | None) -> Any:
        if type(x) is not np.ndarray and (is_tensor(x) or is_tensor(out)):
            from . import _torch

            if _torch.takes_operator(x, out, stream):
                x = _torch.as_planned(x, *self._named_arrays[side])
                transform = self._transforms[side]
                if transform.kept is None:
                    return _torch.stored(_torch.transform(x, transform, self._workers), out)
                if _torch.is_traced(x) or _torch.is_traced(out):
                    return _torch.stored(_torch.pruned_transform(x, transform, self._workers), out)

        source, result = self._arrays[side], self._arrays[1 - side]
        if (
            stream is None
            and _is_ready(x, source)
            and (out is None or (_is_ready(out, result) and out.flags.writeable))
        ):
            plan = self._planned(side, x.strides, None if out is None else out.strides).plan
            out = np.empty(*result) if out is None else out
            if plan is not None:
                plan.run(x, out, False, HOST, 0)
            return out

        place = CallContext(x, stream)
        array = place.take(x)
        check_input(
            array.shape,
            str(array.dtype),
            np.can_cast(array.dtype, source[1], "same_kind"),
            *self._named_arrays[side],
        )
        output = place.empty(*result) if out is None else place.take_output(out, *result)
        array = place.converted(array, source[1])
        self._planned(side, array.strides, output.strides).run(place, array, output, False)
        if out is None:
            return place.give(output)
        place.finish()
        return out


def check_input(shape: Shape, dtype: str, can_cast: bool, planned_shape: Shape, planned_dtype: str) -> None:
    if shape != planned_shape:
        raise ValueError(f"the input has shape {shape}, but the plan is for {planned_shape}")
    if not can_cast:
        raise TypeError(f"the input is {dtype}, but the plan is for {planned_dtype}")


def _is_ready(x: Any, expected: tuple[Shape, DType]) -> bool:
    # NumPy aligns a complex number as it does its parts.
    return type(x) is np.ndarray and (x.shape, x.dtype) == expected and x.flags.aligned
