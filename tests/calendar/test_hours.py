from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from bannerd.daemon.book import Bid, Zone, daypart_warning, earnings
from bannerd.daemon.calendar import Span, hours_in_words, hours_meant_by
from bannerd.daemon.errors import explain

MORNINGS = "Monday to Friday, 07:00 to 10:00"


def refusal(**columns):
    with pytest.raises(ValidationError) as error:
        Bid(name="a", height=1, frequency=1, **columns)
    return explain(error.value)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("Mon-Fri 07:00-10:00", MORNINGS),
        ("weekdays 7-10am", MORNINGS),
        ("Weekdays, 7 to 10", MORNINGS),
        ("monday through friday: 7.00 – 10.00", MORNINGS),
        ("7am-10am Mon–Fri", MORNINGS),
        ("Mo-Fr\u00a00700-1000", MORNINGS),
        ("Mon-Fri from 7 a.m. until 10 a.m.", MORNINGS),
        ("M-F 7a-10a", MORNINGS),
        ("7a-10a (M-F)", MORNINGS),
        ("MWF 10a-12n", "Monday, Wednesday and Friday, 10:00 to 12:00"),
        ("M-Su 7p-12m", "every day, 19:00 to 24:00"),
        ("Sat-Sun", "Saturday and Sunday, all day"),
        ("Fri-Mon", "Friday to Monday, all day"),
        ("Tues & Thurs", "Tuesday and Thursday, all day"),
        ("Sundays", "Sunday, all day"),
        ("16:00-21:00", "every day, 16:00 to 21:00"),
        ("Mon,Wed 9–17", "Monday and Wednesday, 09:00 to 17:00"),
        ("daily 12pm-2pm", "every day, 12:00 to 14:00"),
        ("11-2pm", "every day, 11:00 to 14:00"),
        ("7-10pm", "every day, 19:00 to 22:00"),
        ("9am-5", "every day, 09:00 to 17:00"),
        ("noon-midnight", "every day, 12:00 to 24:00"),
        ("10pm-12am", "every day, 22:00 to 24:00"),
        ("00:00-24:00", "every day, all day"),
        ("24/7", "every day, all day"),
        ("Fri 22:00-02:00", "Friday, 22:00 to 02:00 the next day"),
        ("12:00-01:00", "every day, 12:00 to 01:00 the next day"),
        ("Mon-Fri 07:00-10:00, Sat 09:00-12:00", f"{MORNINGS}; Saturday, 09:00 to 12:00"),
        ("Mon-Fri 7-10, 16-19", f"{MORNINGS} and 16:00 to 19:00"),
        ("Mon-Fri 7-10, Sat", f"{MORNINGS}; Saturday, all day"),
        ("Sat-Sun, Mon-Fri 07:00-10:00", f"Saturday and Sunday, all day; {MORNINGS}"),
        ("Sun all day, Mon-Fri 7-10", f"Sunday, all day; {MORNINGS}"),
        ("7-10 weekdays, 9-12 Sat", f"{MORNINGS}; Saturday, 09:00 to 12:00"),
        (
            "2027-03-06 15:00-17:00, Sat 2027-03-13 19:45-22:00",
            "Saturday 6 March 2027, 15:00 to 17:00; Saturday 13 March 2027, 19:45 to 22:00",
        ),
        ("2027-03-01 to 2027-03-05", "Monday 1 March 2027 to Friday 5 March 2027, all day"),
        (
            "Mon-Fri 7-10 except 2027-12-24, 2028-01-03 to 2028-01-05",
            f"{MORNINGS}; except Friday 24 December 2027 and "
            "Monday 3 January 2028 to Wednesday 5 January 2028",
        ),
        ("Except 2027-12-25", "every day, all day; except Saturday 25 December 2027"),
        ("9-17, except on Sundays", "every day, 09:00 to 17:00; except Sunday"),
    ],
)
def test_hours_are_said_back_in_words(typed, words):
    assert hours_in_words(typed) == words


@pytest.mark.parametrize(
    ("typed", "part", "remedy"),
    [
        ("Mon-Fri mornings", "mornings", "Mon-Fri 07:00-10:00"),
        ("Mon-Fri 7-10, Saturn 9-12", "saturn", "Mon-Fri 07:00-10:00"),
        ("Mon 07:00", "07:00", "Mon-Fri 07:00-10:00"),
        ("Mon 07:00-25:00", "25:00", "Mon-Fri 07:00-10:00"),
        ("Mon 07:03-10:00", "07:03", "07:05"),
        ("00:00-23:59", "23:59", "24:00"),
        ("Mon-Fri 9-5", "9-5", "9am-5pm"),
        ("10:00-10:00", "10:00-10:00", "Correct one"),
        ("2027-02-30 15:00-17:00", "2027-02-30", "2027-03-06"),
        ("Sun 2027-03-06 15:00-17:00", "2027-03-06", "Saturday"),
        ("T 7-10", "T 7-10", "Mon-Fri 07:00-10:00"),
        ("7-10 a m", "m", "Mon-Fri 07:00-10:00"),
        ("daily except Sun 06:00-22:00", "06:00-22:00", "End with whole days"),
        ("daily except holidays", "holidays", "End with whole days"),
        ("daily except", "except", "End with whole days"),
        ("not Sundays", "not Sundays", "Mon-Fri 07:00-10:00"),
    ],
)
def test_bad_hours_are_refused_with_the_part_and_a_remedy(typed, part, remedy):
    message = refusal(hours=typed)
    assert f'of which "{part}"' in message
    assert remedy in message


@given(
    st.lists(
        st.sampled_from([*"-,;: 0159İ٣", "mon", "fri", "am", "pm", "noon", "2027-03-06", "to", " except "])
    )
)
def test_any_text_is_read_or_refused(words):
    try:
        assert hours_in_words(Bid(name="a", height=1, frequency=1, hours="".join(words)).hours)
    except ValidationError as error:
        assert explain(error).startswith("hours is")  # noqa: PT017


@pytest.mark.parametrize(
    ("daypart", "meant"),
    [
        ("0-29 12 * * *", "12:00-12:30"),
        ("* 16-0 * * *", "16:00-01:00"),
        ("* 9-16 * * 1-5", "Mon-Fri 09:00-17:00"),
        ("* 22-1 * * 5", "Fri 22:00-02:00"),
        ("* * * * 0,6", "Sat-Sun 00:00-24:00"),
        ("0 12 * * *", None),
        ("* * 1 * *", None),
    ],
)
def test_a_daypart_is_put_as_hours(daypart, meant):
    assert hours_meant_by(daypart) == meant


def test_a_daypart_that_cron_cannot_read_is_refused_with_the_hours_that_were_meant():
    assert 'set hours to "16:00-01:00"' in refusal(daypart="* 16-0 * * *")
    assert 'set hours to "Mon-Fri 7-10"' in refusal(daypart="Mon-Fri 7-10")


def test_a_daypart_is_warned_of_only_where_horizons_do_not_follow_it():
    def warning(daypart, horizon_cron):
        zone = Zone(name="z", height=1, slots=1, horizon_cron=horizon_cron)
        return daypart_warning(Bid(name="a", height=1, frequency=1, daypart=daypart), zone)

    assert 'set hours to "12:00-12:30"' in warning("0-29 12 * * *", "@hourly")
    assert "never runs" in warning("* 9-16 * * 1-5", "@daily")
    assert warning("* 9-16 * * 1-5", "@hourly") is None
    assert warning("* * * * 0,6", "@daily") is None


def test_a_closed_day_loses_its_night_and_leaves_a_monthly_price_whole():
    zone = Zone(name="gym", height=1, slots=1, hours="daily 18:00-02:00 except 2027-12-25")
    daily = Bid(name="a", height=1, frequency=1, price=10, price_per="day", hours="except 2027-12-27")
    monthly = daily.model_copy(update={"price": 400, "price_per": "month", "hours": None})

    def runs(bid, day, hour):
        return bid.timing(zone).holds_at(datetime(2027, 12, day, hour, tzinfo=UTC))

    assert [runs(monthly, *one) for one in [(25, 1), (25, 20), (26, 1), (26, 20)]] == [
        True,
        False,
        False,
        True,
    ]
    assert [runs(daily, day, 20) for day in (24, 25, 26, 27, 28)] == [True, False, True, False, True]
    december = Span(datetime(2027, 12, 1, 2, tzinfo=UTC), datetime(2028, 1, 1, 2, tzinfo=UTC))
    assert earnings(monthly, zone, december) == 400
    assert earnings(monthly.model_copy(update={"price_per": "day"}), zone, december) == 30 * 400
    assert "leaves out all of its days" in refusal(hours="2027-12-25 9-17 except Sat")
