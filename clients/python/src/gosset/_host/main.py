"""The loop that Gosset keeps alive. Requests and replies are each a length, and then JSON."""

from __future__ import annotations

import os
import platform
import sys
import time
import warnings
from typing import Any, BinaryIO

from gosset._host.calls import Job, describe_error
from gosset._host.packages import is_local_file
from gosset._host.plugin import Folder, Plugin
from gosset._host.settings import Settings
from gosset._host.wire import decode, encode
from gosset._optional import optional


class Host:
    def __init__(self, folder: str, replies: BinaryIO) -> None:
        self.stop_file = os.path.join(folder, "stop")
        self.replies = replies
        self.plugins: list[Plugin] = []

    def send(self, text: str) -> None:
        payload = text.encode()
        self.replies.write(len(payload).to_bytes(4, "little") + payload)
        self.replies.flush()

    def load(self, request: dict[str, Any]) -> dict[str, Any]:
        self.send(encode({"pid": os.getpid(), "version": platform.python_version()}))
        opened: set[str] = set()
        if request["files"]:
            sys.addaudithook(lambda event, arguments: _note_file(opened, event, arguments))
        folders: dict[str, Folder] = {}
        described = []
        for index, path in enumerate(request["paths"]):
            folder = os.path.dirname(path)
            try:
                self.plugins.append(Plugin(path, folders.setdefault(folder, Folder(folder)), self.plugins))
                described.append(self.plugins[-1].describe())
            except ModuleNotFoundError as error:
                return {"plugin": index, "error": str(error), "missing": error.name}
            except BaseException as error:
                return {"plugin": index, "error": describe_error(error, folder)}
            described[-1]["files"] += sorted(filter(os.path.isfile, opened))
        return {"plugins": described, "hasNumpy": optional("numpy") is not None}

    def run_job(self, request: dict[str, Any]) -> None:
        """Runs a range of replications. It replies often, so that progress shows and a crash loses little."""
        with Settings() as settings:
            self._run_range(Job(self.plugins, request, settings), request)

    def _run_range(self, job: Job, request: dict[str, Any]) -> None:
        count, samples = request["count"], request["samples"] or [None]
        pending: list[str] = []
        due = time.monotonic() + request["replySeconds"]
        for index, seeds in enumerate(job.seeds(request["seeds"])):
            pending.append(job.run(seeds, samples[index % len(samples)]))
            if index + 1 == count or (len(pending) < request["replySize"] and time.monotonic() < due):
                continue
            if os.path.exists(self.stop_file):
                break
            self.send(f'{{"answers":[{",".join(pending)}],"isLast":false}}')
            pending = []
            due = time.monotonic() + request["replySeconds"]
        self.send(f'{{"answers":[{",".join(pending)}],"isLast":true}}')


def _note_file(opened: set[str], event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or not isinstance(arguments[0], (str, os.PathLike)) or arguments[1] != "r":
        return
    path = os.fspath(arguments[0])
    if path.endswith(".pyc") or not is_local_file(os.path.abspath(path)):
        return
    if Folder.active and (not os.path.isabs(path) or path.startswith(Folder.active.path + os.sep)):
        opened.add(os.path.abspath(path))


def serve() -> None:
    folder = os.environ["GOSSET_IN_PLUGIN"]
    # Every warning counts, and not only the first from each line. The plugin's own filters still come first.
    warnings.simplefilter("always", append=True)
    sys.argv = sys.argv[:1]
    # Before a plugin's folder is on the path, where its files could stand in for the modules that NumPy imports.
    optional("numpy")
    with (
        open(os.path.join(folder, "requests"), "rb") as requests,
        open(os.path.join(folder, "replies"), "ab") as replies,
    ):
        host = Host(folder, replies)
        while size := int.from_bytes(requests.read(4), "little"):
            request = decode(requests.read(size))
            if request["operation"] == "load":
                host.send(encode(host.load(request)))
            else:
                host.run_job(request)
