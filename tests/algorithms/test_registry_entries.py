"""What is said of an algorithm comes from its own entry, and an entry cannot leave it out."""

from dataclasses import replace

import pandas as pd
import pytest

import noisysub_core as ns
from noisysub_core.algorithms.registry import ALGORITHMS, Entry
from noisysub_core.algorithms.traits import Citation, Colour, CostGuarantee, SizeGuarantee, Style
from noisysub_core.display.figures import plotting
from noisysub_core.lab.simulation import SAMPLE_BEFORE, SIMULATED, entry_for
from noisysub_core.results.methods import methods_paragraph
from noisysub_core.results.views import snapshot
from noisysub_core.ui.lab.run import _plot
from tests.support import answer, endless_crowd, tagged_items

REQUIRED = ("guarantee", "citation", "style", "cost_model")
BY_SIZE = [name for name, entry in ALGORITHMS.items() if isinstance(entry.guarantee, SizeGuarantee)]


def engine_for(store, algorithm, **settings):
    entry = ALGORITHMS[algorithm]
    settings |= {"cost": 0.3} if entry.by_cost else {"k": 3}
    settings |= {} if entry.trusting else {"epsilon": 0.1}
    return store.create_study("Tags", tagged_items(), algorithm=algorithm, **settings)._engine


def claim_of(store, algorithm):
    engine = engine_for(store, algorithm)
    if ALGORITHMS[algorithm].certifies:
        # It claims nothing until it is certified.
        answer(ns.Study(engine), (name for name in endless_crowd() for _ in range(8)))
    return snapshot(engine).verdict.text


def methods_of(store, algorithm, **settings):
    engine = engine_for(store, algorithm, **settings)
    return methods_paragraph(snapshot(engine), engine.record())


def marker_of(algorithm):
    runs = pd.DataFrame({"algorithm": [algorithm], "epsilon": [0.1], "samples": [10]})
    marker = _plot(runs, "epsilon", "samples").data[0].marker
    return marker.color, marker.symbol


def change_entry(monkeypatch, algorithm, **fields):
    monkeypatch.setitem(ALGORITHMS, algorithm, replace(ALGORITHMS[algorithm], **fields))


@pytest.mark.parametrize("missing", REQUIRED)
def test_an_entry_without_a_required_part_is_refused(missing):
    ctg = ALGORITHMS["ctg"]
    with pytest.raises(TypeError, match=missing):
        Entry(ctg.machine, "New", **{name: getattr(ctg, name) for name in REQUIRED if name != missing})


@pytest.mark.parametrize(
    ("algorithm", "guarantee"),
    [
        ("ctg", None),
        ("ctg", CostGuarantee()),
        ("cdg", ALGORITHMS["ctg"].guarantee),
        ("greedy", CostGuarantee()),
    ],
)
def test_a_guarantee_of_the_wrong_form_is_refused(algorithm, guarantee):
    with pytest.raises(TypeError, match="guarantee"):
        replace(ALGORITHMS[algorithm], guarantee=guarantee)


CLAIMS = {
    "draft-ctg": "summary is worth at least 43% of the best possible summary of 3, less 2.4 rating points. Each",
    "lazy-ctg": "summary is worth at least 43% of the best possible summary of 3, less 2.4 rating points. Each",
    "lazy-cdg": "at least a third of the best possible, less 0.4 rating points.",
    "ctg": "summary is worth at least 43% of the best possible summary of 3, less 2.4 rating points. Each",
    "cdg": "at least a third of the best possible, less 0.4 rating points.",
    "ctg2": "summary is worth at least 43% of the best possible summary of 3, less 2.4 rating points. Each",
    "cctg": "random choices, is worth at least 43% of the best possible summary of 3, less 0.4 rating points.",
    "eps-ap": "summary is worth at least 43% of the best possible summary of 3, less 2.4 rating points. Each",
    "exp-greedy": "summary is worth at least 63% of the best possible summary of 3, less 1.2 rating points. Each",
    "exp-greedy-k": "choices, is worth at least 63% of the best possible summary of 3, less 1.2 rating points.",
    "greedy": "nothing is guaranteed",
    "threshold-greedy": "nothing is guaranteed",
    "double-greedy": "nothing is guaranteed",
}


@pytest.mark.parametrize(("algorithm", "expected"), CLAIMS.items(), ids=CLAIMS)
def test_each_algorithm_claims_what_is_proved_of_it(store, algorithm, expected):
    claim = claim_of(store, algorithm)
    assert expected.removesuffix(" Each") in claim
    assert ("each pick is at most" in claim) == expected.endswith("Each")


@pytest.mark.parametrize("algorithm", BY_SIZE)
@pytest.mark.parametrize("on_average", [False, True])
def test_the_claim_comes_from_the_entry(store, monkeypatch, algorithm, on_average):
    guarantee = SizeGuarantee(
        shortfall=lambda alpha, epsilon: 5 * epsilon,
        loss=lambda k, epsilon: k * epsilon,
        on_average=on_average,
        holds_for_each_pick=not on_average,
    )
    change_entry(monkeypatch, algorithm, guarantee=guarantee)
    claim = claim_of(store, algorithm)
    assert "at least 13% of the best possible summary of 3, less 1.2 rating points" in claim
    assert ("on average" in claim, "each pick is at most" in claim) == (on_average, not on_average)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_methods_paragraph_comes_from_the_entry(store, monkeypatch, algorithm):
    assert f"using {ALGORITHMS[algorithm].citation.source}" in methods_of(store, algorithm)
    change_entry(monkeypatch, algorithm, citation=Citation("a new method", "new intervals"))
    ending = ", which takes one rating" if ALGORITHMS[algorithm].trusting else " with new intervals;"
    assert f"using a new method{ending}" in methods_of(store, algorithm)


def test_a_panel_credits_no_intervals(store):
    assert "Waudby-Smith" in methods_of(store, "lazy-ctg")
    assert "Waudby-Smith" not in methods_of(store, "lazy-ctg", panel=3)


@pytest.mark.parametrize(
    ("algorithm", "author"),
    [("greedy", "Nemhauser"), ("threshold-greedy", "Badanidiyuru"), ("double-greedy", "Buchbinder")],
)
def test_the_noise_free_algorithms_credit_their_own_authors(store, algorithm, author):
    assert author in methods_of(store, algorithm)


@pytest.mark.parametrize("algorithm", SIMULATED)
def test_the_lab_style_comes_from_the_entry(monkeypatch, algorithm):
    style = entry_for(algorithm).style
    assert marker_of(algorithm) == (getattr(plotting, style.colour.name), style.symbol)
    if algorithm != SAMPLE_BEFORE:
        change_entry(monkeypatch, algorithm, style=Style(Colour.RED, "pentagon"))
        assert marker_of(algorithm) == (plotting.RED, "pentagon")


def test_algorithms_that_can_share_a_plot_look_different():
    assert len({(entry_for(name).by_cost, entry_for(name).style) for name in SIMULATED}) == len(SIMULATED)
