"""Gives a PyTorch operator its derivatives.

A formula that is registered with an operator serves `backward` alone: torch.func refuses it, and forward mode
passes it by in silence. So calls go through an autograd.Function too, which has the same formula.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import torch
from torch import Tensor

Settings = tuple[Any, ...]
#: From the result's gradient, the inputs, the settings and which gradients are wanted, to those gradients.
Gradients = Callable[[Tensor, Sequence[Any], Settings, Sequence[bool]], Sequence[Tensor | None]]


class TensorMetadata(NamedTuple):
    """All that the gradient of a linear operator needs of an input, whose memory can then be freed."""

    shape: Sequence[int]
    is_complex: bool


@dataclass
class _Opaque:
    """Keeps torch.func from looking for tensors among the settings."""

    settings: Settings


class _Sum(torch.autograd.Function):
    """In a rule for forward mode, an outer forward mode follows a Function but would lose a plain a + b."""

    generate_vmap_rule = True

    @staticmethod
    def forward(a: Tensor, b: Tensor) -> Tensor:
        return a + b

    @staticmethod
    def setup_context(context: Any, inputs: Sequence[Tensor], output: Tensor) -> None:
        pass

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor]:
        return gradient, gradient

    @staticmethod
    def jvp(context: Any, a: Tensor, b: Tensor) -> Tensor:
        return _Sum.apply(a, b)


def differentiable(
    operator: Any, count: int | None, gradients: Gradients, *, is_product: bool = False
) -> Callable[[Sequence[Tensor], Settings], Tensor]:
    """For an operator of `count` tensors and then settings, which is linear or a product of two tensors.

    With no count, its tensors come in one list.
    """

    def remember(context: Any, tensors: Sequence[Tensor], settings: Settings) -> None:
        context.settings = settings
        context.input_metadata = [TensorMetadata(x.shape, x.is_complex()) for x in tensors]
        context.save_for_backward(*(tensors if is_product else ()))

    def gradients_of(context: Any, gradient: Tensor, wanted: Sequence[bool]) -> Sequence[Tensor | None]:
        inputs = context.saved_tensors if is_product else context.input_metadata
        return gradients(gradient, inputs, context.settings, wanted)

    def spread(tensors: Sequence[Any]) -> Sequence[Any]:
        return tensors if count else [list(tensors)]

    def split(arguments: Sequence[Any]) -> tuple[Sequence[Any], Settings]:
        return arguments[:count] if count else arguments[0], tuple(arguments[count or 1 :])

    def registered_backward(context: Any, gradient: Tensor) -> tuple[Any, ...]:
        wanted, others = split(context.needs_input_grad)
        # An empty list of settings is taken for one of tensors.
        nothing: list[Any] = [[] if other == [] else None for other in others]
        return *spread(gradients_of(context, gradient, wanted)), *nothing

    operator.register_autograd(
        registered_backward, setup_context=lambda ctx, inputs, output: remember(ctx, *split(inputs))
    )

    class Quarterwave(torch.autograd.Function):
        generate_vmap_rule = True

        @staticmethod
        def forward(given: _Opaque, *tensors: Tensor) -> Tensor:
            return operator(*spread(tensors), *given.settings)

        @staticmethod
        def setup_context(context: Any, inputs: Sequence[Any], output: Tensor) -> None:
            remember(context, inputs[1:], inputs[0].settings)
            context.save_for_forward(*(inputs[1:] if is_product else ()))

        @staticmethod
        def backward(context: Any, gradient: Tensor) -> tuple[Tensor | None, ...]:
            return None, *gradients_of(context, gradient, context.needs_input_grad[1:])

        @staticmethod
        def jvp(context: Any, _: None, *tangents: Tensor) -> Tensor:
            if not is_product:
                return call(tangents, context.settings)
            a, b = context.saved_tensors
            return _Sum.apply(
                call((tangents[0], b), context.settings), call((a, tangents[1]), context.settings)
            )

    def call(tensors: Sequence[Tensor], settings: Settings) -> Tensor:
        return Quarterwave.apply(_Opaque(settings), *tensors)

    return call


def along(x: Tensor, axis: int, line: Tensor) -> Tensor:
    """A line, shaped to broadcast along one axis of x."""
    return line.reshape(-1, *[1] * (x.ndim - 1 - axis))


def weighted(x: Tensor, axis: int, weight: float, exceptions: Mapping[int, float]) -> Tensor:
    """x times a weight, or times another at some indices of an axis."""
    n = x.shape[axis]
    indices = torch.arange(n, device=x.device)
    weights = torch.full((n,), weight, dtype=x.dtype.to_real(), device=x.device)
    for index, other in exceptions.items():
        weights = weights.masked_fill(indices == index % n, other)
    return x * along(x, axis, weights)


def resized(x: Tensor, axis: int, start: int, length: int) -> Tensor:
    """x placed at `start` on an axis of this length, which cuts it or pads it with zeros."""
    if start == 0 and length == x.shape[axis]:
        return x
    return torch.constant_pad_nd(x, [0, 0] * (x.ndim - 1 - axis) + [start, length - start - x.shape[axis]])
