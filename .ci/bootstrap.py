"""Set up .venv if needed, then open the app or run the tests. Needs only Python 3.11 or newer.

python .ci/bootstrap.py serve [options of noisysub serve]
python .ci/bootstrap.py test [options of pytest]
"""

# Lets an older Python get as far as being told that it is too old.
from __future__ import annotations

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
PROGRAMS = VENV / ("Scripts" if WINDOWS else "bin")
PYTHON = PROGRAMS / ("python.exe" if WINDOWS else "python")
NOISYSUB = PROGRAMS / ("noisysub.exe" if WINDOWS else "noisysub")
STAMP = VENV / "noisysub-installed.txt"
OLDEST_PYTHON = (3, 11)


def run_step(command: list[str | Path], failure: str) -> None:
    if subprocess.run(command, cwd=ROOT).returncode != 0:
        sys.exit(failure)


def requirements_digest() -> str:
    # The path counts too: an editable install stops working when its checkout moves.
    parts = [
        os.fsencode(ROOT),
        *((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")),
    ]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


def create_environment() -> None:
    no_venv = f"Could not set up {VENV}. On Debian or Ubuntu, install the package python3-venv and try again."
    if not PYTHON.exists():
        print(f"Creating {VENV}", flush=True)
        run_step([sys.executable, "-m", "venv", VENV], no_venv)
    # An interrupted first run leaves an environment without pip, and so does uv.
    if subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode != 0:
        run_step([PYTHON, "-m", "ensurepip"], no_venv)


def install(*, dev: bool) -> None:
    """Install the project, unless the stamp says that these requirements are already met."""
    digest = requirements_digest()
    target = ".[dev]" if dev else "."
    installed = STAMP.read_text() if STAMP.exists() and PYTHON.exists() and NOISYSUB.exists() else ""
    if installed in (f"{digest} {target}", f"{digest} .[dev]"):
        return
    create_environment()
    STAMP.unlink(missing_ok=True)
    print("Installing NoisySub and what it needs. The first time, this takes a minute or two.", flush=True)
    run_step(
        [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target],
        "The installation failed: see pip's message above. Run the same command to try again.",
    )
    STAMP.write_text(f"{digest} {target}")


def hand_over(command: list[str | Path]) -> int:
    """Run the command in this process's place, so that it gets the signals and sets the exit status."""
    os.environ["PATH"] = os.pathsep.join([str(PROGRAMS), *os.get_exec_path()])
    if not WINDOWS:
        os.execv(command[0], tuple(command))
    # Windows has no true exec. Ctrl+C reaches the child too, which is left to stop in its own time.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(command).returncode


def serve(options: list[str]) -> int:
    install(dev=False)
    return hand_over([NOISYSUB, "serve", "--open", *options])


def test(options: list[str]) -> int:
    install(dev=True)
    os.chdir(ROOT)
    subprocess.run([PYTHON, "-m", "tests.browser.chromium"])
    # The debugger needs a single process. A later -n among the options overrides this one.
    parallel = [] if {"--pdb", "--trace"} & set(options) else ["-n", "2", "--dist", "loadfile"]
    return hand_over([PYTHON, "-m", "pytest", *parallel, *options])


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"NoisySub needs Python 3.11 or newer, and this is Python {sys.version.split()[0]}.")
    commands = {"serve": serve, "test": test}
    if not arguments or arguments[0] not in commands:
        print(__doc__, end="")
        return 0 if arguments in (["-h"], ["--help"]) else 2
    try:
        return commands[arguments[0]](arguments[1:])
    except KeyboardInterrupt:
        return 128 + signal.SIGINT


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
