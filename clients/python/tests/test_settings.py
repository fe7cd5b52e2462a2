import os
import warnings

import numpy

from gosset._host.settings import Settings


def test_a_warning_that_a_plugin_shows_once_counts_in_every_call():
    with warnings.catch_warnings():
        warnings.simplefilter("once")
        with Settings() as settings:
            for _ in range(3):
                warnings.warn("slow", stacklevel=1)
                assert settings.restore(os.getcwd()) == ["UserWarning: slow"]
                assert settings.restore(os.getcwd()) == []


def test_what_a_call_sets_without_a_warning_is_undone():
    filters, errors = list(warnings.filters), numpy.geterr()
    with Settings() as settings:
        warnings.simplefilter("ignore")
        numpy.seterr(all="raise")
        assert settings.restore(os.getcwd()) == []
        assert (warnings.filters, numpy.geterr()) == (filters, errors)
