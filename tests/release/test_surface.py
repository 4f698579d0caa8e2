from support.surface import RECORD, current_surface


def test_nothing_that_was_released_goes_away_and_all_that_is_new_is_recorded():
    released, current = set(RECORD.read_text().splitlines()), current_surface()
    assert sorted(released - current) == [], "Programs may rely on these. Bring them back."
    assert sorted(current - released) == [], (
        "If these are meant to stay, run: python tests/support/surface.py"
    )
