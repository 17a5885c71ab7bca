"""Runs clang-tidy on C++ and CUDA sources, in parallel: tidy.py BUILD_DIRECTORY FILE...

clang cannot read nvcc's command lines, so those of the .cu files are first rewritten as clang's own.
Files that the build compiles together are checked together, which is several times faster.
"""

import functools
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CLANG_TIDY = str(Path(sys.executable).with_name("clang-tidy"))
CONFIGURATION = Path(__file__).resolve().parents[2] / ".clang-tidy"
CUDA_SHIM = Path(__file__).resolve().with_name("cuda_shim")


@functools.cache
def toolkit_flags(nvcc: str) -> list[str]:
    """Where the toolkit and its headers are, which nvcc knows without being told."""
    steps = subprocess.run([nvcc, "--dryrun", "-E", "-x", "cu", os.devnull], capture_output=True, text=True)
    settings = dict(re.findall(r"^#\$ (\w+)=(.*)$", steps.stderr, re.MULTILINE))
    includes = shlex.split(settings.get("INCLUDES", "") + " " + settings.get("SYSTEM_INCLUDES", ""))
    flags = [f"-isystem{word.removeprefix('-I')}" for word in includes if word != "-isystem"]
    return [*flags, f"--cuda-path={settings['TOP']}"] if "TOP" in settings else flags


def clang_arguments(entry: dict[str, str]) -> list[str]:
    words = shlex.split(entry["command"])
    if not entry["file"].endswith(".cu"):
        return words
    arguments = ["clang++", "-x", "cuda", "--cuda-host-only", "-nocudalib", f"-idirafter{CUDA_SHIM}"]
    arguments += toolkit_flags(words[0])
    while words:
        word = words.pop(0)
        if word == "--options-file":
            words[:1] = shlex.split(Path(entry["directory"], words[0]).read_text())
        elif word == "-isystem":
            arguments += [word, words.pop(0)]
        elif word.startswith(("-D", "-I", "-isystem", "-std=")):
            arguments.append(word.replace("-isystem=", "-isystem"))
    return [*arguments, "-c", entry["file"]]


def units_for(files: list[str], compiled: list[str]) -> list[str]:
    """The translation units that hold these files."""
    owners = {
        str(Path(member).resolve()): unit
        for unit in compiled
        if "/Unity/" in unit
        for member in re.findall(r'#include "(.*)"', Path(unit).read_text())
    }
    paths = [str(Path(file).resolve()) for file in files]
    return list(dict.fromkeys(owners.get(path, path) for path in paths))


def check(database: str, file: str) -> bool:
    # Compiler warnings are the build's business; -w also keeps clang quiet about GCC's own flags.
    command = [
        CLANG_TIDY,
        "--quiet",
        f"--config-file={CONFIGURATION}",
        "-p",
        database,
        "--extra-arg=-w",
        file,
    ]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode != 0:
        print(f"{file}:\n{result.stdout}", flush=True)
    return result.returncode == 0


def main() -> int:
    build, *files = sys.argv[1:]
    entries = {entry["file"]: entry for entry in json.loads(Path(build, "compile_commands.json").read_text())}
    files = units_for(files, list(entries))
    if "QW_HAVE_CUDA:INTERNAL=ON" not in Path(build, "CMakeCache.txt").read_text():
        print("clang-tidy: no CUDA toolkit, so only the files of the CPU build are checked")
        files = [file for file in files if file in entries]
    commands = [
        {"directory": entry["directory"], "file": file, "arguments": clang_arguments(entry)}
        for file, entry in entries.items()
    ]
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(commands))
        clean = list(pool.map(lambda file: check(database, file), files))
    print(f"clang-tidy: {sum(clean)} of {len(files)} translation units are clean")
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
