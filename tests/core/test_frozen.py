from dataclasses import field, replace

import pytest

from backends.core.frozen import frozen


@frozen
class Band:
    name: str
    low_hz: int = 0
    remark: str = field(default="", compare=False, repr=False)


@frozen(kw_only=True)
class Segment(Band):
    mode: str = "CW"


@frozen(eq=False)
class Knock:
    count: int


def test_records_with_the_same_values_are_one_key():
    assert {Band("20m", 14): 1, Band("20m", 14, "again"): 2} == {Band("20m", 14): 2}
    assert Band("20m", 14) != replace(Band("20m", 14), low_hz=15)


def test_another_kind_is_never_equal():
    assert Band("20m") != Segment("20m")
    assert Band("20m") != ("20m", 0)
    assert Segment("20m") != Segment("20m", mode="USB")


def test_without_eq_each_is_itself():
    assert len({Knock(1), Knock(1)}) == 2


def test_it_shows_its_fields():
    assert repr(Segment("20m", 14, "hidden")) == "Segment(name='20m', low_hz=14, mode='CW')"


def test_keyword_only_fields_take_no_position():
    with pytest.raises(TypeError):
        Segment("20m", 14, "", "USB")
