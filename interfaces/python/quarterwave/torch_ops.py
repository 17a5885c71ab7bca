"""Importing this registers torch.ops.quarterwave, as the first tensor that needs an operator does."""

from . import _torch_poisson, _torch_transforms  # noqa: F401
