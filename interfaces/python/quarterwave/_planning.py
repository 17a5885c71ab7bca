"""From a transform and the layout of its arrays to a compiled plan."""

import math
from typing import NamedTuple

from . import _core
from ._arrays import Array, CallContext, DType, Shape, complex_of, real_of, row_major

#: As the compiled module numbers them.
_OPERATIONS = (
    *("dft", "real_to_half", "half_to_real", "real_to_packed", "packed_to_real"),
    *("dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4"),
    *("real_to_halfcomplex", "halfcomplex_to_real", "hartley"),
)


class ShortAxisError(ValueError, RuntimeError):
    """DCT-I of one point, for which SciPy raises a RuntimeError."""


class AxisTransform(NamedTuple):
    """The transform along one axis. An input of another length is cut, or padded with zeros."""

    axis: int
    operation: str
    length: int


class Transform(NamedTuple):
    lines: tuple[AxisTransform, ...]
    forward: bool  # which says whether a norm scales it
    sign: int
    norm: str | None
    orthogonalize: bool
    #: Only in a plan with padded or truncated axes: how much of each line's result is stored. On the
    #: spectrum's side, a short "dft" axis then holds the frequencies of `fftfreq`.
    kept: Shape | None = None


class PlannedTransform(NamedTuple):
    """There is no plan if the result is empty, or if it is zero because the input is empty.

    The whole spectrum of real data is its half, which the plan gives, and then a completion.
    """

    plan: _core.Transform | None
    shape: Shape
    dtype: DType
    can_be_in_place: bool
    completion: _core.Completion | None

    def table_bytes(self) -> int:
        return 0 if self.plan is None else self.plan.table_bytes()

    def run(self, place: CallContext, source: Array, result: Array, may_overwrite: bool) -> None:
        if self.plan is not None:
            self.plan.run(source.address, result.address, may_overwrite, place.device, place.stream)
        if self.completion is not None:
            self.completion.run(result.address, place.device, place.stream)


def inverse_of(operation: str) -> str:
    if "_to_" in operation:
        return "_to_".join(reversed(operation.split("_to_")))
    return operation.translate({ord("2"): "3", ord("3"): "2"})


def check_norm(norm: str | None) -> None:
    if norm not in (None, "backward", "ortho", "forward"):
        raise ValueError(f'Invalid norm value {norm!r}, should be "backward", "ortho" or "forward"')


def _scale(transform: Transform) -> float:
    period = 1
    for _, operation, n in transform.lines:
        period *= (
            n if operation[:3] not in ("dct", "dst") else 2 * (n + {"dct1": -1, "dst1": 1}.get(operation, 0))
        )
    if transform.norm == "ortho":
        return math.sqrt(1 / period)
    check_norm(transform.norm)
    return 1 / period if (transform.norm == "forward") == transform.forward else 1.0


def result_shape(lines: tuple[AxisTransform, ...], shape: Shape) -> Shape:
    lengths = list(shape)
    for axis, operation, n in lines:
        if operation == "dct1" and n < 2:
            raise ShortAxisError(f"axis {axis}: dct1 needs at least 2 points, got {n}")
        lengths[axis] = n // 2 + 1 if operation == "real_to_half" else n
    return tuple(lengths)


def has_complex_result(lines: tuple[AxisTransform, ...], is_complex: bool) -> bool:
    operations = {line.operation for line in lines}
    return "half_to_real" not in operations and (is_complex or bool(operations & {"dft", "real_to_half"}))


def result_of(transform: Transform, dtype: DType, shape: Shape) -> tuple[Shape, DType]:
    is_complex = has_complex_result(transform.lines, dtype.kind == "c")
    lengths = list(result_shape(transform.lines, shape))
    for line, count in zip(transform.lines, transform.kept or (), strict=False):
        lengths[line.axis] = count
    return tuple(lengths), complex_of(dtype) if is_complex else real_of(dtype)


def _window(stored: int, whole: int, two_sided: bool) -> tuple[int, int]:
    """The start and count of the part of a line that an array holds, as the compiled module takes them."""
    if stored >= whole:
        return 0, -1
    return -(stored // 2) if two_sided else 0, stored


def plan_transform(
    transform: Transform,
    dtype: DType,
    shape: Shape,
    strides: Shape,
    threads: int,
    result_strides: Shape | None = None,
) -> PlannedTransform:
    lengths, result_dtype = result_of(transform, dtype, shape)
    if math.prod(max(n, 1) for n in lengths) * result_dtype.itemsize >= 2**62:
        raise ValueError(f"a result of shape {lengths} is too big")
    scale = _scale(transform)
    size = real_of(dtype).itemsize
    result_strides = result_strides or row_major(lengths, result_dtype.itemsize)
    can_be_in_place = (shape, strides, dtype) == (lengths, result_strides, result_dtype)
    if 0 in shape:
        return PlannedTransform(None, lengths, result_dtype, can_be_in_place, None)

    lines = transform.lines
    is_completed = dtype.kind == "f" and all(line.operation == "dft" for line in lines)
    if is_completed:
        *others, innermost = sorted(lines, key=lambda line: (line.length > 1, line.axis))
        lines = (*others, innermost._replace(operation="real_to_half"))
    dimensions = {
        axis: (n, a // size, b // size)
        for axis, (n, a, b) in enumerate(zip(shape, strides, result_strides, strict=True))
    }
    axes = []
    for axis, operation, n in lines:
        stored, source_stride, result_stride = dimensions.pop(axis)
        two_sided = transform.kept is not None and operation == "dft"
        read = _window(
            stored, n // 2 + 1 if operation == "half_to_real" else n, two_sided and not transform.forward
        )
        written = _window(
            lengths[axis], n // 2 + 1 if operation == "real_to_half" else n, two_sided and transform.forward
        )
        axes.append((_OPERATIONS.index(operation), n, source_stride, result_stride, *read, *written))
    batch = [dimension for dimension in dimensions.values() if dimension[0] > 1]
    is_complex = (dtype.kind == "c", result_dtype.kind == "c")
    plan = _core.Transform(
        size == 8, is_complex, axes, batch, transform.sign, scale, transform.orthogonalize, threads
    )
    completion = None
    if is_completed:
        completion = _core.Completion(
            size == 8, [(n, step) for _, n, _, step, *_ in axes], [(n, step) for n, _, step in batch], threads
        )
    return PlannedTransform(plan, lengths, result_dtype, can_be_in_place, completion)
