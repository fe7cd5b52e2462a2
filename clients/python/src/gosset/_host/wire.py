"""Values as JSON. A vector, an array, a table or a series is a map with the key `$gosset`."""

from __future__ import annotations

import dataclasses
import datetime
import enum
import json
import math
import numbers
import sys
from collections.abc import Callable, Mapping
from typing import Any

from gosset._optional import optional
from gosset._series import Series

TAG = "$gosset"


def _tagged(value: Any) -> Any:
    numpy, pandas = optional("numpy"), sys.modules.get("pandas")
    if numpy and isinstance(value, (numpy.ndarray, numpy.generic)):
        vector = _from_array(value if numpy.ma.isMaskedArray(value) else numpy.asarray(value))
        return vector["values"][0] if value.ndim == 0 else vector
    if pandas and isinstance(value, pandas.DataFrame):
        columns = [[str(name), _from_column(column)] for name, column in value.items()]
        return {TAG: "table", "columns": columns}
    if pandas and isinstance(value, (pandas.Series, pandas.Index, pandas.api.extensions.ExtensionArray)):
        column = pandas.Series(value)
        is_named = len(column) > 0 and all(isinstance(name, str) for name in column.index)
        return {**_from_column(column), **({"names": list(column.index)} if is_named else {})}
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, enum.Enum):
        return value.value
    if isinstance(value, datetime.date):
        return value.isoformat()
    return {TAG: "opaque", "type": type(value).__name__}


def _from_array(array: Any) -> dict[str, Any]:
    """The values go with the first index fastest. A masked one is None."""
    flat = array.ravel(order="F") if array.ndim < 2 else optional("numpy").ma.ravel(array.T)
    kind = {"f": "double", "i": "integer", "u": "integer", "b": "logical", "U": "text"}.get(array.dtype.kind)
    if array.dtype.kind == "M":
        kind = "date" if all(flat.astype("M8[D]").astype(flat.dtype).view("i8") == flat.view("i8")) else "time"
        texts = flat.astype("M8[D]" if kind == "date" else "M8[ms]").astype(str).tolist()
        values = [None if text == "NaT" else text + "Z" * (kind == "time") for text in texts]
    else:
        values = (flat.astype(float) if kind == "double" else flat).tolist()
    if kind is None:
        kind, values = _from_objects(values)
    return {TAG: "vector", "type": kind, "values": values, **({"shape": array.shape} if array.ndim > 1 else {})}


def _from_objects(values: list[Any]) -> tuple[str, list[Any]]:
    pandas = sys.modules.get("pandas")
    values = [value.item() if isinstance(value, optional("numpy").generic) else value for value in values]
    values = [
        None if (isinstance(value, float) and math.isnan(value)) or (pandas and value is pandas.NA) else value
        for value in values
    ]
    present = {type(value) for value in values if value is not None}
    kinds: dict[str, set[type]] = {
        "logical": {bool},
        "integer": {int},
        "double": {int, float},
        "text": {str},
        "date": {datetime.date},
    }
    return next((kind for kind, types in kinds.items() if present <= types), "mixed"), values


def _from_column(column: Any) -> dict[str, Any]:
    if column.dtype.name == "category":
        levels = [str(level) for level in column.cat.categories]
        values = [levels[code] if code >= 0 else None for code in column.cat.codes]
        return {TAG: "vector", "type": "factor", "values": values, "levels": levels, "ordered": column.cat.ordered}
    if column.dtype.kind == "M":
        return _from_array(column.to_numpy(dtype="M8[ns]"))
    is_numpy = isinstance(column.dtype, optional("numpy").dtype)
    return _from_array(column.to_numpy() if is_numpy else column.to_numpy(dtype=object))


def _encoder() -> Callable[[Any], str]:
    """`JSONEncoder.encode` builds CPython's encoder for each value, which takes as long as writing a small result."""
    try:
        make, text = vars(json.encoder)["c_make_encoder"], json.encoder.encode_basestring_ascii
        pieces = make(None, _tagged, text, None, ":", ",", False, False, True)
    except (KeyError, TypeError):
        return json.JSONEncoder(default=_tagged, separators=(",", ":"), check_circular=False).encode
    return lambda value: "".join(pieces(value, 0))


encode = _encoder()


def portable(value: Any, depth: int = 2) -> Any:
    """The same, with a mark in place of each part that JSON cannot hold."""
    try:
        encode(value)
        return value
    except (TypeError, RecursionError):
        if isinstance(value, dict) and depth > 0 and all(isinstance(name, str) for name in value):
            return {name: portable(item, depth - 1) for name, item in value.items()}
        return {TAG: "opaque", "type": type(value).__name__}


def decode(text: str | bytes) -> Any:
    return json.loads(text, object_hook=_untagged)


def _untagged(given: dict[str, Any]) -> Any:
    kind = given.get(TAG)
    if kind == "vector":
        return _to_array(given)
    if kind == "table":
        pandas = optional("pandas")
        if pandas is None:
            return {name: _to_array(column) for name, column in given["columns"]}
        return pandas.DataFrame({name: _to_column(column) for name, column in given["columns"]})
    if kind == "series":
        return Series(given["values"], given["periods"], dict(given["labels"]), given["frequency"])
    return given


def _to_array(vector: dict[str, Any]) -> Any:
    numpy = optional("numpy")
    kind, values = vector["type"], vector["values"]
    shape = vector.get("shape", [len(values)])
    if numpy is None:
        return _nested([math.nan if value is None and kind == "double" else value for value in values], shape)
    if kind in ("date", "time"):
        array = numpy.array([value and value.rstrip("Z") for value in values], "M8[D]" if kind == "date" else "M8[ms]")
    elif kind in ("double", "integer", "logical"):
        # Only floats can hold NaN.
        array = numpy.array(values, {"integer": int, "logical": bool}.get(kind, float) if None not in values else float)
    else:
        array = numpy.array(values, object)
    return numpy.ascontiguousarray(array.reshape(shape, order="F"))


def _nested(values: list[Any], shape: list[int]) -> list[Any]:
    return values if len(shape) == 1 else [_nested(values[at :: shape[0]], shape[1:]) for at in range(shape[0])]


def _to_column(vector: dict[str, Any]) -> Any:
    if vector["type"] == "factor":
        return optional("pandas").Categorical(vector["values"], vector["levels"], vector["ordered"])
    return _to_array(vector)
