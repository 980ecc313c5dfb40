#!/usr/bin/python3 -B
"""Help, exit codes, pipes, terminals, signals, and files that appear whole or not at all."""

import gzip
import os
import pty
import re
import resource
import signal
import subprocess
import time
from pathlib import Path

from harness import PROGRAM, Unavailable, check, main, refused, run, sample, snapshot, tool

COMMANDS = ["serve", "render", "rank", "export", "evaluate", "sample", "backup"]
SMALL = "grid=200x160"


@check
def help_and_the_man_page_cover_every_command_option_and_parameter() -> None:
    assert re.fullmatch(rb"linelight \d+\.\d+\.\d+\n", run("--version").stdout)
    page = str(Path(PROGRAM).with_name("linelight.1"))
    manual = tool("groff", "-man", "-k", "-ww", "-Tutf8", "-P-cbou", page)
    overview = run("--help").stdout.decode()
    for command in COMMANDS:
        text = run(command, "--help").stdout.decode()
        assert text == run("help", command).stdout.decode()
        assert f"\n  {command} " in overview and f"linelight {command} " in manual
        assert max(map(len, text.splitlines())) <= 80, command
        for name in re.findall(r"^  (?:-\w, | {4})?(--[\w-]+|[\w.]+(?=  ))", text, re.MULTILINE):
            assert re.search(rf"^ {{7}}(-\w, )?{re.escape(name)}\s", manual, re.MULTILINE), name
    assert b"\n  zooms " in run("export", "-h").stdout
    assert b"\n  zooms " not in run("render", "-h").stdout


@check
def wrong_usage_exits_with_2_and_says_what_is_wrong() -> None:
    lanes = sample()
    for cause, line in [
        ("Usage", ""),
        ('no command "draw"', "draw"),
        ("Name the file", "render -o a.png mu=1"),
        ("-o PATH is missing", f"render {lanes}"),
        ("-o needs a value", f"render {lanes} -o"),
        ("given twice", f"render {lanes} -o a.png -o b.png"),
        ("no option --db", f"render {lanes} --db x -o a.png"),
        ("no option -o", "backup -o a.db"),
        ("--threads must be", f"render {lanes} -o a.png --threads 2x"),
        ("--type must be", f"render {lanes} -o a.png --type gif"),
        ("not .JPG", f"render {lanes} -o a.JPG"),
        ("name=value", f"render {lanes} {lanes} -o a.png"),
        ("sigma", f"render {lanes} -o a.png sigam=1"),
        ("mu must be", f"render {lanes} -o a.png mu=2"),
        ("bbox", f"render {lanes} -o a.png bbox=0,nan,1,1"),
        ("add figure=true", f"render {lanes} -o a.png title=T"),
        ("always figures", f"render {lanes} -o a.svg figure=false"),
        ("title must be at most", f"render {lanes} -o a.svg {SMALL} title=" + "x" * 501),
        ("is the input file", f"rank {lanes} -o ./{lanes}"),
        ("must be a file", f"export {lanes} -o -"),
        ("imin=image", f"export {lanes} -o a.mbtiles imin=image"),
        ("zooms", f"export {lanes} -o a.mbtiles zooms=5-2"),
        ("tries every kind", f"evaluate {lanes} -o out shading=rgb"),
        ("lanes", "sample roads -o a.csv"),
        ("only to the sample fleet", "sample lanes to=now"),
        ("from must be", "sample fleet from=soon"),
        ("at most two", "sample fleet from=now-1m to=now points=5"),
        ("must span", "sample fleet from=now to=now-1m"),
        ("must span", "sample fleet from=now-30d to=now"),
        ("between 1970", "sample fleet to=1970-01-01T00:01:00Z"),
        ("one word too many", "backup a.db b.db"),
    ]:
        refused(2, cause, *line.split())


@check
def a_failure_exits_with_1_and_keeps_the_old_output() -> None:
    lanes = sample()
    Path("old").write_text("precious")
    Path("cut.gz").write_bytes(gzip.compress(Path(lanes).read_bytes())[:-20])
    for command in ["render", "rank", "export"]:
        refused(1, "Cannot read absent.csv: No such file", command, "absent.csv", "-o", "old")
        refused(1, "gzip", command, "cut.gz", "-o", "old")
        refused(1, "Cannot write no/out: No such file", command, "absent.csv", "-o", "no/out")
    refused(1, "Is a directory", "render", ".", "-o", "old")
    refused(1, "Is a directory", "render", lanes, "-o", ".")
    refused(1, "gzip", "evaluate", "cut.gz", "-o", "folder")
    refused(1, "Not a directory", "evaluate", lanes, "-o", "old")
    refused(1, "absent.db", "backup", "copy.db", env={**os.environ, "LINELIGHT_DB": "absent.db"})


@check
def a_write_that_fails_is_reported_and_leaves_no_half_file() -> None:
    def limit_files() -> None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    lanes = sample()
    Path("old").write_text("precious")
    lines = [["render", lanes, SMALL], ["rank", lanes, SMALL], ["sample", "lanes"]]
    for words in lines:
        refused(1, "Cannot write old: File too large", *words, "-o", "old", preexec_fn=limit_files)
    refused(1, "linelight export: ", "export", lanes, SMALL, "-o", "old", preexec_fn=limit_files)
    refused(1, "File too large", "evaluate", lanes, SMALL, "-o", "new", preexec_fn=limit_files)
    with open("/dev/full", "wb") as full:
        for words in [line + ["-o", "-"] for line in lines] + [["--version"], ["rank", "--help"]]:
            refused(1, "Cannot write standard output: No space left", *words, stdout=full)


@check
def ranges_of_the_fleet_join_up() -> None:
    def rows(*words: str) -> list[bytes]:
        return sorted(run("sample", "fleet", "lines=7", *words).stdout.splitlines()[1:])

    start, end = "from=2025-03-01T12:00:00Z", "to=2025-03-01T12:09:58Z"
    whole = rows(start, end)
    assert len(whole) == 7 * 300 and whole == rows(start) == rows(end)
    assert whole == sorted(rows(start, "to=1740830501") + rows("from=1740830501", end))
    assert set(rows(end, "points=2")) < set(whole)
    assert whole != rows(start, "seed=2")
    assert len(rows("from=now-1m", "to=now")) in (7 * 30, 7 * 31)


@check
def pipes_odd_names_and_threads_change_nothing() -> None:
    lanes = sample()
    data = Path(lanes).read_bytes()
    assert data == run("sample", "lanes", "lines=60", "points=20").stdout
    assert data != run("sample", "lanes", "lines=60", "points=20", "seed=2").stdout
    assert data.count(b"\n") == 1 + 60 * 20
    result = run("render", lanes, "-o", "a.png", SMALL)
    assert not result.stdout and not result.stderr
    picture = Path("a.png").read_bytes()
    assert picture == run("render", "-", "-o", "-", SMALL, input=gzip.compress(data)).stdout
    assert picture == run("render", SMALL, "--threads=3", "--output", "-", lanes).stdout
    for name in ["year=2020.csv", "-dash.csv"]:
        Path(name).write_bytes(data)
        assert picture == run("render", "-o-", "--threads", "1", "--", name, SMALL).stdout
    assert b"<svg" in run("render", lanes, "-o", "-", "--type", "svg", SMALL).stdout


@check
def an_output_keeps_its_mode_its_link_and_its_kind() -> None:
    words = ["sample", "lanes", "lines=2", "points=2", "-o"]
    run(*words, "new", umask=0o027)
    assert Path("new").stat().st_mode & 0o777 == 0o640
    Path("private").touch(0o600)
    Path("link").symlink_to("private")
    run(*words, "link")
    assert Path("link").is_symlink() and Path("private").stat().st_mode & 0o777 == 0o600
    assert Path("private").read_bytes() == Path("new").read_bytes()
    os.mkfifo("pipe")
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE) as reader:
        run("rank", "new", SMALL, "-o", "pipe")
        assert reader.communicate()[0].startswith(b"id,rank,")


@check
def skipped_rows_are_told_and_control_characters_are_not_passed_on() -> None:
    Path("a.csv").write_text("id,lon,lat\na,1,1\na,2,91\na,3,2\n")
    assert b"Skipped 1" in run("rank", "a.csv", SMALL).stderr
    assert not run("rank", "a.csv", SMALL, "--quiet").stderr
    assert b"Cannot read a [2J" in run("rank", "a\x1b[2J", status=1).stderr


def read_slowly_on_a_terminal(*options: str) -> bytes:
    """What the terminal shows while the rows arrive over half a second."""
    try:
        master, terminal = pty.openpty()
    except OSError as error:
        raise Unavailable("pty") from error
    with subprocess.Popen([PROGRAM, "rank", "-", SMALL, "-o", "out.csv", *options],
                          stdin=subprocess.PIPE, stderr=terminal,
                          env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        assert process.stdin
        # More than a pipe holds, so the program is reading by the time that this returns.
        process.stdin.write(b"id,x,y\n" + b"a,1,1\na,2,2\n" * 20000)
        process.stdin.flush()
        time.sleep(0.5)
        process.communicate(b"b,1,2\nb,2,1\n")
    assert process.returncode == 0
    shown = b""
    with open(master, "rb", buffering=0) as screen:
        try:
            while more := screen.read(4096):
                shown += more
        except OSError:  # how a terminal tells that its program has gone
            pass
    return shown


@check
def a_terminal_gets_a_progress_bar_and_never_a_picture() -> None:
    shown = read_slowly_on_a_terminal()
    assert re.search(rb"\rread +\[\.*#+\.*\]", shown) and shown.endswith(b"\r\x1b[K"), shown
    assert not read_slowly_on_a_terminal("-q")
    master, terminal = pty.openpty()
    refused(2, "is a terminal", "render", "out.csv", "-o", "-", stdout=terminal)
    os.close(master)
    os.close(terminal)


@check
def an_interrupted_command_removes_its_unfinished_file() -> None:
    lanes = sample()
    Path("old").write_text("precious")
    before = snapshot()
    for words, sign in [(["sample", "lanes", "lines=10000000"], ".linelight-*"),
                        (["export", lanes, SMALL, "zooms=0-24"], "old.*")]:
        with subprocess.Popen([PROGRAM, *words, "-o", "old"]) as process:
            while process.poll() is None and not list(Path().glob(sign)):
                time.sleep(0.01)
            process.terminate()
        assert process.returncode == -signal.SIGTERM and snapshot() == before, words


main()
