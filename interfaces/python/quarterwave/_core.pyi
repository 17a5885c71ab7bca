from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

_Address = int | NDArray[Any]

version: str

_PoissonAxis = tuple[int, float, int, int, int, Sequence[float], Sequence[Sequence[float]]]

class CudaError(RuntimeError): ...

class Transform:
    def __init__(
        self,
        is_double: bool,
        is_complex: tuple[bool, bool],
        axes: Sequence[Sequence[int]],
        batch: Sequence[tuple[int, int, int]],
        sign: int,
        scale: float,
        orthogonalize: bool,
        threads: int,
        /,
    ) -> None: ...
    def run(
        self, source: _Address, result: _Address, may_overwrite: bool, device: int, stream: int, /
    ) -> None: ...
    def table_bytes(self) -> int: ...

class Completion:
    def __init__(
        self,
        is_double: bool,
        axes: Sequence[tuple[int, int]],
        batch: Sequence[tuple[int, int]],
        threads: int,
        /,
    ) -> None: ...
    def run(self, spectrum: _Address, device: int, stream: int, /) -> None: ...

class Poisson:
    def __init__(
        self,
        is_double: bool,
        shape: Sequence[int],
        axes: Sequence[_PoissonAxis],
        shift: float,
        spectral: bool,
        source_strides: Sequence[int],
        solution_strides: Sequence[int],
        device: int,
        threads: int,
        /,
    ) -> None: ...
    def run(
        self,
        source: _Address,
        solution: _Address,
        walls: Sequence[tuple[int, bool, _Address]],
        shift: float,
        stream: int,
        /,
    ) -> None: ...
    def table_bytes(self) -> int: ...

class Convolution:
    def __init__(
        self,
        is_double: bool,
        is_complex: bool,
        signal_shape: Sequence[int],
        kernel_shape: Sequence[int],
        mode: int,
        correlate: bool,
        axes: Sequence[int],
        signal_strides: Sequence[int],
        kernel_strides: Sequence[int],
        device: int,
        threads: int,
        /,
    ) -> None: ...
    def run(
        self,
        signal: _Address,
        kernel: _Address,
        spectrum: _Address,
        result: _Address,
        stream: int,
        /,
    ) -> None: ...
    def result_shape(self) -> list[int]: ...
    def spectrum_size(self) -> int: ...
    def table_bytes(self) -> int: ...

def check_poisson(
    is_double: bool, shape: Sequence[int], axes: Sequence[_PoissonAxis], shift: float, spectral: bool, /
) -> None: ...
def convolve_exact(
    first: _Address,
    first_length: int,
    second: _Address,
    second_length: int,
    result: _Address,
    device: int,
    stream: int,
    threads: int,
    /,
) -> None: ...
def table_budget() -> int: ...
def default_threads() -> int: ...
def cpu_target() -> str: ...
def next_fast_length(length: int, real: bool, /) -> int: ...
def open_capsule(capsule: object, /) -> tuple[object, int, list[int], list[int], int, int, bool]: ...
def new_device_array(
    shape: Sequence[int], nbytes: int, code: int, bits: int, device: int, /
) -> tuple[Any, int]: ...
def synchronize(device: int, stream: int, /) -> None: ...
