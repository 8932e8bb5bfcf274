"""The process that holds a build's libraries, and copies itself for each job. See preload.py.

It runs no job itself, so no job sees what another did.
"""

import gc
import json
import os
import runpy
import signal
import socket
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from select import select
from typing import Any

from epirepro.base.startup import start_quickly
from epirepro.pipeline.kernel_launcher import INLINE_FIGURES, skip_unused_modules
from epirepro.pipeline.preload import STARTED, STREAMS, is_own, surroundings

# heyoka is left out, since it keeps a pool of threads.
LIBRARIES = (
    *("pandas", "pydantic.main", "sympy", "sympy.tensor.tensor", "libsbml"),
    *("scipy.integrate", "scipy.ndimage", "scipy.stats", "ipykernel.kernelapp", "papermill"),
    *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf", "matplotlib.figure"),
    *("epirepro.notebook.article", "epirepro.verify.judge", "epirepro.gate.baselines"),
)
BUILD = 0  # our input, which Snakemake holds open
SURROUNDINGS = surroundings()  # before libsbml adds itself to the path


def load_libraries() -> bool:
    """Whether it is then safe to copy this process."""
    os.environ["MPLBACKEND"] = INLINE_FIGURES  # it is read on import, and only kernels use it
    skip_unused_modules()
    os.dup2(complaints := os.memfd_create("stderr"), sys.stderr.fileno())
    for name in LIBRARIES:
        if select([BUILD], [], [], 0)[0]:
            return False
        import_module(name)
    gc.freeze()  # or each copy's collector would touch, and so duplicate, all that memory
    # The user should see a warning, such as matplotlib's when it has no cache that it can write.
    return not os.fstat(complaints).st_size and len([*Path("/proc/self/task").iterdir()]) == 1


def serve(listener: socket.socket) -> dict[str, Any] | None:
    """Returns in each copy, with its job; and in the server, with None, when the build ends."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # nobody waits for a watcher
    while BUILD not in select([BUILD, listener.fileno()], [], [])[0]:
        with listener.accept()[0] as connection:
            if is_own(connection) and os.fork() == 0:
                listener.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                return _start(connection)
    return None


def _start(connection: socket.socket) -> dict[str, Any]:
    """Returns in the job's copy. This process stays behind, to watch it."""
    streams = socket.recv_fds(connection, 1, len(STREAMS))[1]
    with connection.makefile("rb") as lines:
        job: dict[str, Any] = json.loads(lines.readline())
    if job["in"] != SURROUNDINGS:
        os._exit(0)
    wake, on_signal = socket.socketpair()
    on_signal.setblocking(False)
    if copy := os.fork():
        try:
            _watch(copy, connection, wake, on_signal)
        finally:
            os._exit(0)
    if job["leads_group"]:  # as a kernel does, so that what it starts can be ended with it
        os.setsid()
    connection.sendall(STARTED)
    wake.close()
    on_signal.close()
    _adopt(streams)
    return job


def _adopt(streams: list[int]) -> None:
    """Python's own stream objects remember what they were opened on, so they are made anew."""
    for received, number, name in zip(streams, STREAMS, ("stdin", "stdout", "stderr"), strict=True):
        os.dup2(received, number)
        os.close(received)
        old, mode = getattr(sys, name), "r" if name == "stdin" else "w"
        new = os.fdopen(number, mode, 1, old.encoding, old.errors, closefd=False)
        setattr(sys, name, new)
        setattr(sys, f"__{name}__", new)


def _watch(
    copy: int, connection: socket.socket, wake: socket.socket, on_signal: socket.socket
) -> None:
    """Report how the copy ends, and end it if its command or the build ends first."""
    signal.set_wakeup_fd(on_signal.fileno())
    signal.signal(signal.SIGCHLD, lambda *_: None)
    while not (ended := os.waitpid(copy, os.WNOHANG))[0]:
        if select([wake.fileno(), connection.fileno(), BUILD], [], [])[0] != [wake.fileno()]:
            os.kill(copy, signal.SIGKILL)
            ended = os.waitpid(copy, 0)
            break
        wake.recv(1)
    with suppress(ProcessLookupError):  # only some copies lead a group
        os.killpg(copy, signal.SIGKILL)
    with suppress(OSError):
        connection.sendall(b"%d\n" % os.waitstatus_to_exitcode(ended[1]))


def run(job: dict[str, Any]) -> None:
    """As if this process had been started for the job."""
    os.environ.clear()
    os.environ.update(job["env"])
    sys.argv, tempfile.tempdir = job["argv"], None
    import_module("numpy.random").seed()
    # pandas fits tables to a terminal, unless it was loaded inside a kernel.
    import_module("pandas").set_option("display.max_columns", 20)
    sys.modules.pop(job["module"], None)
    runpy.run_module(job["module"], run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the jobs alone
    start_quickly()
    if load_libraries() and (taken := serve(socket.socket(fileno=int(sys.argv[1])))):
        signal.signal(signal.SIGINT, on_interrupt)
        run(taken)
