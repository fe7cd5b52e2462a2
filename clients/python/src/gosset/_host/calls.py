"""Calls generators and models, each with its own seed and its own copy of the data."""

from __future__ import annotations

import copy
import os
import traceback
from collections.abc import Iterator
from typing import Any

from gosset._host.packages import OWN_FOLDER, short_path
from gosset._host.plugin import Folder, Plugin
from gosset._host.settings import Settings
from gosset._host.signature import converted, parameters_of
from gosset._host.wire import encode, portable
from gosset._optional import optional
from gosset._random import Seed, global_generators
from gosset._series import Series, as_sample

SEED_BATCH = 32
MAX_FRAMES_SHOWN = 12
IMMUTABLE = frozenset((type(None), bool, int, float, str))


def describe_error(error: BaseException, folder: str) -> str:
    """The message, then the calls, innermost first. It has no absolute path, so that every machine agrees."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(OWN_FOLDER)]
    lines = [
        f"  at {frame.name} ({short_path(frame.filename, folder)}:{frame.lineno})"
        + (f": {frame.line}" * bool(frame.line))
        for frame in reversed(frames)
        if not frame.filename.startswith("<frozen")
    ]
    if len(lines) > MAX_FRAMES_SHOWN:
        lines[MAX_FRAMES_SHOWN // 2 : -MAX_FRAMES_SHOWN // 2] = ["  ..."]
    if isinstance(error, SystemExit):
        message = f"it called exit({error.code!r})"
    else:
        message = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    return "\n".join([message, *lines]).replace(folder + os.sep, "")


def own_copy(value: Any) -> Any:
    """A deep copy, with short cuts for what a sample usually holds."""
    kind = type(value)
    if kind in IMMUTABLE:
        return value
    if kind is dict:
        return dict(zip(value, map(own_copy, value.values())))
    numpy = optional("numpy")
    if numpy and kind is numpy.ndarray and not value.dtype.hasobject:
        return value.copy("K")
    if kind is tuple or kind is list:
        return kind([item if type(item) in IMMUTABLE else own_copy(item) for item in value])
    if kind is Series:
        labels = {mode: list(names) for mode, names in value.labels.items()}
        return Series(own_copy(value.values), list(value.periods), labels, value.frequency)
    # A frozen distribution must still draw from the global generator, which each call seeds.
    return copy.deepcopy(value, {id(generator): generator for generator in global_generators()})


def _can_be_estimated(value: Any) -> bool:
    """Nothing else of the truth is needed to score a model, and a large matrix would be slow to send."""
    return len([size for size in getattr(value, "shape", ()) if size > 1]) < 2


class Call:
    """A definition with its arguments."""

    def __init__(self, plugin: Plugin, target: dict[str, Any]) -> None:
        self.folder = plugin.folder
        self.function = plugin.definitions[target["name"]]
        self.generators = plugin.generators[target["name"]]
        self.from_sample: dict[str, str] = target["fromSample"]
        parameters = parameters_of(self.function)
        self.takes_rng = "rng" in parameters
        self.positional = [name for name, each in parameters.items() if each.kind is each.POSITIONAL_ONLY]
        # Defaults are passed too, so that a call cannot change a list for the next.
        self.arguments = {
            name: each.default
            for name, each in parameters.items()
            if isinstance(each.default, (list, dict, set)) or name in self.positional or hasattr(each.default, "shape")
        }
        for name, value in target["arguments"].items():
            self.arguments[name] = value if value is None else converted(value, parameters[name].annotation)
        self.is_mutable = any(type(value) not in IMMUTABLE for value in self.arguments.values())

    def prepare(self, seed: Seed, given: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
        """Seeds the global generators, and gives the positional and the named arguments."""
        if Folder.active is not self.folder:
            self.folder.activate()
        arguments = (own_copy(self.arguments) if self.is_mutable else self.arguments) | given
        seed.seed_globals(self.generators)
        if self.takes_rng:
            arguments["rng"] = seed.rng
        return [arguments.pop(name) for name in self.positional] if self.positional else [], arguments

    def run(self, seed: Seed, given: dict[str, Any], settings: Settings) -> dict[str, Any]:
        """Its value and its warnings."""
        try:
            positional, named = self.prepare(seed, given)
            value = self.function(*positional, **named)
        finally:
            messages = settings.restore(self.folder.path)
        return {"value": value, "warnings": messages} if messages else {"value": value}

    def failure(self, error: BaseException) -> str:
        return encode({"error": describe_error(error, self.folder.path)})


class Job:
    def __init__(self, plugins: list[Plugin], request: dict[str, Any], settings: Settings) -> None:
        generator = request.get("generator")
        self.generator = Call(plugins[generator["plugin"]], generator) if generator else None
        self.models = [Call(plugins[target["plugin"]], target) for target in request["models"]]
        self.exported: list[str] = request["exported"]
        self.settings = settings

    def seeds(self, words: list[int]) -> Iterator[list[Seed]]:
        """For each replication, the generator's and then each model's. Each has four of the words."""
        with_rng = [call is not None and call.takes_rng for call in [self.generator, *self.models]]
        width = 4 * len(with_rng)
        for first in range(0, len(words), SEED_BATCH * width):
            yield from [
                [Seed(words[at + 4 * place : at + 4 * place + 4], wanted) for place, wanted in enumerate(with_rng)]
                for at in range(first, min(first + SEED_BATCH * width, len(words)), width)
            ]

    def run(self, seeds: list[Seed], sample: Any) -> str:
        """One replication as JSON: the generator's answer, then each model's."""
        answers = ["null"]
        if self.generator:
            try:
                answer = self.generator.run(seeds[0], {}, self.settings)
                sample = as_sample(answer["value"])
                answers = [self._export(sample, answer)]
            except BaseException as error:
                return self.generator.failure(error) + ",null" * len(self.models)
        for index, model in enumerate(self.models, 1):
            try:
                answers.append(encode(model.run(seeds[index], self._given(model, sample, seeds[0]), self.settings)))
            except BaseException as error:
                answers.append(model.failure(error))
        return ",".join(answers)

    def _export(self, sample: dict[str, Any], answer: dict[str, Any]) -> str:
        parts = {name: sample[name] for name in self.exported if name in sample}
        if "data" in parts:
            if parts["data"] is parts.get("series"):
                del parts["data"]
        elif isinstance(truth := parts.get("truth"), dict) and not IMMUTABLE.issuperset(map(type, truth.values())):
            parts["truth"] = {name: value for name, value in truth.items() if _can_be_estimated(value)}
        answer["value"] = parts
        try:
            return encode(answer)
        except (TypeError, RecursionError):
            # Models in Python must not fail for what only another language could not take.
            return encode({**answer, "value": portable(parts)})

    def _given(self, model: Call, sample: dict[str, Any], seed: Seed) -> dict[str, Any]:
        """Even a lone model gets a copy, since an array's layout in memory can change last digits."""
        try:
            return {name: own_copy(sample.get(part)) for name, part in model.from_sample.items()}
        except Exception:
            if self.generator is None:
                raise
        # What cannot be copied, such as an iterator, is made again.
        again = self.generator.run(Seed(seed.words, self.generator.takes_rng), {}, self.settings)
        sample = as_sample(again["value"])
        return {name: sample.get(part) for name, part in model.from_sample.items()}
