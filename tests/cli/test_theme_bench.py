"""The themes cases of `noisysub bench`, on a file of one's own."""

import csv
import json
import random
from pathlib import Path

import pytest

from noisysub_core.cli import theme_cases
from noisysub_core.cli.bench import _runnable
from noisysub_core.cli.theme_cases import ThemeCase
from noisysub_core.lab.tagged_sentences import load_tagged_sentences
from noisysub_core.lab.theme_raters import Sentence, Tagged, ThemeRater
from tests.theme_support import tagged


def write_sentences(path, columns=("response", "text", "tags", "side")):
    with open(path, "w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, columns, extrasaction="ignore")
        table.writeheader()
        for name, sentences in tagged().responses.items():
            for text, tags, side in sentences:
                table.writerow({"response": name, "text": text, "tags": "|".join(tags), "side": side})
    return Path(path)


def test_a_themes_case_runs_on_a_users_own_file(noisysub):
    write_sentences("said.csv")
    row = json.loads(noisysub("bench said.csv --case themes-complaints --subsets 2 --json"))
    assert (row["collection"], row["subsets"]) == ("said.csv", 2)
    assert 0.8 < row["quality"] <= 1
    assert 0 < row["median width"] < 0.3
    assert 3 < row["minutes a person"] < 30


def test_only_a_bar_separates_a_sentences_tags(tmp_path):
    (path := tmp_path / "said.csv").write_text(
        'response,text,tags\na,It is dear.,"Dear, or so|Cost"\na,Bye.,\n'
    )
    assert load_tagged_sentences(path) == [
        [[Sentence("It is dear.", ("Dear, or so", "Cost"), ""), Sentence("Bye.", (), "")]]
    ]


def test_the_cases_that_run_by_default_suit_the_file(tmp_path):
    with_sides = _runnable({"a.csv": write_sentences(tmp_path / "a.csv")}, ())
    without = _runnable({"b.csv": write_sentences(tmp_path / "b.csv", ("response", "text", "tags"))}, ())
    assert all(name.startswith("themes-") for name in with_sides)
    assert set(with_sides) - set(without) == {"themes-complaints"}


@pytest.mark.parametrize(
    "line", ["bench items.csv --case themes-alone", "simulate items.csv --algorithm themes --k 3"]
)
def test_a_refusal_says_what_file_themes_need(noisysub, line):
    assert "response, text and tags" in " ".join(noisysub(line, fails=True).split())


def test_ranges_miss_if_the_raters_tick_less_than_the_benchmark_assumes(monkeypatch):
    source, case = [list(tagged().responses.values())], ThemeCase(k=2, people=2, at_once=True)
    assert theme_cases.run_once(case, source, 0)["ranges that hold"] == 1
    monkeypatch.setattr(ThemeRater, "chance_of_a_tick", lambda rater, share: 0.95)
    assert theme_cases.run_once(case, source, 0)["ranges that hold"] == 0


def test_a_simulated_rater_offers_each_unticked_sentence_with_its_own_chance():
    responses = Tagged([[Sentence("One.", ("b", "a"), ""), Sentence("Two.", ("a",), "")]])
    rater = ThemeRater(responses, random.Random(0))
    offers = [rater.offers("0", ["One.", "Two."], [], ()) for _ in range(2000)]
    assert sum(map(len, offers)) / 2000 == pytest.approx(1.2, abs=0.05)
    assert set(responses.meanings.values()) == {"a"}
    assert rater.offers("0", ["One.", "Two."], ["a"], ()) == []
