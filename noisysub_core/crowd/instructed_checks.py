"""Attention checks that say which rating to give. Crowd platforms let no other kind cost a rater their pay."""

import random
from collections import Counter

from ..algorithms.base import Probe, Slot
from ..algorithms.problem import USUAL_SITTING
from ..store import questions, ratings
from ..store.rows import INSTRUCTED_STAGE, RATE, Purpose, QuestionRow, QuestionState, RaterRow, decode_context
from ..study.engine import Engine
from ..study.protocol import Protocol
from ..study.sittings import questions_had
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


def instead_of(task: QuestionRow, engine: Engine, protocol: Protocol, rater: RaterRow) -> QuestionRow | None:
    """Return an instructed attention check if one is due.

    The timing depends on nobody's answers, so it is safe in a sealed sitting.
    """
    if not protocol.instructed_checks:
        return None
    settings = engine.settings
    rng = random.Random(f"{settings.seed} {rater.id} instructed")
    places = _places(min(filter(None, (settings.quota, protocol.quota, USUAL_SITTING))), rng)
    had, asked = questions_had(engine.db, rater), questions.checks_asked(engine.db, rater.id, instructed=True)
    if asked >= sum(place <= had for place in places):
        return None
    wanted = _rating_to_ask_for(engine, rater, rng)
    questions.set_state(engine.db, task.id, QuestionState.RELEASED)
    probe = Probe(Slot(INSTRUCTED_STAGE, task.item), decode_context(task.context))
    return engine.hand_out(rater, probe, Purpose.CHECK, (wanted, wanted))
