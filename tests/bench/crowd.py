"""Clients that keep the daemon busy during a measurement.

Each is a process of low priority, as if it were on another machine. Threads would share Python's
lock with the client that measures, and their time would be taken for the daemon's."""

import multiprocessing
import os
import time
from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any

from client import Client, require

# Makes one request. Its second argument is never the same twice within a kind.
Act = Callable[[Client, int], None]


class Crowd:
    def __init__(self, port: int, kinds: Mapping[str, tuple[int, Act]]) -> None:
        """Each kind has a number of clients, and what they do again and again."""
        context = multiprocessing.get_context("fork")
        self.port = port
        self.stop = context.Event()
        self.turns: dict[str, Any] = {kind: context.Value("i", 0) for kind in kinds}
        self.processes = [context.Process(target=self.keep_acting, args=(kind, act))
                          for kind, (clients, act) in kinds.items() for _ in range(clients)]

    def keep_acting(self, kind: str, act: Act) -> None:
        os.nice(19)
        turns = self.turns[kind]
        with closing(Client(self.port)) as client:
            while not self.stop.is_set():
                with turns.get_lock():
                    turn = turns.value = turns.value + 1
                act(client, turn)

    def done(self, kind: str) -> int:
        return int(self.turns[kind].value)

    def __enter__(self) -> "Crowd":
        for process in self.processes:
            process.start()
        time.sleep(0.5)
        return self

    def __exit__(self, *_: Any) -> None:
        self.stop.set()
        for process in self.processes:
            process.join()
        require(not any(process.exitcode for process in self.processes), "a busy client failed")
