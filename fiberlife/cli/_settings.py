"""A worksheet's ``parameters`` cell, and changes to it from ``--set NAME=VALUE``."""

import ast
import math
import operator
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from typing import Any

from .. import units

_UNITS = {name: value for name, value in vars(units).items() if isinstance(value, float)}
_GROWTH = {"nm um mm m km": 2, "second minute hour day year": 3, "MHz GHz FIT": 1 / 3}
_GROWTH |= {"N kgf lbf": 5, "Pa kPa MPa GPa kpsi": 5 / 4}
_STRETCHED = _UNITS | {
    name: _UNITS[name] * factor for names, factor in _GROWTH.items() for name in names.split()
}
_SPELLINGS = {"s": "second", "min": "minute", "h": "hour", "µm": "um", "μm": "um"}
_SPELLINGS |= {f"{name}s": name for name in ("second", "minute", "hour", "day", "year")}
_WORDS = {"none": None, "true": True, "yes": True, "false": False, "no": False, "inf": math.inf}
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


@dataclass
class Parameter:
    """One line of the cell. ``text`` is the value as it was written."""

    value: Any
    text: str
    meaning: str = ""
    changed: bool = False


def read_parameters(source: str) -> dict[str, Parameter]:
    """The assignments of a cell, each with the comment at the end of its first line."""
    parameters, lines = {}, source.splitlines()
    for node in ast.parse(source).body:
        if isinstance(node, ast.Assign) and isinstance(name := node.targets[0], ast.Name):
            text = re.sub(r"  # .*", "", ast.get_source_segment(source, node.value) or "")
            text = " ".join(text.split()).replace("{ ", "{").replace(", }", "}")
            meaning = lines[node.lineno - 1].partition("  # ")[2]
            parameters[name.id] = Parameter(_evaluate(node.value, _UNITS), text, meaning)
    return parameters


def apply(parameters: dict[str, Parameter], setting: str, reader_options: Collection[str]) -> None:
    """Change one parameter, or add an option of the file's reader to the one called ``reading``."""
    name, equals, text = setting.partition("=")
    name = name.strip()
    if not equals:
        raise ValueError(f"--set {setting}: write NAME=VALUE, with no space round the sign.")
    if name not in parameters and name not in reader_options:
        known = [each for each in parameters if each != "file"]
        close = get_close_matches(name, [*known, *reader_options], n=1)
        hint = f"Did you mean {close[0]}?" if close else f"It has: {', '.join(known)}."
        raise ValueError(f"--set {setting}: this worksheet has no parameter {name!r}. {hint}")
    try:
        if name in parameters:
            old = parameters[name]
            parameters[name] = Parameter(_convert(text, old), text, old.meaning, changed=True)
        else:
            reading = parameters["reading"]
            reading.value = reading.value | {name: _reader_value(name, text)}
            reading.text, reading.changed = repr(reading.value), True
    except ValueError as error:
        raise ValueError(f"--set {setting}: {error}") from None


def _reader_value(name: str, text: str) -> Any:
    if name in ("sheet", "separator", "decimal", "encoding") or name.endswith(("unit", "column")):
        return text
    try:
        return _parse(text)
    except ValueError:
        return text  # The reader knows more spellings, and refuses in its own words.


def _convert(text: str, default: Parameter) -> Any:
    if isinstance(default.value, str):
        return text
    example = "" if default.value is None else f' Write it like "{default.text}".'
    try:
        value = _parse(text)
    except ValueError as error:
        raise ValueError(f"{error}{example}") from None
    if isinstance(value, tuple) and not isinstance(default.value, tuple):
        raise ValueError(f"write one number, with a decimal point and no comma.{example}")
    if default.value is not None and _kind(value) != _kind(default.value):
        raise ValueError(f"that is not {_kind(default.value)}.{example}")
    if _has_unit(default.text) and not _has_unit(text) and not _plainly_si(value, default):
        raise ValueError(f"the unit is missing.{example}")
    if default.value is not None and _has_unit(text) and _measure(text) != _measure(default.text):
        raise ValueError(f"that is the wrong kind of unit.{example}")
    return value


def _kind(value: Any) -> str:
    if isinstance(value, tuple):
        return "a range of two numbers" if len(value) == 2 else "a list"
    kinds = {bool: "True or False", dict: "a table in braces", int: "a number", float: "a number"}
    return kinds.get(type(value), "text")


def _has_unit(text: str) -> bool:
    words = re.findall(r"[^\W\d_]+|%", re.sub(r"\d\.?[eE][+-]?\d", "", text))
    return any(word.lower() not in _WORDS for word in words)


def _measure(text: str) -> set[float]:
    """What kinds of quantity a value holds: each grows by its own factor with the base units."""

    def numbers(names: dict[str, float]) -> list[float]:
        value = _parse(re.sub(r"(?<![\d._])0(?![\d._])", "1", text), names)
        whole = [*value, *value.values()] if isinstance(value, dict) else value
        return list(whole) if isinstance(whole, tuple | list) else [whole]

    pairs = zip(numbers(_UNITS), numbers(_STRETCHED), strict=True)
    return {round(new / old, 6) if old and math.isfinite(old) else 1.0 for old, new in pairs}


def _plainly_si(value: Any, default: Parameter) -> bool:
    """Whether a bare number is nearer to the default in SI units than to it as it is written."""
    if not isinstance(value, int | float):
        return False
    unit = _parse(re.sub(r"^[\d_.e+-]+", "1", default.text))
    if value == 0 or unit == 1:
        return True
    return bool(default.value) and (abs(value / default.value) * math.sqrt(unit) > 1) == (unit > 1)


def _parse(text: str, names: dict[str, float] = _UNITS) -> Any:
    """A number, range or table, with units written as in the notebook or as in "0.69 GPa"."""
    text = text.strip().replace("%", " percent").replace("²", "**2").replace("^", "**")
    text = re.sub(r"(-?[\d.]+) *°C", r"celsius(\1)", text)
    text = re.sub(r"(?<=[\d.]) *(?![eE][+-]?\d)(?=[^\W\d_])|(?<=[^\W\d_]) +(?=[^\W\d_])", "*", text)
    text = re.sub(r"[^\W\d_]+", lambda word: _SPELLINGS.get(word[0], word[0]), text)
    try:
        return _evaluate(ast.parse(text, mode="eval").body, names)
    except (SyntaxError, TypeError, ArithmeticError, RecursionError):
        raise ValueError("that is not a number.") from None


def _evaluate(node: ast.expr | None, names: dict[str, float]) -> Any:
    inner = partial(_evaluate, names=names)
    match node:
        case ast.Constant(value=value) if isinstance(value, int | float | str | None):
            return value
        case ast.Name(id=name) if name in names:
            return names[name]
        case ast.Name(id=name) if name.lower() in _WORDS:
            return _WORDS[name.lower()]
        case ast.Name(id=name):
            raise ValueError(f"{name!r} is not a unit. These are: {', '.join(names)}.")
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -inner(operand)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](*(inner(side) + 0.0 for side in (left, right)))
        case ast.Call(func=ast.Name(id="celsius"), args=[degrees]):
            return units.celsius(inner(degrees))
        case ast.Tuple(elts=items) | ast.List(elts=items):
            return tuple(map(inner, items))
        case ast.Dict(keys=keys, values=values):
            return dict(zip(map(inner, keys), map(inner, values), strict=True))
    raise ValueError("that is not a number.")
