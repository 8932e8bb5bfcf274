"""Which commit the project in the working directory is at."""

import subprocess


def _ask(*question: str) -> str | None:
    try:
        done = subprocess.run(["git", *question], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode("utf-8", "replace").strip()


def current_commit() -> str | None:
    # A repository further up, which does not track this project, says nothing about it.
    tracked = _ask("ls-files", "--error-unmatch", "Snakefile")
    return _ask("rev-parse", "HEAD") if tracked else None


def is_modified() -> bool:
    return bool(_ask("status", "--porcelain"))
