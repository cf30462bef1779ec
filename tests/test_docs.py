"""The manual's examples run, its links lead somewhere, and nothing public is missing from it."""

import doctest
import inspect
import re
import shlex
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import noisysub_core as ns
from noisysub_core.algorithms.registry import ALGORITHMS
from noisysub_core.cli import main
from noisysub_core.study.settings import Options

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def examples(name, language):
    found = re.findall(rf"```{language}\n(.*?)```", text_of(name), re.DOTALL)
    assert found
    return found


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NOISYSUB_DB", str(tmp_path / "unused.db"))


def run_python(name):
    names = {}
    for example in examples(name, "python"):
        exec(example, names)
    return names


def test_the_content_example_runs():
    assert run_python("docs/content.md")["study"].result().guarantee.startswith("Not yet rated")


def test_the_python_examples_run_and_their_study_serves_the_command_examples():
    assert run_python("docs/python.md")["result"].done
    for example in examples("docs/commands.md", "sh"):
        for line in example.splitlines():
            outcome = CliRunner().invoke(main, shlex.split(line, comments=True)[1:])
            assert outcome.exit_code == 0, (line, outcome.output)


def test_the_readers_example_runs():
    assert [item.text for item in run_python("docs/collections.md")["items"]] == ["cat", "dog"]


def test_the_readmes_example_runs():
    Path("photos.csv").write_text("id,text\n" + "".join(f"{n},photo {n}\n" for n in range(20)))
    Path("survey.csv").write_text("id,text\n" + "".join(f"{n},Week {n} was too fast.\n" for n in range(20)))
    names = run_python("README.md")
    assert names["study"].result().ratings == 1
    assert [theme.name for theme in names["survey"].result().themes] == ["Too fast"]


@pytest.mark.parametrize(
    "public", [ns.Item, ns.Question, ns.Result, ns.Selection, ns.Store, ns.Study, ns.maximize]
)
def test_a_public_class_has_an_example_that_runs(public):
    example = doctest.DocTestParser().get_doctest(public.__doc__, {"ns": ns}, public.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, bool(tried)) == (0, True)


def test_a_misspelt_setting_is_refused_by_name():
    with pytest.raises(TypeError, match="qouta"):
        ns.open_store(":memory:").create_study("Pets", [ns.Item("cat")], k=1, qouta=3)
    with pytest.raises(TypeError, match="quota"):
        ns.maximize(lambda chosen, item: 1, "ab", k=1, sigma=1, quota=3)


def test_every_command_and_option_is_documented():
    page = text_of("docs/commands.md") + text_of("docs/collections.md")
    for name, command in main.commands.items():
        assert f"noisysub {name}" in page
        assert [
            p.opts[0] for p in command.params if isinstance(p, click.Option) and p.opts[0] not in page
        ] == []


def test_every_public_name_keyword_and_algorithm_is_documented():
    page = text_of("docs/python.md")
    members = [name for kind in (ns.Store, ns.Study) for name in vars(kind) if not name.startswith("_")]
    fields = [
        name for kind in (ns.Item, ns.Question, ns.Result, ns.Selection) for name in kind.__annotations__
    ]
    keywords = [
        name
        for function in (ns.Store.create_study, ns.maximize)
        for name in inspect.signature(function).parameters
    ]
    wanted = {*ns.__all__, *members, *fields, *keywords, *Options.__annotations__, *ALGORITHMS}
    wanted -= {"self", "parameters"}
    assert [name for name in wanted if not re.search(rf"`[^`\n]*\b{name}\b[^`\n]*`", page)] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"(docs/{page.name})" in text_of("README.md")
