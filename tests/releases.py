"""The released commits, whose projects must keep working."""

import subprocess
import tarfile

from tests.helpers import ROOT

RELEASES = {"0.1.0": "f325e8b", "0.2.0": "0f5e6e0"}


def released_file(version, name):
    """The text of one file of a release."""
    command = ["git", "show", f"{RELEASES[version]}:{name}"]
    return subprocess.check_output(command, cwd=ROOT, encoding="utf-8")


def unpack_release(version, folder):
    """Write all of a release's files into `folder`."""
    archive = folder.with_suffix(".tar")
    subprocess.run(["git", "archive", "--output", archive, RELEASES[version]], cwd=ROOT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
