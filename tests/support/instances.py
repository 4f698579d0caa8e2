"""Instances for the solver's tests."""

from hypothesis import strategies as st

from bannerd.solver import Bid, Instance


def book(slots, height, *terms, rivals=()):
    """Bids named a, b, c and so on, from tuples of height, frequency and perhaps price, category and kind."""
    fields = ("height", "frequency", "price", "category", "kind")
    bids = [Bid(name=chr(97 + n), **dict(zip(fields, bid, strict=False))) for n, bid in enumerate(terms)]
    return Instance(slots=slots, height=height, bids=bids, rivals=list(rivals))


FIGURE_2 = book(5, 8, (4, 2), (4, 3), (2, 2), (6, 2), (2, 1), (6, 1), (2, 1), (5, 1), (5, 1))


@st.composite
def instances(draw, *, bids=7, slots=4, height=9, prices=True, guarantees=True, oversize=True):
    slots, height = draw(st.integers(1, slots)), draw(st.integers(1, height))
    priced = prices and draw(st.booleans())
    terms = st.tuples(
        st.integers(1, height + oversize),
        st.integers(1, slots + oversize),
        st.none() | st.decimals(0, 50, places=2) if priced else st.none(),
        st.sampled_from([None, "cars", "banks"]) if draw(st.booleans()) else st.none(),
        st.sampled_from(["standard", "standard", "guaranteed" if guarantees else "standard"]),
    )
    count = draw(st.integers(bids // 2, bids))
    names = st.sampled_from([chr(97 + number) for number in range(count)])
    rivals = draw(st.lists(st.tuples(names, names), max_size=count)) if draw(st.booleans()) else []
    return book(slots, height, *draw(st.lists(terms, min_size=count, max_size=count)), rivals=rivals)


def placed(result):
    return {name for names in result.slots for name in names}
