"""Load the libraries once for a build, and not once for each job.

A server imports them, and runs each job in a fresh copy of itself, as multiprocessing's
`forkserver` does. The command that Snakemake started stands in for that copy until it ends. This is
only safe on Linux. Elsewhere, on a cluster, or if the server is in any doubt, a job runs by itself.
"""

import json
import os
import signal
import socket
import struct
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

from epirepro.pipeline.snakemake_hooks.internals import Workflow
from epirepro.pipeline.snakemake_hooks.scheduler import runs_locally

SWITCH = "EPIREPRO_PRELOAD"
ADDRESS = "_EPIREPRO_PRELOAD_SOCKET"
SERVER = "epirepro.pipeline.preload_server"
STREAMS = (0, 1, 2)
STARTED = b"started\n"


def start_server(workflow: Workflow) -> None:
    """Jobs find it through the environment that they inherit from Snakemake."""
    os.environ.pop(ADDRESS, None)
    if sys.platform == "linux" and runs_locally(workflow) and os.environ.get(SWITCH) != "0":
        os.environ[ADDRESS] = _server()[0]


@cache
def _server() -> tuple[str, subprocess.Popen[bytes]]:
    """It lives while its input is open, so it ends with this process, even after a kill."""
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind("")  # Linux picks a name that is no file, so none is left behind
        listener.listen()  # jobs can queue while the server is still loading
        process = subprocess.Popen(
            [sys.executable, "-m", SERVER, str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
        )
        return listener.getsockname()[1:].decode("ascii"), process


def is_own(connection: socket.socket) -> bool:
    """Whether the other end belongs to this user. Such a socket has no file permissions."""
    peer = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, struct.calcsize("iII"))
    return bool(struct.unpack("iII", peer)[1] == os.geteuid())


def surroundings() -> list[str]:
    """What a copy takes from the server: where imports look, and what the process may do."""
    os.umask(umask := os.umask(0o077))
    limits = Path("/proc/self/limits").read_text(encoding="utf-8")
    rights = (umask, limits, os.nice(0), sorted(os.sched_getaffinity(0)))
    return [sys.executable, str(Path.cwd()), *sys.path, repr(rights)]


def is_copy() -> bool:
    return SERVER in sys.orig_argv


def hand_over(module: str) -> None:
    """Have the server run this command, `python -m module`, and exit as that does.

    Returns if the server does not take it, and in the copy itself.
    """
    if ADDRESS not in os.environ or is_copy():
        return
    job: dict[str, Any] = {"module": module, "argv": sys.argv, "env": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as connection, connection.makefile("rb") as replies:
        try:
            job |= {"in": surroundings(), "leads_group": os.getpgrp() == os.getpid()}
            connection.connect("\0" + os.environ[ADDRESS])
            if not is_own(connection):
                return
            socket.send_fds(connection, [b"\n"], STREAMS)
            connection.sendall(json.dumps(job).encode("ascii") + b"\n")
            if replies.readline() != STARTED:
                return
        except OSError:
            return
        except KeyboardInterrupt:
            sys.exit(128 + signal.SIGINT)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the copy, which tidies up
        status = int(replies.readline() or -signal.SIGKILL)
    sys.exit(status if status >= 0 else 128 - status)  # after a signal, as a shell reports it
