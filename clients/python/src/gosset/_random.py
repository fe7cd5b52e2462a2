"""Seeds every generator that a call could draw from."""

from __future__ import annotations

import ctypes
import functools
import hashlib
import random
import struct
from collections.abc import Sequence
from typing import Any

from gosset._optional import optional

# Generators that a plugin keeps in its globals, which would otherwise carry state from one call to the next.
Kept = Sequence[Any]

HALF_BYTES = 4 * 312
# The object behind `random.random`.
PYTHON_GENERATOR = vars(random)["_inst"]
_seed_python = super(random.Random, PYTHON_GENERATOR).seed


class Seed:
    """What seeding one call needs. Several are made in one loop, which is quicker since the caches stay warm."""

    __slots__ = ("half", "number", "numpy", "rng", "words")

    def __init__(self, words: Sequence[int], with_rng: bool = False) -> None:
        self.words = words
        self.number = words[0] << 96 | words[1] << 64 | words[2] << 32 | words[3]
        self.rng = make_rng(words) if with_rng else None
        # Seeding by a list is slow, and one number has only 32 bits. So each half of the state gets its own.
        self.numpy = optional("numpy") and _numpy_random()
        if self.numpy:
            self.numpy.seed(words[0])
            self.half = _half_of_state(self.numpy.mtrand._rand._bit_generator).raw

    def seed_globals(self, kept: Kept = ()) -> None:
        # The same as random.seed, without its checks of the type.
        _seed_python(self.number)
        PYTHON_GENERATOR.gauss_next = None
        if numpy := self.numpy:
            numpy.seed(self.words[1])
            _half_of_state(numpy.mtrand._rand._bit_generator).raw = self.half
        if kept:
            self._seed_kept(kept)

    def _seed_kept(self, kept: Kept) -> None:
        for place, generator in enumerate(kept, 1):
            key = [*self.words, place]
            if isinstance(generator, random.Random):
                generator.seed(self.number | place << 128)
            elif isinstance(generator, optional("numpy").random.RandomState):
                generator.seed(key)
            else:
                generator.bit_generator.state = type(generator.bit_generator)(key).state


@functools.cache
def _half_of_state(twister: Any) -> Any:
    """The first 312 of the Mersenne Twister's 624 words, in place."""
    if not isinstance(twister, optional("numpy").random.MT19937):
        return ctypes.create_string_buffer(HALF_BYTES)
    return (ctypes.c_char * HALF_BYTES).from_address(twister.ctypes.state_address)


class HashedSeed:
    """Stands in for NumPy's SeedSequence, which takes as long to make as a small sample does to draw."""

    def __init__(self, words: Sequence[int]) -> None:
        self.entropy = list(words)
        self._parent: Any = None

    def generate_state(self, n_words: int, dtype: Any = "uint32") -> Any:
        numpy = optional("numpy")
        size = n_words * numpy.dtype(dtype).itemsize
        return numpy.frombuffer(hashlib.shake_128(struct.pack("<4I", *self.entropy)).digest(size), dtype)

    def spawn(self, n_children: int) -> Any:
        self._parent = self._parent or optional("numpy").random.SeedSequence(self.entropy)
        return self._parent.spawn(n_children)


@functools.cache
def _numpy_random() -> Any:
    module = optional("numpy").random
    module.bit_generator.ISpawnableSeedSequence.register(HashedSeed)
    return module


def make_rng(words: Sequence[int]) -> Any:
    module = _numpy_random()
    return module.Generator(module.PCG64(HashedSeed(words)))


def is_generator(value: object) -> bool:
    numpy = optional("numpy")
    kinds = (random.Random, numpy.random.Generator, numpy.random.RandomState) if numpy else (random.Random,)
    return isinstance(value, kinds) and not isinstance(value, random.SystemRandom)


def global_generators() -> list[Any]:
    """The objects behind `random.random` and `numpy.random.random`."""
    numpy = optional("numpy")
    return [PYTHON_GENERATOR, *([numpy.random.mtrand._rand] if numpy else [])]
