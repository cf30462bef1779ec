import io
import zipfile

import pytest

import noisysub_core as ns
from noisysub_core.crowd.exclusion import exclude
from noisysub_core.display import draft_sentences, sentences
from noisysub_core.exports import exported
from noisysub_core.items.bundled import BUNDLED
from noisysub_core.results import views
from noisysub_core.results.draft_history import KeptHistory, draft_history
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.store import listings
from tests.support import answer, endless_crowd, tagged_items

CARDS = BUNDLED["few-cards"].items()


def sittings():
    return (name for name in endless_crowd() for _ in range(21))


@pytest.mark.parametrize("between_looks", [1, 3, 25])
def test_a_kept_history_holds_drafts_that_there_were(store, between_looks):
    study = store.create_study("Cards", CARDS, algorithm="draft-ctg", k=2, quota=20)
    engine, crowd, seen, kept = study._engine, sittings(), {}, KeptHistory()
    while not (now := views.snapshot(engine)).finished:
        seen[now.ratings] = now.summary
        if now.ratings % between_looks == 0:
            moments, whole = kept.of(engine), draft_history(engine)
            for due in whole:
                soon = [m for m in moments if 0 <= m.ratings - due.ratings <= between_looks]
                assert (due.certified, due.frozen) in [(m.certified, m.frozen) for m in soon]
            assert [moment.draft for moment in moments] == [seen[moment.ratings] for moment in moments]
        answer(study, crowd, 1)


def test_the_history_is_what_watchers_saw_and_the_methods_count_everybody(store):
    study = store.create_study("Cards", CARDS, algorithm="draft-ctg", k=2, quota=20)
    engine, crowd, seen, known = study._engine, sittings(), {}, {}
    while not (now := views.snapshot(engine)).finished:
        seen[now.ratings] = now.summary
        if now.ratings % 20 == 0:
            draft_history(engine, known)
        [(last_rater, _)] = answer(study, crowd, 1)
    *past, last = history = draft_history(engine, known)
    assert history == draft_history(engine)
    assert [moment.draft for moment in past] == [seen[moment.ratings] for moment in past]
    assert (last.draft, last.certified) == (now.selected, 2)
    drafters, checkers, *_ = now.participation
    assert drafters + len(checkers) == now.people
    assert f"checked by {len(checkers)} more, in " in methods_paragraph(now, engine.record())
    assert all(sentences.headline(now, decision) for decision in now.decisions)

    exclude(engine, last_rater)
    assert not all(step.certified for step in views.standing(engine).steps)


def test_too_few_people_are_warned_of_and_exports_call_the_draft_an_estimate(store):
    study = store.create_study("Cards", CARDS, algorithm="draft-ctg", k=3, quota=20, people=2)
    engine = study._engine

    def needs():
        return draft_sentences.needs_news(views.snapshot(engine))[0]

    answer(study, "a" * 20)
    assert "the summary will be an estimate" in needs()
    answer(study, "b")
    assert "Every seat is taken, and 1 person has not finished" in needs()
    with zipfile.ZipFile(io.BytesIO(exported(engine, "pictures", "", False))) as pictures:
        assert pictures.read("summary.csv").decode().count("estimate") == 3
    report = exported(engine, "report", "", False).decode()
    assert report.partition("<section>")[0].count("· estimate</span>") == 3
    assert "No check was started" in report


@pytest.mark.parametrize("n", [12, 400])
def test_the_people_needed_are_for_a_shortlist_only_in_a_large_collection(store, n):
    items = [ns.Item(item.id, " ".join(item.tags), item.tags) for item in tagged_items(n)]
    study = store.create_study("Words", items, k=2, quota=20)
    engine = study._engine
    answer(study, sittings(), 40)
    news, _ = draft_sentences.needs_news(views.snapshot(engine))
    assert "certify" in news
    assert ("on a shortlist of about 56 items." in news) == (n == 400)


def test_the_list_of_studies_glimpses_the_draft_without_its_model(store):
    study = store.create_study("Cards", tagged_items(30), k=4, quota=20, people=5)
    engine = study._engine
    assert engine.read_aside(listings.last_shown) == ()
    answer(study, sittings(), 80)
    shown = engine.read_aside(listings.last_shown)
    assert len(shown) == 3
    assert len(set(shown) & set(views.snapshot(engine).summary)) >= 2
