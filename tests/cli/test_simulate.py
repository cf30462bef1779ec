import json

import pytest

import noisysub_core as ns
from noisysub_core.lab.simulation import SIMULATED, entry_for


@pytest.mark.parametrize("algorithm", [name for name in SIMULATED if name != "sample-before"])
def test_each_algorithm_reports_the_true_value_of_what_it_selects(noisysub, algorithm):
    by_cost = entry_for(algorithm).by_cost
    size = (
        "--cost 1.5 --noise gaussian"
        if by_cost
        else "--k 3 --epsilon 0.5"
        if algorithm == "cctg"
        else "--k 3"
    )
    line = f"simulate items.csv --algorithm {algorithm} {size} --seed 1 --json"
    outcome = json.loads(noisysub(line))
    tags = {tag for item in ns.load_items("items.csv") if item.id in outcome["selected"] for tag in item.tags}
    assert outcome["value"] == len(tags) - 1.5 * by_cost * len(outcome["selected"]) > 0
    assert outcome["ratings"] > 0
    assert json.loads(noisysub(line)) == outcome


@pytest.mark.parametrize(
    ("setting", "algorithm", "reference"),
    [
        ("graph.txt --k 1", "ctg2 --epsilon 0.2", "greedy"),
        ("graph.txt --k 2", "sample-before", "threshold-greedy"),
        ("graph.txt --objective cut --noise gaussian", "cdg", "double-greedy"),
        ("ratings.csv --k 1 --noise replay", "lazy-ctg", "greedy"),
        ("items.csv --k 2 --objective facility-location --noise values --sigma 0.1", "exp-greedy", "greedy"),
    ],
)
def test_other_objectives_and_noises_come_close_to_their_reference(noisysub, setting, algorithm, reference):
    noisy, exact = (
        json.loads(noisysub(f"simulate {setting} --algorithm {a} --json")) for a in (algorithm, reference)
    )
    assert noisy["value"] == pytest.approx(exact["value"], rel=0.1)
    assert noisy["ratings"] > exact["ratings"] > 0


def test_a_limit_for_groups_comes_from_a_column(noisysub):
    line = "simulate items.csv --algorithm cctg --epsilon 0.5 --group-by Kind --per-group 2 --json"
    assert sorted(int(item[1]) % 2 for item in json.loads(noisysub(line))["selected"]) == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("nowhere.csv --algorithm ctg --k 2", "nowhere.csv"),
        ("items.csv --algorithm ctg", "needs k"),
        ("items.csv --algorithm ctg --k 2 --noise rater --sigma 2", "sigma is for"),
        ("items.csv --algorithm ctg2 --k 2 --noise gaussian", "bounded range"),
        ("items.csv --algorithm ctg --k 2 --objective influence", "lacks the data"),
        ("items.csv --algorithm sample-before --k 2", "needs a graph"),
        ("items.csv --algorithm cctg --group-by colour --per-group 1", "no column 'colour'"),
        ("graph.txt --algorithm ctg --k 2 --objective cut", "monotone"),
        ("items.csv --algorithm ctg --k 2 --epsilon 0.000001", "days; raise --epsilon, or add --yes"),
    ],
)
def test_what_cannot_or_should_not_run_is_one_line(noisysub, line, cause):
    (message,) = noisysub(f"simulate {line}", fails=True).splitlines()
    assert cause in message


def test_bench_runs_on_a_users_own_file(noisysub):
    row = json.loads(noisysub("bench items.csv --subsets 2 --json"))
    assert row["times fewer"] == pytest.approx(row["published ratings"] / row["ratings"])
    assert row["quality"] == 1
    assert "needs a file named corel5k.csv" in noisysub("bench items.csv --case corel-60", fails=True)


def test_an_unclear_decimal_mark_can_be_settled(noisysub, tmp_path):
    (tmp_path / "points.csv").write_text("id,x\na,1.234\nb,2.345\nc,3.456\n")
    line = "simulate points.csv --algorithm greedy --k 1"
    assert "decimal mark" in noisysub(line, fails=True)
    assert "Selected: b" in noisysub(f"{line} --decimal .")
