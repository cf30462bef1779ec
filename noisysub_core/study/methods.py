"""A methods paragraph for a paper or report."""

from ..algorithms.registry import entry
from ..version import __version__
from .controls import current_protocol
from .engine import Engine
from .quality import quality_of
from .settings import Mode
from .views import Snapshot

_PAPER = "Chen, Xing and Crawford (arXiv 2312.00155)"
_SOURCES = {
    "lazy-ctg": f"Lazy CTG, a variant of the threshold greedy algorithm of {_PAPER}",
    "lazy-cdg": f"Lazy CDG, a variant of the double greedy algorithm of {_PAPER}",
    "exp-greedy": "a reconstruction of ExpGreedy (Singla, Tschiatschek and Krause 2016)",
    "exp-greedy-k": "a reconstruction of the randomized ExpGreedy (Singla, Tschiatschek and Krause 2016)",
}


def _algorithm(engine: Engine) -> str:
    settings = engine.settings
    name = settings.algorithm
    if entry(name).trusting:
        return f"noise-free {name.replace('-', ' ')}, which takes one rating of each gain as exact"
    used = {
        "κ": settings.k,
        "cost": settings.cost,
        "ε": settings.epsilon,
        "δ": None if settings.panel else settings.delta,
        "α": settings.alpha,
    }
    parameters = ", ".join(f"{symbol} = {value:g}" for symbol, value in used.items() if value is not None)
    betting = name.startswith("lazy") and not settings.panel
    intervals = " with the betting intervals of Waudby-Smith and Ramdas (arXiv 2010.09686)" * betting
    source = _SOURCES.get(name, f"{name.upper()} of {_PAPER}")
    return f"{source}{intervals}; {parameters}, with ratings scaled to run from 0 to 1"


def methods_paragraph(engine: Engine, now: Snapshot) -> str:
    settings, protocol, quality = engine.settings, current_protocol(engine), quality_of(engine)
    who = {
        Mode.CROWD: "No person answered the same question twice.",
        Mode.PANEL: f"The objective was the mean opinion of a fixed panel of {settings.panel}.",
        Mode.PRACTICE: "This was a practice study, in which raters could repeat questions.",
    }
    sentences = [
        f"We selected {len(now.selected):,} of {len(engine.items):,} items with NoisySub {__version__}, "
        f"using {_algorithm(engine)}.",
        f"Raters saw a set of items and one candidate, and answered “{settings.question}” on a scale from "
        f"{settings.scale[0]} to {settings.scale[1]}.",
        f"The result rests on {now.ratings:,} ratings; {now.people:,} {'person' if now.people == 1 else 'people'}"
        f"{' and simulated raters' * bool(now.simulated_raters)} took part.",
        who[settings.mode],
    ]
    if protocol.checks or protocol.repeat_checks:
        sentences.append(
            f"About one question in {protocol.check_every} was an attention check, used for no estimate."
        )
    if excluded := sum(person.rater.excluded_at is not None for person in quality.raters):
        sentences.append(f"We excluded {excluded:,} of the raters.")
    if quality.alpha is not None:
        sentences.append(f"Krippendorff's alpha (interval) was {quality.alpha:.2f}.")
    if not now.finished:
        sentences.append("The study was still running when this was written.")
    elif now.estimated:
        sentences.append(
            f"Ratings ran out before {len(now.estimated):,} of the choices were settled; they are estimates."
        )
    return " ".join(sentences)
