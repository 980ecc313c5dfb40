#!/usr/bin/python3 -B
"""What one run of the program leaves beside a database must not shut out the next writer."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from harness import PROGRAM, Unavailable, check, main, run

NOBODY = 65534
SERVE = ["serve", "--listen", "127.0.0.1:0", "--db", "a.db"]


def serve_briefly(*flags: str, program: str = PROGRAM, **options: Any) -> tuple[int, str]:
    """Stops the daemon as soon as it listens. Gives its exit status and its messages."""
    with subprocess.Popen([program, *SERVE, *flags], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True, **options) as daemon:
        assert daemon.stdout
        if daemon.stdout.readline():
            daemon.terminate()
        messages = daemon.communicate()[1]
        return daemon.returncode, messages


def unprivileged() -> dict[str, Any]:
    """Options for serve_briefly under which permissions bind, as they do not for root."""
    if os.geteuid() != 0:
        return {}
    os.chmod(".", 0o777)
    options = {"program": shutil.copy(PROGRAM, "./program"), "user": NOBODY}
    try:
        subprocess.run(["ls", os.getcwd()], user=NOBODY, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        raise Unavailable("permissions") from None
    return options


def beside() -> list[str]:
    return sorted(path.name for path in Path().glob("a.db*"))


@check
def a_backup_of_a_stopped_database_leaves_nothing() -> None:
    assert serve_briefly()[0] == 0
    run("backup", "--db", "a.db", "copy.db")
    assert beside() == ["a.db"] and Path("copy.db").stat().st_size, beside()


@check
def a_replica_leaves_no_file_that_the_owner_cannot_write() -> None:
    assert serve_briefly()[0] == 0
    assert serve_briefly("--read-only", **unprivileged())[0] == 0
    assert {os.stat(name).st_uid for name in beside()} == {os.geteuid()}, beside()


@check
def a_writer_that_cannot_write_does_not_start() -> None:
    options = unprivileged()
    for name in ["a.db-wal", "a.db-shm"]:
        assert serve_briefly(**options)[0] == 0
        Path(name).touch(0o444)
        status, messages = serve_briefly(**options)
        assert status == 1 and name in messages, (status, messages)
        Path(name).unlink()


main()
