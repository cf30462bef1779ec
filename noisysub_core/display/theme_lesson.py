"""How the card teaches a rater to tick and name themes."""

from typing import Any

from ..crowd.screens import Instructions, Screen
from ..crowd.theme_tutorial import ThemeExercise
from ..study.settings import Settings
from .formatting import Node, formatted

_TICK = "**Tick every theme** that the response says, in any words. If it says none, press **None of these**."
_OFFER = (
    "If it makes a point that is not listed, **tap that sentence** and name the point in two to five words. "
    "Say which way it goes: “Too expensive”, not “Price”."
)
_MARK = "If it makes a point that is not listed, mark **Says something else**."
_MARK_LATER = "Once the list has settled, just mark **Says something else**."
_KEYS = (
    "With a keyboard, the key in a theme's box ticks it, and Enter goes on. {unlisted}, E shows examples, "
    "S skips, and U undoes your last answer."
)


def _finds(settings: Settings) -> bool:
    return settings.theme_plan is not None and settings.theme_plan.find


def rules(settings: Settings) -> str:
    """Return the task's rules, as Markdown."""
    steps = (_TICK, _OFFER, _MARK_LATER) if _finds(settings) else (_TICK, _MARK)
    return "\n".join(f"- {step}" for step in steps)


def _worked(exercise: ThemeExercise) -> list[Node]:
    ticks = "\n".join(f"✓ **{name}**" for name in exercise.names)
    return formatted(f"> {exercise.text}\n\n{ticks}\n\n{exercise.explanation}")


def how_to_answer(instructions: Instructions, screen: Screen) -> dict[str, Any]:
    settings = screen.study.settings
    parts = [*formatted(instructions.text, screen.markdown), *formatted(rules(settings))]
    for example in instructions.examples:
        if isinstance(example, ThemeExercise):
            parts += [*formatted("## An example"), *_worked(example)]
    unlisted = "N names a new theme" if _finds(settings) else "M marks something else"
    return {"formatted": parts, "keys": _KEYS.format(unlisted=unlisted)}


def feedback(exercise: ThemeExercise, answer: Any) -> dict[str, Any]:
    title = "That is right" if exercise.is_right(answer) else "Not quite"
    return {"title": title, "formatted": _worked(exercise), "long": True}
