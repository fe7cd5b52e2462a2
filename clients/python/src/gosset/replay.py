"""What the lines of `gosset replay` call. They load, seed and call a function just as a study does."""

from __future__ import annotations

import contextlib
import functools
import os
from collections.abc import Callable, Sequence
from typing import Any

from gosset._host.calls import Call, own_copy
from gosset._host.plugin import Folder, Plugin
from gosset._host.wire import decode
from gosset._random import Seed
from gosset._series import as_sample

__all__ = ["as_sample", "load", "read", "seeded"]


def load(path: str) -> Plugin:
    """Runs a plugin's file, from its own folder. Its names are then in `plugin.module`."""
    folder = os.path.dirname(path)
    plugin = Plugin(path, Folder.active if Folder.active and Folder.active.path == folder else Folder(folder))
    plugin.describe()
    return plugin


def read(path: str) -> Any:
    """A value that `gosset replay` has saved."""
    with open(path, "rb") as file:
        return decode(file.read())


def seeded(
    plugin: Plugin, name: str, seed: Sequence[int], params: dict[str, Any], /, **given: Any
) -> Callable[[], Any]:
    """Seeds the global generators, and gives the function with all its arguments, `rng` among them, in `keywords`."""
    with contextlib.suppress(Exception):
        given = own_copy(given)
    call = Call(plugin, {"name": name, "arguments": params, "fromSample": {}})
    positional, named = call.prepare(Seed(seed, call.takes_rng), given)
    return functools.partial(call.function, *positional, **named)
