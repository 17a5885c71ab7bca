"""A plan that the caller keeps."""

import functools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import HOST, DType, Place, Shape, floating, row_major
from ._dispatch import Integers, checked_axes, integers
from ._recipes import Line, Recipe, Transform, inverse_of, make_recipe, result_of, thread_count

_REAL_KINDS = {"packed": "real_to_packed", "halfcomplex": "real_to_halfcomplex"}
_KINDS = ("dft", "dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4", "hartley", *_REAL_KINDS)


def _lines(shape: Shape, dtype: DType, kinds: Sequence[str], axes: Shape) -> tuple[Line, ...]:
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
        lines.append(Line(axis, "real_to_half" if i == halved else _REAL_KINDS.get(kind, kind), shape[axis]))
    return tuple(lines)


class Plan:
    """A transform and its inverse, for signals of one shape and type, with any kind on each axis.

    `kind` is "dft", "dct1" to "dct4", "dst1" to "dst4", "hartley", "halfcomplex" or "packed", or one of
    those for each of `axes`. The last "dft" axis of a real signal is halved, as by `rfftn`.
    """

    def __init__(
        self,
        shape: int | Iterable[int],
        dtype: DTypeLike = np.complex128,
        kind: str | Sequence[str] = "dft",
        axes: Integers = None,
        norm: str | None = None,
        workers: int | None = None,
    ) -> None:
        self.shape: Shape = integers(shape, "shape") or ()
        self.dtype: DType = np.dtype(dtype)
        if floating(self.dtype) != self.dtype:
            raise TypeError(f"a plan is for float32, float64, complex64 or complex128, got {self.dtype}")
        if min(self.shape, default=0) < 0:
            raise ValueError(f"a length cannot be negative, got shape {self.shape}")
        given = integers(axes, "axes")
        positions = checked_axes(tuple(range(len(self.shape))) if given is None else given, len(self.shape))
        lines = _lines(
            self.shape, self.dtype, [kind] * len(positions) if isinstance(kind, str) else kind, positions
        )
        forward = Transform(lines, True, -1, norm, norm == "ortho")
        inverse = forward._replace(
            lines=tuple(line._replace(operation=inverse_of(line.operation)) for line in lines),
            forward=False,
            sign=1,
        )
        self.spectrum_shape, self.spectrum_dtype = result_of(forward, self.dtype, self.shape)
        self._arrays = sides = ((self.shape, self.dtype), (self.spectrum_shape, self.spectrum_dtype))
        threads = thread_count(workers)

        @functools.lru_cache(8)
        def recipe(side: int, strides: Shape, result_strides: Shape | None) -> Recipe:
            return make_recipe(
                (forward, inverse)[side], sides[side][1], sides[side][0], strides, threads, result_strides
            )

        self._recipe = recipe
        recipe(0, row_major(self.shape, self.dtype.itemsize), None)

    def forward(self, signal: Any, out: Any = None, *, stream: int | None = None) -> Any:
        """`out` may overlap the input in any way. `stream` is the handle of a CUDA stream."""
        return self._run(0, signal, out, stream)

    def inverse(self, spectrum: Any, out: Any = None, *, stream: int | None = None) -> Any:
        return self._run(1, spectrum, out, stream)

    def _run(self, side: int, x: Any, out: Any, stream: int | None) -> Any:
        source, result = self._arrays[side], self._arrays[1 - side]
        if _is_ready(x, source) and (out is None or (_is_ready(out, result) and out.flags.writeable)):
            plan = self._recipe(side, x.strides, None if out is None else out.strides).plan
            out = np.empty(*result) if out is None else out
            if plan is not None:
                plan.run(x, out, False, HOST, 0)
            return out

        place = Place(x, stream)
        array = place.take(x)
        if array.shape != source[0]:
            raise ValueError(f"the input has shape {array.shape}, but the plan is for {source[0]}")
        if not np.can_cast(array.dtype, source[1], "same_kind"):
            raise TypeError(f"the input is {array.dtype}, but the plan is for {source[1]}")
        array = place.converted(array, source[1])
        if out is not None and not hasattr(out, "__dlpack__"):
            raise TypeError(f"out must be an array, got {type(out).__name__}")
        output = place.empty(*result) if out is None else place.take(out)
        if (output.shape, output.dtype) != result:
            raise ValueError(
                f"out must be {result[1]} of shape {result[0]}, got {output.dtype} of shape {output.shape}"
            )
        if isinstance(output.address, np.ndarray) and not (
            output.address.flags.writeable and _is_ready(output.address, result)
        ):
            raise ValueError("out must be writable and aligned")
        plan = self._recipe(side, array.strides, output.strides).plan
        if plan is not None:
            plan.run(array.address, output.address, False, place.device, place.stream)
        if out is None:
            return place.give(output)
        place.finish()
        return out


def _is_ready(x: Any, expected: tuple[Shape, DType]) -> bool:
    # NumPy aligns a complex number as it does its parts.
    return type(x) is np.ndarray and (x.shape, x.dtype) == expected and x.flags.aligned
