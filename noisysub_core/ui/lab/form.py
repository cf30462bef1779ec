"""What to simulate."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from ...algorithms.posing import DEFAULT_ALPHA, DEFAULT_DELTA, default_epsilon
from ...errors import SettingsError
from ...items import AmbiguousCollection, load_items
from ...items.bundled import BUNDLED
from ...lab.instances import NOISES, OBJECTIVES, Instance, Material, noises_for
from ...lab.recorded import load_recorded
from ...lab.simulation import SAMPLE_BEFORE, SIMULATED, Job, entry_for
from ...lab.sweep import Swept, jobs_for
from ...paths import APP_ROOT
from ...wording import some_of
from ..setup.collection_picker import uploaded_collection, uploaded_names
from ..widgets.fields import remembered, uploads
from ..widgets.text import notice, paragraph

_GRAPH, _UPLOAD, _RECORDED = (
    "A small invented graph",
    "Upload a collection or an edge list",
    "Upload recorded ratings",
)
_MOST_POINTS = 20


def _kept_material(name: str, identity: object, make: Callable[[], Material]) -> Material:
    return remembered(st.session_state, "lab data", (name, identity), lambda: replace(make(), name=name))


def _uploaded_material() -> Material | None:
    collection = uploaded_collection(to_be_rated=False)
    if not collection:
        return None
    name = some_of(uploaded_names())
    try:
        return _kept_material(name, collection, lambda: Material.of(collection))
    except AmbiguousCollection as ambiguity:
        notice(str(ambiguity), "warning")
    mark = st.radio("Decimal mark", (".", ","), None, {".": "Point", ",": "Comma"}.__getitem__)
    return _kept_material(name, (collection, mark), lambda: Material.of(collection, mark)) if mark else None


def _material() -> Material | None:
    bundles = {bundle.title: bundle for bundle in BUNDLED.values() if bundle.items()[0].tags}
    source = st.selectbox("Data", [*bundles, _GRAPH, _UPLOAD, _RECORDED])
    if source in bundles:
        return _kept_material(source, None, lambda: Material.of(bundles[source].items()))
    if source == _GRAPH:
        graph = APP_ROOT / "assets" / "collections" / "graph.csv"
        return _kept_material(source, None, lambda: Material.of(load_items(graph)))
    if source == _UPLOAD:
        return _uploaded_material()
    if files := uploads("A table with the columns item and rating"):
        (file,) = files
        return _kept_material(
            file.name, file.file_id, lambda: Material.of_recorded(load_recorded(file.getvalue(), file.name))
        )
    return None


def choose_instance() -> Instance | None:
    material = _material()
    if material is None:
        return None
    first, second, third = st.columns(3)
    possible = Instance.checked(material).material.objectives
    objective = first.selectbox("Objective", possible, format_func=OBJECTIVES.__getitem__)
    noise = second.selectbox("Noise", noises_for(objective), format_func=NOISES.__getitem__)
    sigma = third.number_input("σ", 0.0, value=1.0, step=0.5) if noise in ("gaussian", "values") else None
    choice = (id(material), objective, noise, sigma)
    return remembered(
        st.session_state, "lab instance", choice, lambda: Instance.checked(material, objective, noise, sigma)
    )


def _numbers(text: str, swept: Swept) -> list[float]:
    try:
        values = sorted({float(word) for word in text.replace(",", " ").replace(";", " ").split()})
    except ValueError:
        raise SettingsError("The values to try must be numbers, such as 0.05, 0.1, 0.2.") from None
    if not 1 <= len(values) <= _MOST_POINTS:
        raise SettingsError(f"Give from 1 to {_MOST_POINTS} values to try.")
    if swept == "k" and not all(value.is_integer() for value in values):
        raise SettingsError("Each size must be a whole number.")
    return values


def _algorithms(instance: Instance) -> tuple[list[str], bool]:
    goals = ["A summary of a set size", "Value minus a cost for each item"]
    by_cost = not instance.objective.monotone or st.radio("Goal", goals, horizontal=True) == goals[1]
    fitting = [
        name
        for name in SIMULATED
        if entry_for(name).by_cost == by_cost
        and (instance.oracle.width or not entry_for(name).needs_bounded)
        and (name != SAMPLE_BEFORE or instance.noise_name == "cascade")
    ]
    chosen = st.multiselect("Algorithms", fitting, fitting[:2] if by_cost else ["lazy-ctg", "ctg", "eps-ap"])
    paragraph("\n".join(filter(None, (entry_for(name).explanation for name in chosen))), "quiet")
    return chosen, by_cost


def choose_jobs(instance: Instance) -> tuple[list[tuple[Job, Job]], Swept]:
    algorithms, by_cost = _algorithms(instance)
    n = len(instance.material.items)
    axis, points, fixed, repeats = st.columns([1, 2, 1, 1])
    names: dict[Swept, str] = {"epsilon": "ε, the margin", "k": "κ, the size"}
    swept = axis.selectbox("Sweep over", list(names)[: 1 if by_cost else 2], format_func=names.__getitem__)
    usual = default_epsilon(n, 0.35 if by_cost else None) * (5 if instance.noise_name == "cascade" else 1)
    suggested = (
        [usual, 1.5 * usual, 2 * usual, 3 * usual]
        if swept == "epsilon"
        else sorted({min(n, k) for k in (2, 4, 8)})
    )
    values = points.text_input("Values to try", ", ".join(f"{value:.3g}" for value in suggested))
    common: dict[str, Any] = {}
    if by_cost:
        common["cost"] = fixed.number_input("Cost", 0.0, value=0.35 * instance.objective.monotone, step=0.05)
    elif swept == "k":
        common["epsilon"] = fixed.number_input(names["epsilon"], value=usual, step=0.05)
    else:
        common["k"] = fixed.number_input(names["k"], 1, n, min(n, 5))
    seeds = repeats.number_input("Seeds", 1, 200, 3)
    with st.expander("Advanced"):
        first, second = st.columns(2)
        common["delta"] = first.number_input("δ", value=DEFAULT_DELTA, step=0.05)
        common["alpha"] = second.number_input("α", value=DEFAULT_ALPHA, step=0.05, disabled=by_cost)
    if not algorithms:
        raise SettingsError("Choose at least one algorithm.")
    return jobs_for(Job("", **common), algorithms, swept, _numbers(values, swept), seeds), swept
