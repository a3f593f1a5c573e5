"""Every public name documents its parameters, their units and its result, as the manual's reference reads them."""

import inspect
import pkgutil
import re

import griffe
import pytest

import leeside
from promises import public_names
from schemas import unit_of

NAMES = public_names()


def sections(value):
    text = inspect.cleandoc(value.__doc__ or "")
    return {section.kind.value: section.value for section in griffe.Docstring(text).parse("numpy")}


def test_the_package_offers_no_name_that_is_not_listed():
    assert set(leeside.__all__) <= {name.split(".")[1] for name in NAMES}


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_is_documented(name):
    value = pkgutil.resolve_name(name)
    found = sections(value)
    assert found.get("text"), "it needs a summary"
    if inspect.isclass(value) and issubclass(value, Exception):
        return
    signature = inspect.signature(value, eval_str=True)
    described = {each.name.lstrip("*"): each.description for each in found.get("parameters", ())}
    assert list(described) == [key for key in signature.parameters if key != "self"]
    for key, text in described.items():
        unit = "hours" if key.endswith("hours") else unit_of(key)
        assert text.endswith("."), key
        assert unit is None or re.search(rf"\b[Ii]n {re.escape(unit)}(?![\w/])", " ".join(text.split())), (key, unit)
    if not inspect.isclass(value) and signature.return_annotation is not None:
        assert found.get("returns"), "it needs a section Returns"
        assert all(each.description for each in found["returns"])
