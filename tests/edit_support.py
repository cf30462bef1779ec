"""Finished studies whose results can be edited and handed over."""

import noisysub_core as ns
from noisysub_core.results.handover import handover_of
from noisysub_core.results.review import review_of
from noisysub_core.store import themes
from noisysub_core.store.rows import Naming
from tests.support import answer, endless_crowd, tagged_items
from tests.theme_support import SIDES, sit, tagged


def shown(study):
    return handover_of(review_of(study._engine))


def edit(study, action, *arguments):
    """Make one edit of the result as it is now, and return the result after it."""
    action(study._engine, shown(study), *arguments)
    return shown(study)


def keys(result):
    return [entry.key for entry in result.entries]


def wordy_items(n=10):
    return [
        ns.Item(item.id, f"The pace of part {number} was, frankly, unhelpful.", item.tags)
        for number, item in enumerate(tagged_items(n))
    ]


def picks_study(store, items=None, name="Picks", **settings):
    """Return a study whose three picks are all certified, unless the settings say otherwise."""
    study = store.create_study(name, items or wordy_items(), **(settings or {"k": 3, "epsilon": 0.2}))
    answer(study, endless_crowd())
    return study


def themes_study(store, name="Course", responses=None, people=2):
    responses = responses or tagged(200)
    study = store.create_study(
        name, responses.items, algorithm="themes", k=4, people=people, quota=40, sides=SIDES
    )
    for number in range(people):
        sit(study, responses, f"simulated {number}", sides=SIDES)
    return study


def withhold_name(study, number):
    """Make it as if a stranger had called this theme "Unseen", and the name awaited approval."""
    engine = study._engine
    with engine.writing():
        themes.update(engine.db, engine.id, number, name="Unseen", naming=Naming.WAITING)
        engine.rebuild(from_scratch=False)
