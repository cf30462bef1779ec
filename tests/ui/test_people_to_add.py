"""Size and people says how many people a certificate would take, before any are added."""

import re

from noisysub_core.results import views
from noisysub_core.ui.manage.settings_forms import limits_form
from tests.support import answer, tagged_items
from tests.ui.pages import opened


def forecast_on_the_form(study):
    page = opened(limits_form, study._engine)
    found = re.search(r"roughly (\d+) newcomers, so (\d+) people", str([e.proto for e in page.get("html")]))
    return found and tuple(map(int, found.groups()))


def test_a_finished_study_gives_the_figure_that_overview_will_once_it_is_reopened(store):
    study = store.create_study("Trip", tagged_items(30), k=4, people=2, quota=20)
    answer(study, ["Ada"] * 20 + ["Bo"] * 20)
    assert study.result().done
    newcomers, total = forecast_on_the_form(study)
    study.extend(people=total)
    standing = views.standing(study._engine)
    assert (newcomers, total) == (standing.people_to_settle + standing.people_to_certify, newcomers + 2)


def test_there_is_no_figure_before_anybody_has_rated(store):
    assert not forecast_on_the_form(store.create_study("Trip", tagged_items(30), k=4, people=2))
