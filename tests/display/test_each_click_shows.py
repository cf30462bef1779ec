import re
from itertools import cycle, pairwise

import numpy as np
import pytest

from noisysub_core.algorithms.parts.certifying import Phase
from noisysub_core.display import sentences
from noisysub_core.display.figures.interval import comparison_figure
from noisysub_core.lab.demo.cards import VISITOR
from noisysub_core.lab.demo.drafted import SITTING, DraftDemo
from noisysub_core.lab.demo.published import PublishedDemo
from noisysub_core.results import views
from noisysub_core.results.draft_history import KeptHistory
from noisysub_core.results.live import live_view_of
from noisysub_core.ui.demo import drafted, published
from tests.support import answer, endless_crowd, tagged_items
from tests.ui.pages import opened

RATINGS = {"alike": [2], "varied": [0, 3, 1, 4, 2]}


def click(demo, rating):
    demo.session.rate(demo.session.screen().task.id, rating, 1.0)
    demo.note_click()


def on_show(demo):
    """The scene's sentence and chart, as they are sent to the browser."""
    now = views.snapshot(demo.engine)
    presenter = drafted if now.standing else published
    page = opened(presenter.scene, demo, now, False, print)
    assert not page.exception
    notice = next(part.proto.body for part in page.get("html") if "ns-notice" in part.proto.body)
    return re.sub("<[^>]*>", "", notice), page.get("plotly_chart")[0].proto.spec


@pytest.fixture
def no_card(monkeypatch):
    """The card's script needs a server."""
    for module in (drafted, published):
        monkeypatch.setattr(module, "rating_card", lambda *_, **__: None)


def latest(engine):
    view = views.snapshot(engine)
    shown = views.latest_comparison(engine, view)
    return shown, sentences.explanation(view, shown), comparison_figure(view, shown)


def repeats(course):
    return [click for click, (before, after) in enumerate(pairwise(course), 1) if before == after]


@pytest.mark.parametrize("ratings", RATINGS.values(), ids=RATINGS)
@pytest.mark.parametrize("algorithm", ["ctg", "cdg", "draft-ctg"])
def test_every_click_in_a_demo_changes_its_sentence_and_its_chart(no_card, algorithm, ratings):
    demo = DraftDemo() if algorithm == "draft-ctg" else PublishedDemo(algorithm)
    course = [on_show(demo)]
    for _, rating in zip(range(8), cycle(ratings)):
        click(demo, rating)
        course.append(on_show(demo))
    assert [repeats(part) for part in zip(*course, strict=True)] == [[], []]


@pytest.mark.parametrize("algorithm", ["ctg", "cdg"])
def test_a_click_shows_after_the_crowd_has_moved_on_and_undo_takes_it_off(algorithm):
    demo = PublishedDemo(algorithm)
    demo.session.screen()
    demo.crowd.rate(5000, until_decision=True)
    decided = latest(demo.engine)[1]
    click(demo, 1)
    assert latest(demo.engine)[1].startswith("“Cat”")
    demo.engine.undo(VISITOR)
    assert latest(demo.engine)[1] == decided


def test_every_person_and_every_sealed_answer_changes_the_draft_demos_sentence(no_card):
    demo = DraftDemo()
    while demo.standing.phase is not Phase.CHECKING:
        demo.admit_one()
    course = [on_show(demo)[0]]
    for step in [demo.admit_one] * 2 + [lambda: click(demo, 3)] * 3:
        step()
        course.append(on_show(demo)[0])
    assert demo.questions_left == SITTING - 3
    assert repeats(course) == []


@pytest.mark.parametrize("algorithm", ["ctg", "cdg"])
def test_the_whole_interval_is_in_view_and_narrows_with_each_sample_up_to_a_decision(algorithm):
    demo, widths = PublishedDemo(algorithm), {}
    while not views.snapshot(demo.engine).choices:
        click(demo, 1 if algorithm == "ctg" else 0)
        shown, sentence, chart = latest(demo.engine)
        if count := len(shown.trace.values):
            (whisker,) = chart.select_traces(lambda trace: trace.error_y.array is not None)
            mean, radius = whisker.y[0], whisker.error_y.array[0]
            bottom, top = chart.layout.yaxis.range
            assert bottom < mean - radius < mean + radius < top
            assert radius == pytest.approx(shown.trace.upper[-1] - mean)
            assert shown.decision or f"give or take {radius:.2f}" in sentence
            widths[count] = radius
    assert len(widths) > 10
    assert widths[1] > demo.engine.settings.steps
    assert (np.diff(list(widths.values())) < 0).all()


def test_half_a_pair_waits_beside_the_interval_and_then_joins_it():
    demo = PublishedDemo("cdg")
    click(demo, 3)
    _, sentence, chart = latest(demo.engine)
    (waiting,) = chart.select_traces({"name": "half a pair"})
    assert (list(waiting.x), list(waiting.y)) == ([1], [pytest.approx(3)])
    assert "a 3 against the items kept" in sentence
    click(demo, 0)
    shown, sentence, chart = latest(demo.engine)
    assert shown.trace.values.tolist() == [pytest.approx(1.5)]
    assert not list(chart.select_traces({"name": "half a pair"}))
    assert "3 and 0" in sentence


@pytest.mark.parametrize(("algorithm", "goal"), [("ctg", {"k": 2}), ("cdg", {"cost": 0.35})])
def test_overview_shows_each_rating_of_a_real_study(store, algorithm, goal):
    study = store.create_study("Real", tagged_items(3), algorithm=algorithm, epsilon=0.3, **goal)
    crowd, course = endless_crowd(), []
    while views.snapshot(study._engine).focus.threshold is None:
        answer(study, crowd, 1)
    for _ in range(6):
        answer(study, crowd, 1)
        view = live_view_of(study._engine, KeptHistory())
        course.append(
            (sentences.explanation(view, view.latest), comparison_figure(view, view.latest).to_json())
        )
    assert [repeats(part) for part in zip(*course, strict=True)] == [[], []]


@pytest.mark.parametrize("algorithm", ["ctg", "ctg2", "eps-ap", "lazy-ctg", "exp-greedy", "threshold-greedy"])
def test_no_sentence_says_that_an_item_adds_more_than_the_scale_allows(store, algorithm):
    """With the bar at the top of the scale, an interval is under the upper line while it still reaches past 4."""
    margin = {} if algorithm == "threshold-greedy" else {"epsilon": 0.6 if algorithm == "ctg2" else 0.3}
    alpha = {"alpha": 0.9} if algorithm == "ctg2" else {}
    study = store.create_study("Top", tagged_items(3), algorithm=algorithm, k=1, **margin, **alpha)
    crowd, said = endless_crowd(), []
    while answer(study, crowd, 1, lambda _, question: 4 * (question.item == "i2")):
        said.append(latest(study._engine)[1] if len(said) % 7 == 0 else "")
    engine = study._engine
    view = views.snapshot(engine)
    said += [sentences.explanation(view, views.comparison(engine, d)) for d in view.choices]
    text = re.sub(r"(give or take|down from|another) [\d.]+\d", "", " ".join(said))
    assert "Kept “item 2”" in text
    assert not re.search(r"\b(inf|nan)\b", text)
    assert max(map(float, re.findall(r"\d+\.\d\d", text))) <= 4
