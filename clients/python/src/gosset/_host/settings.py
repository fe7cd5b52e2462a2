"""Keeps what one call sets from reaching the next, and gathers its warnings."""

from __future__ import annotations

import os
import warnings
from typing import Any

from gosset._optional import optional

MAX_WARNINGS = 10


class Settings:
    """Python's warning filters and NumPy's error settings, as a range of replications found them.

    Few calls change any, and to check that is much quicker than to save and restore them around each call.
    """

    def __init__(self) -> None:
        self.numpy = optional("numpy")
        self.errors = self.numpy.geterr() if self.numpy else {}

    def __enter__(self) -> Settings:
        self.catcher = warnings.catch_warnings(record=True)
        self.caught = self.catcher.__enter__()
        self.filters, self.show = list(warnings.filters), warnings.showwarning
        return self

    def __exit__(self, *_: Any) -> None:
        self.catcher.__exit__(None, None, None)

    def restore(self, folder: str) -> list[str]:
        """Undoes what a call has set, and gives its warnings."""
        if self.numpy and self.numpy.geterr() != self.errors:
            self.numpy.seterr(**self.errors)
        if os.getcwd() != folder:
            os.chdir(folder)
        if not self.caught and warnings.filters == self.filters and warnings.showwarning is self.show:
            return []
        messages = dict.fromkeys(f"{each.category.__name__}: {each.message}" for each in self.caught)
        # This also makes Python forget which warnings it has shown.
        self.__exit__()
        self.__enter__()
        return list(messages)[:MAX_WARNINGS]
