"""Runs the program as a script would. Each check starts in an empty folder of its own."""

import os
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

PROGRAM = os.path.abspath(os.environ.get("LINELIGHT", "linelight"))
CHECKS: list[Callable[[], None]] = []


class Unavailable(Exception):
    """The machine lacks something that a check needs, named as tests/lacks does."""


def check(function: Callable[[], None]) -> Callable[[], None]:
    CHECKS.append(function)
    return function


def run(*words: str, status: int = 0, **options: Any) -> "subprocess.CompletedProcess[bytes]":
    options.setdefault("stdout", subprocess.PIPE)
    options.setdefault("stderr", subprocess.PIPE)
    result = subprocess.run([PROGRAM, *words], **options)
    assert result.returncode == status, (words, result.returncode, result.stderr)
    return result


def refused(status: int, cause: str, *words: str, **options: Any) -> None:
    """The command fails, names the cause, and leaves every file as it was."""
    before = snapshot()
    result = run(*words, status=status, **options)
    assert cause in result.stderr.decode(), (words, result.stderr)
    assert not result.stdout and snapshot() == before, words


def snapshot() -> dict[Path, bytes]:
    return {path: path.read_bytes() if path.is_file() else b"" for path in Path().rglob("*")}


def sample(name: str = "lanes", lines: int = 60) -> str:
    run("sample", name, "-o", f"{name}.csv", f"lines={lines}", "points=20")
    return f"{name}.csv"


def tool(*words: str) -> str:
    """The output of another program, which must not complain."""
    result = subprocess.run(words, capture_output=True, text=True)
    assert result.returncode == 0 and not result.stderr, (words, result.stderr)
    return result.stdout


def main() -> None:
    failed = False
    for function in CHECKS:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            try:
                function()
                print("ok", function.__name__, flush=True)
            except Unavailable as reason:
                print("ok", function.__name__, "# SKIP lacks", reason, flush=True)
            except Exception:
                traceback.print_exc()
                print("not ok", function.__name__, flush=True)
                failed = True
    sys.exit(failed)
