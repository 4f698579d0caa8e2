import pytest
from hypothesis import given
from hypothesis import strategies as st

from bannerd.daemon.serving.counting.tokens import Showing, sign, verify

KEY = b"key"
seconds = st.integers(0, 253_402_300_799)
showings = st.builds(Showing, st.integers(-(2**63), 2**63 - 1), seconds, seconds)


@given(showings)
def test_a_token_holds_for_its_own_key_and_action_only(showing):
    token = sign(KEY, "view", showing)
    assert verify(KEY, "view", token) == showing
    assert verify(KEY, "click", token) is None
    assert verify(b"other", "view", token) is None


@given(showings, st.integers(0, 40), st.integers(0, 2), st.text(max_size=2) | st.sampled_from("Aa0_-+/=\n"))
@pytest.mark.slow
def test_any_change_spoils_a_token(showing, place, cut, inserted):
    token = sign(KEY, "view", showing)
    changed = token[:place] + inserted + token[place + cut :]
    assert (verify(KEY, "view", changed) is None) == (changed != token)


@given(st.text() | st.from_regex(r"[\w=+/-]{38,42}", fullmatch=True))
def test_arbitrary_text_is_no_token(text):
    assert verify(KEY, "view", text) is None
