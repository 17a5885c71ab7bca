"""pip builds the package from a git URL, and it works with nothing of the checkout or of CUDA."""

import sys

from tests.package.steps import EXAMPLES, needed_by, repository_at, run


def test_pip_installs_it(tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    url = "git+" + repository_at(tmp_path / "repository")
    # The other instruction sets take minutes, and the main build compiles them with the same flags.
    run(python, "-m", "pip", "install", url, "scipy", CXXFLAGS="-DHWY_COMPILE_ONLY_STATIC")
    (module,) = tmp_path.glob("venv/lib/*/site-packages/quarterwave/_core*.so")
    assert "libcuda" not in needed_by(module)
    assert {"py.typed", "_core.pyi"} <= {path.name for path in module.parent.iterdir()}
    assert "correct" in run(python, "-I", EXAMPLES / "arrays.py", cwd=tmp_path)
