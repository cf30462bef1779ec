from pathlib import Path

from tests.fixtures.interface import interface


def test_every_name_argument_flag_and_call_that_was_released_is_still_there():
    released = (Path(__file__).parent / "fixtures" / "interface.txt").read_text(encoding="utf-8").splitlines()
    assert len(released) > 300
    assert set(released) - set(interface()) == set()
