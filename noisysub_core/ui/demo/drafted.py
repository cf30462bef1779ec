"""The demo of drafting and checking: the draft above, the people on the left, and the evidence on the right."""

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

import streamlit as st

from ...algorithms.parts.certifying import Phase
from ...display.figures.draft import check_figure, estimates_figure
from ...display.summary_html import tone_of_verdict
from ...display.text import Tone
from ...display.tiles import draft_tiles, tile
from ...items.model import Item
from ...lab.demo.drafted import SITTING, DraftDemo, Participant
from ...lab.forecasts import head_counts
from ...results import views
from ...results.claims import most_shortfall
from ...study.settings import Settings
from ...wording import counted
from ..learn import DRAFT_AND_CHECK
from ..navigation import page_file
from ..widgets.chart import show
from ..widgets.rating_card import rating_card
from ..widgets.text import notice, paragraph

_FIGURE_HEIGHT = 340


def steps(demo: DraftDemo, disabled: bool) -> None:
    st.button("One person", disabled=disabled, on_click=demo.admit_one)


def _names(demo: DraftDemo, positions: Iterable[int]) -> str:
    return " and ".join(f"“{demo.engine.items[position].text}”" for position in positions)


def _things(cards: Iterable[Item]) -> int:
    return len({tag for card in cards for tag in card.tags})


def _own_rating(demo: DraftDemo, view: views.StudyView) -> str:
    """Return what the visitor's last rating did to its card's estimate, if that was the last thing to happen."""
    if demo.latest_sitting or demo.shift is None:
        return ""
    item, before, after = demo.shift

    def points(estimate: float) -> str:
        return f"{views.in_points(demo.engine.settings, min(1.0, max(0.0, estimate))):.1f}"

    rating, card = f"Rating {view.ratings:,}", _names(demo, [item])
    if before is None:
        return f"{rating} gave {card} its first estimate, {points(after)}. "
    if points(before) == points(after):
        return f"{rating} left the estimate of {card} at {points(after)}. "
    return f"{rating} moved the estimate of {card} from {points(before)} to {points(after)}. "


def _drafting_news(demo: DraftDemo, view: views.StudyView) -> str:
    if not view.ratings:
        return (
            f"Which {len(view.summary)} of {len(demo.engine.items)} cards show the most different things? Nobody "
            "has rated yet, so this draft is a blind guess. Rate a few cards, and watch it change."
        )
    who = f"Simulated person {view.simulated_raters}" if demo.latest_sitting else "You"
    joined, left = demo.swap
    own = _own_rating(demo, view)
    if not joined:
        return f"{own}{who} kept the same cards in the draft, which is not certified."
    on_trust = (
        "" if all(view.draft.counts[item] for item in joined) else " An unrated card is taken to be average."
    )
    return f"{own}{who} changed the draft: out with {_names(demo, left)}, in with {_names(demo, joined)}.{on_trust}"


def _checking_news(demo: DraftDemo, view: views.StudyView) -> str:
    if view.draft.sealed and not demo.latest_sitting:
        given = counted(SITTING - demo.questions_left, "answer")
        return f"You are checking the frozen draft. The picture waits until you finish, with {given} sealed so far."
    if view.draft.attempts > 1:
        news = "The last check was failing, so the draft was mended and frozen again. Other newcomers now test it."
    else:
        news = "The draft is frozen. Newcomers, who had no say in it, now test all its picks at once."
    if not demo.latest_sitting:
        return news
    waits = ", whose answers wait their turn behind yours" if view.draft.sealed else ""
    return f"{news} The latest is simulated person {view.simulated_raters}{waits}."


def _closing_news(demo: DraftDemo, view: views.StudyView) -> tuple[str, Tone]:
    who = counted(view.simulated_raters, "simulated person", "simulated people")
    if view.people:
        who = f"{view.people + view.simulated_raters} people: you and {who}"
    if view.verdict.epsilon is None:
        return f"Finished with {who}. {view.verdict.claim} {view.remark}", "warning"
    shortfall = most_shortfall(demo.engine.settings)
    news = f"Certified with {who}. Each pick is at most {shortfall} below the best card left."
    return " ".join([news, *view.verdict.caveats]), tone_of_verdict(view.verdict)


def _news(demo: DraftDemo, view: views.StudyView) -> tuple[str, Tone]:
    match view.phase:
        case Phase.FINISHED:
            return _closing_news(demo, view)
        case Phase.CHECKING:
            return _checking_news(demo, view), "info"
        case Phase.READY if not view.draft.attempts:
            return (
                f"{_own_rating(demo, view)}The draft has settled, but its own ratings cannot certify it. "
                "That takes newcomers.",
                "info",
            )
    failed = "The check was failing, so the draft is open again. " if view.draft.attempts else ""
    return failed + _drafting_news(demo, view), "info"


def _people_row(heading: str, people: Sequence[Participant]) -> str:
    figures = "".join(
        '<i class="ns-person"></i>' if person.simulated else '<i class="ns-person ns-you"></i>'
        for person in people
    )
    simulated = sum(person.simulated for person in people)
    who = ["you"] if simulated < len(people) else []
    if simulated:
        who.append(f"{simulated} simulated")
    return (
        f'<p><b>{heading}</b> {" and ".join(who) or "nobody yet"}</p><div aria-hidden="true">{figures}</div>'
    )


def _people(demo: DraftDemo) -> None:
    everybody = demo.participants
    drafted = _people_row("Drafted by", [person for person in everybody if not person.checked])
    checked = _people_row("Checked by", [person for person in everybody if person.checked])
    st.html(f'<div class="ns-people">{drafted}{checked}</div>')


def _latest_sitting(demo: DraftDemo, view: views.StudyView) -> None:
    st.markdown(f"**Simulated person {view.simulated_raters}** gave these ratings, and left.")
    tiles = (tile(demo.engine.items[item], "small", str(rating)) for item, rating in demo.latest_sitting)
    st.html(f'<ol class="ns-gallery ns-sitting" aria-label="Their ratings">{"".join(tiles)}</ol>')


@st.cache_resource(max_entries=4, show_spinner=False)
def _others_spend(_cards: Sequence[Item], settings: Settings) -> tuple[head_counts.Spent, head_counts.Spent]:
    return head_counts.by_lazy_ctg(_cards, settings), head_counts.by_ctg(_cards, settings)


def _ending(demo: DraftDemo, view: views.StudyView) -> None:
    cards = demo.engine.items
    best = max(map(_things, combinations(cards, len(view.summary))))
    paragraph(
        f"These cards show {_things(cards[position] for position in view.summary)} different things, and the best "
        f"possible summary shows {best}. The engine never saw a picture, only noisy ratings."
    )
    lazy, published = _others_spend(cards, demo.engine.settings)
    st.table(
        {
            "Method": ["Draft, then check (this run)", "Lazy CTG: one pick at a time", "CTG as published"],
            "People": [
                f"**{view.people + view.simulated_raters:,}**",
                f"{lazy.people:,}",
                f"{published.people:,} or more",
            ],
            "Ratings": [f"{ratings:,}" for ratings in (view.ratings, lazy.ratings, published.ratings)],
        },
        hide_index=True,
        border="horizontal",
    )
    paragraph(
        f"Each person came once, for at most {demo.engine.settings.quota} questions. "
        "CTG is Confident Threshold Greedy. "
        f"The other two are each the middle of {head_counts.RUNS} simulated runs on these cards, for the same "
        "guarantee. Real people may need more.",
        "quiet",
    )
    with st.expander("What is certified?"):
        paragraph(view.verdict.text)
    with st.container(horizontal=True):
        st.page_link(
            page_file("new"),
            label="Try your own collection",
            icon=":material/arrow_forward:",
            query_params={"job": "varied"},
        )
        st.page_link(
            page_file("learn"),
            label="Why it works",
            icon=":material/school:",
            query_params={"lesson": DRAFT_AND_CHECK},
        )


def _visitors_side(demo: DraftDemo, view: views.StudyView, playing: bool, play: Callable[[], None]) -> None:
    # The card is put away during play, when its question would go stale.
    if playing or (demo.latest_sitting and not demo.questions_left):
        if demo.latest_sitting:
            _latest_sitting(demo, view)
        return
    if demo.questions_left:
        rating_card(demo.session, compact=True, on_click=demo.note_click)
        paragraph(f"Your sitting has up to {counted(demo.questions_left, 'more question')}.", "quiet")
        return
    with st.container(border=True):
        st.markdown("**Your sitting is over. Thank you!**")
        paragraph("One person's opinion cannot certify a summary. Simulated people can take it from here.")
        if st.button("Let them come", type="primary", icon=":material/groups:"):
            play()


def _evidence(demo: DraftDemo, view: views.StudyView) -> None:
    if view.has_tests:
        st.markdown("**The check** · a pick passes once its whole interval is past its bar")
        chart = check_figure(view, _FIGURE_HEIGHT, plain_words=True, pictures=False)
        show(chart, "demo check", "Each pick's interval against its bar")
    else:
        st.markdown("**Estimates** · best guesses, with no guarantee")
        chart = estimates_figure(
            view,
            _FIGURE_HEIGHT,
            plain_words=True,
            pictures=False,
            outsiders=3,
            also=demo.shift.item if demo.shift else None,
        )
        show(chart, "demo estimates", "What the draft's cards and their rivals are estimated to add")


def scene(demo: DraftDemo, view: views.StudyView, playing: bool, play: Callable[[], None]) -> None:
    with st.container(key="demo-headline"):
        draft, news = st.columns([2, 3], gap="medium", vertical_alignment="center")
    with draft:
        st.html(draft_tiles(view, "small", set(view.summary).difference(demo.swap.joined)))
    with news:
        notice(*_news(demo, view))
    people, evidence = st.columns([2, 3], gap="medium")
    with people:
        if view.finished:
            _ending(demo, view)
        else:
            _visitors_side(demo, view, playing, play)
    with evidence:
        _evidence(demo, view)
        _people(demo)
