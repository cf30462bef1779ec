"""Attention checks that say which answer to give. Crowd platforms let no other kind cost a rater their pay."""

import random
from collections import Counter

from ..algorithms.base import Probe, Slot
from ..algorithms.parts.themes import MATCH
from ..algorithms.problem import USUAL_SITTING
from ..algorithms.themes.asking import SPARE_EVERY
from ..questions.attention import ATTENTION, SOMETHING_ELSE, attention_payload
from ..store import questions, ratings
from ..store.rows import (
    INSTRUCTED_STAGE,
    RATE,
    Purpose,
    QuestionRow,
    QuestionState,
    RaterRow,
    decode_context,
    decode_json,
)
from ..study.engine import Engine
from ..study.protocol import Protocol
from ..study.sittings import questions_had
from ..study.theme_names import shown_to_rater
from .check_records import is_instructed

#: A sitting needs this many questions to spare one for an attention check, and this many to spare two.
_ROOM_FOR = (3, 8)


def _places(sitting: int, rng: random.Random) -> list[int]:
    """Return the places in a sitting at which an instructed attention check is asked.

    There is one in each half, since a rejection usually takes two failures. The first question is never one.
    """
    count = sum(sitting >= room for room in _ROOM_FOR)
    return [
        rng.randrange(1 + part * sitting // count, (part + 1) * sitting // count) for part in range(count)
    ]


def _rating_to_ask_for(engine: Engine, rater: RaterRow, rng: random.Random) -> int:
    """Return a rating that habit would not give: never their commonest, and if possible not the last check's."""
    answers = ratings.given_by(engine.db, rater.id)
    uses = Counter(answer.value for answer in answers if answer.kind == RATE)
    commonest = max(uses, key=uses.__getitem__, default=None)
    asked_before = {answer.pass_low for answer in answers if is_instructed(answer)}
    points = list(range(engine.settings.scale[0], engine.settings.scale[1] + 1))
    rng.shuffle(points)
    return min(points, key=lambda point: (point == commonest, point in asked_before, uses[point]))


def _chance_if_due(engine: Engine, protocol: Protocol, rater: RaterRow) -> random.Random | None:
    """Return the chance from which to make an instructed attention check, or None if none is due.

    The timing depends on nobody's answers, so it is safe in a sealed sitting.
    """
    if not protocol.instructed_checks:
        return None
    settings = engine.settings
    rng = random.Random(f"{settings.seed} {rater.id} instructed")
    places = _places(min(filter(None, (settings.quota, protocol.quota, USUAL_SITTING))), rng)
    if settings.theme_plan:
        # The few spare places are all that the questions about twins and quotes have.
        places = [place if (place + 1) % SPARE_EVERY else place - 1 for place in places]
    had, asked = questions_had(engine.db, rater), questions.checks_asked(engine.db, rater.id, instructed=True)
    return rng if asked < sum(place <= had for place in places) else None


def _theme_to_ask_for(engine: Engine, rater: RaterRow, listed: list[int], rng: random.Random) -> int:
    """Return a theme that habit would not tick. If possible it has a name, and one that no other theme shares."""
    assert engine.state.themes is not None
    shown = shown_to_rater(engine.state.themes.rows, listed, engine.items, engine.settings.removed, rater.id)
    namesakes = Counter((theme.name.casefold(), theme.side) for theme in shown.values())
    clear = [theme for theme in shown.values() if namesakes[theme.name.casefold(), theme.side] == 1]
    answers = (each for each in ratings.given_by(engine.db, rater.id) if each.kind in (MATCH, ATTENTION))
    uses = Counter(tick for answer in answers for tick in answer.given["ticks"])
    rng.shuffle(clear)
    return min(clear, key=lambda theme: (not theme.named, uses[theme.id])).id if clear else SOMETHING_ELSE


def before_a_draw(engine: Engine, protocol: Protocol, rater: RaterRow) -> QuestionRow | None:
    """Return the attention check of a study of themes, if one is due.

    It shows the list that they last answered. It never takes the place of a question that is out, since a draw that
    is given back counts against every range.
    """
    if questions.held_by(engine.db, rater.id) or not (rng := _chance_if_due(engine, protocol, rater)):
        return None
    read = [answer for answer in ratings.given_by(engine.db, rater.id) if answer.kind == MATCH]
    item, listed = (read[-1].item, decode_json(read[-1].payload)["themes"]) if read else (0, [])
    wanted = _theme_to_ask_for(engine, rater, listed, rng)
    probe = Probe(Slot(INSTRUCTED_STAGE, item), (), kind=ATTENTION, payload=attention_payload(listed, wanted))
    return engine.hand_out(rater, probe, Purpose.CHECK, (wanted, wanted))


def instead_of(task: QuestionRow, engine: Engine, protocol: Protocol, rater: RaterRow) -> QuestionRow | None:
    """Return an instructed attention check in place of this rating, if one is due."""
    if not (rng := _chance_if_due(engine, protocol, rater)):
        return None
    wanted = _rating_to_ask_for(engine, rater, rng)
    questions.set_state(engine.db, task.id, QuestionState.RELEASED)
    probe = Probe(Slot(INSTRUCTED_STAGE, task.item), decode_context(task.context))
    return engine.hand_out(rater, probe, Purpose.CHECK, (wanted, wanted))
