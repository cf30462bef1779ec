"""Made-up responses with known themes, and simulated raters who answer through the public interface."""

import random

from noisysub_core.cli.theme_cases import simulated_answer
from noisysub_core.lab.theme_raters import Sentence, Tagged, ThemeRater

SIDES = ["Praise", "Complaint"]
SHARES = {
    "teacher": 0.6,
    "examples": 0.35,
    "videos": 0.2,
    "forum": 0.04,
    "-pace": 0.2,
    "-price": 0.12,
    "-audio": 0.02,
}


def tagged(n=400, seed=0, shares=SHARES):
    """A tag that starts with a minus is a complaint."""
    rng = random.Random(seed)

    def response(number):
        said = [tag for tag, share in shares.items() if rng.random() < share]
        sentences = [
            Sentence(f"Here is my word on the {tag.lstrip('-')}.", (tag,), SIDES[tag[0] == "-"])
            for tag in said
        ]
        return [Sentence(f"I am student number {number} of this year.", (), ""), *sentences]

    return Tagged([response(number) for number in range(n)])


def reply(study, question, rater, sides=()):
    ticks, offers = simulated_answer(rater, question, sides)
    study.answer(question.id, ticks=ticks, offers=offers)


def sit(study, responses, name, seed=0, most=10**6, sides=()):
    """Let one simulated person answer until they have no more questions, and return the questions."""
    rater, asked = ThemeRater(responses, random.Random(f"{name} {seed}")), []
    while len(asked) < most and (question := study.ask(name)):
        reply(study, question, rater, sides)
        asked.append(question)
    return asked
