"""The library as a part of a user's build. One compilation serves every way of linking it."""

from tests.package.steps import check_consumer, check_pkg_config, needed_by, repository_at, run

# The user's only flag. Each further instruction set would take a minute to compile.
FLAG = "-DQW_FEW_TARGETS"


def test_fetched_added_static_and_with_no_cuda(tmp_path):
    project = tmp_path / "consumer"
    build = check_consumer(
        project,
        f"-DGIT_URL={repository_at(tmp_path / 'repository')}",
        "-DBUILD_SHARED_LIBS=ON",
        f"-DCMAKE_CXX_FLAGS={FLAG}",
    )
    assert "Total Tests: 0" in run("ctest", "--show-only", cwd=build)
    settings = (build / "CMakeCache.txt").read_text().splitlines()
    assert {"CMAKE_BUILD_TYPE:STRING=", f"CMAKE_CXX_FLAGS:STRING={FLAG}"} <= set(settings)
    own = next(
        line
        for line in run("ninja", "-t", "commands", "cxx_app", cwd=build).splitlines()
        if "-c " in line and "quick_start" in line
    )
    assert [word for word in own.split() if word.startswith(("-W", "-O", "-f", "-D", "-m"))] == [FLAG]

    check_consumer(
        project, f"-DSUBDIRECTORY={build}/_deps/quarterwave-src", "-DBUILD_SHARED_LIBS=OFF", "-DQW_INSTALL=ON"
    )
    prefix = tmp_path / "static"
    run("cmake", "--install", build, "--prefix", prefix)
    assert not list(prefix.rglob("*.so"))
    check_consumer(tmp_path / "static-consumer", f"-DCMAKE_PREFIX_PATH={prefix}")
    check_pkg_config(prefix, tmp_path)

    # As the release preset links it.
    run("cmake", "-DBUILD_SHARED_LIBS=ON", "-DCMAKE_CUDA_RUNTIME_LIBRARY=Static", build)
    run("cmake", "--build", build, "--target", "cxx_app")
    assert "libcuda" not in run("ldd", build / "cxx_app")
    assert "libquarterwave" in needed_by(build / "cxx_app")
    run(build / "cxx_app")
