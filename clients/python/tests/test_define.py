import copy
import enum
import random
from typing import Literal, Optional

import numpy
import pytest

import gosset
from gosset._host.signature import converted, describe_parameter, parameters_of
from gosset._random import Seed, make_rng
from gosset._series import as_sample, as_series


class Kind(enum.Enum):
    A = "a"
    B = "b"


def test_a_definition_is_still_a_function_and_bad_options_are_refused():
    assert gosset.model(lambda data: 2 * data)(2) == 4
    with pytest.raises(ValueError, match="lower"):
        gosset.model(metrics={"a": "smaller"})
    with pytest.raises(ValueError, match="whole number"):
        gosset.generator(revision=0)


def test_types_come_from_annotations_or_else_from_defaults():
    def function(a, b=1, c: "int" = 1, d: Optional[float] = None, e: Literal["x"] = "x", f=(1, 2), g=Kind.A, **rest):
        pass

    parameters = parameters_of(function)
    described = [describe_parameter(parameter) for parameter in parameters.values()]
    kinds = [each["type"]["kind"] for each in described]
    assert kinds == ["any", "number", "integer", "number", "choice", "list", "choice"]
    assert [each.get("default") for each in described] == [None, 1, 1, None, "x", [1, 2], "a"]
    given = {"b": 2, "d": 2, "f": [3], "g": "b"}
    assert repr([converted(given[name], parameters[name].annotation) for name in given]) == repr([2, 2.0, (3,), Kind.B])


def test_numpys_global_state_is_half_of_each_of_two_seeds():
    numpy.random.normal()
    Seed([5, 6, 7, 8]).seed_globals()
    halves = [numpy.random.RandomState(seed).get_state()[1] for seed in (5, 6)]
    _, key, place, has_spare_normal, _ = numpy.random.get_state()
    assert (key.tolist(), place, has_spare_normal) == ([*halves[0][:312], *halves[1][312:]], 624, 0)


def test_every_generator_is_seeded_and_no_two_alike():
    kept = [numpy.random.default_rng(), numpy.random.RandomState(), random.Random()]

    def draws(words):
        Seed(words).seed_globals(kept)
        return [each.random() for each in (random, numpy.random, make_rng(words), *kept)]

    assert draws([1, 2, 3, 4]) == draws([1, 2, 3, 4])
    assert len({*draws([1, 2, 3, 4]), *draws([1, 5, 3, 4])}) == 12
    assert copy.deepcopy(make_rng([1, 2, 3, 4])).random() == make_rng([1, 2, 3, 4]).random()


def test_a_series_gets_periods_and_labels_and_ones_that_do_not_fit_are_refused():
    sample = as_sample({"series": [1, 2, 3], "future": [4]})
    assert (sample["data"].values.shape, sample["future"].periods) == ((3, 1), ["4"])
    assert as_series(numpy.zeros((1, 2, 1))).labels == {"mode1": ["1", "2"], "mode2": ["1"]}
    with pytest.raises(ValueError, match="do not fit"):
        as_series({"values": [1, 2], "periods": [1]})
