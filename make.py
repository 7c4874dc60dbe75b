"""Set Marram up from this folder and run one job. It needs only Python 3.11 or later.

python make.py example     review the fleet-review example, simulate stern-tube and write reports
python make.py test        run the tests
python make.py lint        run ruff, mypy and the import check
python make.py installs    try every example from a wheel and from a git URL, with each extra
python make.py benchmark   run the benchmarks, or those named, such as: benchmark simulation
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

HOME = Path(__file__).resolve().parent
BIN = "Scripts" if os.name == "nt" else "bin"
DEVELOPING = ("--editable", ".[web,cluster,pandas]", "--group", "dev")


def run(*command: object, cwd: Path = HOME) -> None:
    if code := subprocess.run([str(word) for word in command], cwd=cwd, check=False).returncode:
        sys.exit(code)


def environment(folder: Path, *wanted: object) -> Path:
    """Make a virtual environment if need be, install into it, and return its Python."""
    python = folder / BIN / "python"
    if not (folder / "pyvenv.cfg").exists():
        print(f"Setting up {folder.name}. This takes a minute or two.", flush=True)
        venv.create(folder, with_pip=True)
    install = (python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    run(*install, "pip>=25.1")  # for --group
    run(*install, *wanted)
    return python


def example() -> None:
    marram = (environment(HOME / ".venv", "--editable", "."), "-m", "marram")
    for name, command, *files in (
        ("fleet-review", "review", "jobs.csv", "history.csv"),
        ("stern-tube", "run", "study.yaml"),
    ):
        if not (HOME / name / files[0]).exists():  # it may have been edited since
            run(*marram, "example", name)
        inputs = (Path(name, file) for file in files)
        run(*marram, command, *inputs, "--report", Path(name, "report.html"))


def test(*options: str) -> None:
    python = environment(HOME / ".venv", *DEVELOPING)
    # Once here, or else each test process would compile it.
    run(python, "-c", "from marram.simulation.program import compile_kernel; compile_kernel()")
    run(
        python,
        "-m",
        "pytest",
        "--numprocesses=auto",
        "--maxprocesses=4",
        "--dist=loadfile",
        *options,
    )


def lint() -> None:
    tools = environment(HOME / ".venv", *DEVELOPING).parent
    run(tools / "ruff", "check")
    run(tools / "ruff", "format", "--check")
    run(tools / "mypy")
    run(tools / "lint-imports")


def installs() -> None:
    run(environment(HOME / ".venv", *DEVELOPING), HOME / "tests" / "installs.py")


def benchmark(*names: str) -> None:
    python = environment(HOME / ".venv-benchmark", "--editable", ".", "--group", "benchmark")
    scripts = {path.stem: path for path in sorted(HOME.glob("benchmarks/[!_]*.py"))}
    if unknown := set(names) - set(scripts):
        sys.exit(f"There is no benchmark {unknown.pop()}. Use one of: {', '.join(scripts)}.")
    for name in names or scripts:
        print(f"\n## {name}\n", flush=True)
        run(python, scripts[name])


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (example, test, lint, installs, benchmark)}
    if sys.version_info < (3, 11) or len(sys.argv) < 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    jobs[sys.argv[1]](*sys.argv[2:])
