"""The fields under the groups: what was measured, on what scale, and which way is better."""

import streamlit as st

from pages.parts import analysis_fields, text, widgets
from pages.parts.form import Form
from stochdom_core.read.typed import outcome_kinds
from stochdom_core.read.typed.analysis_form import Entries
from stochdom_core.read.typed.outcome_kinds import OTHER, SCALE, TITLES, WITH_LIMITS
from stochdom_core.read.typed.problems import Problems


def _set_scale(form: Form) -> None:
    form.change(outcome_kinds.scale_of(st.session_state[form.key("kind")]))
    form.forget_loaded(SCALE)


def _kind(form: Form, entries: Entries) -> str:
    key = form.key("kind")
    shown = st.session_state.get(key)
    if (kind := outcome_kinds.kind_of(entries, shown)) != shown:
        widgets.put(key, kind)
    titles = {each: title for each, title in TITLES.items() if each != OTHER or kind == OTHER}
    return widgets.menu(key, "Kind of outcome", titles, on_change=_set_scale, args=[form])


def show(form: Form, entries: Entries, problems: Problems, usual_name: str = "") -> bool:
    """Returns whether the limits are among the fields, as they are for a score."""
    with st.container(key="outcome"):
        form.field("outcome", "Outcome", None, placeholder=usual_name)
        form.field("unit", "Unit", None, placeholder="unit", label_visibility="collapsed")
    has_limits = _kind(form, entries) in WITH_LIMITS
    with st.container(key="limits"):
        if has_limits:
            form.field("lowest", "Lowest possible value", None, label_visibility="collapsed")
            form.field("highest", "Highest possible value", None, label_visibility="collapsed")
    text.show(
        form.messages(("outcome", "unit", *(("lowest", "highest") if has_limits else ())), problems)
    )
    analysis_fields.direction(form)
    has_steps = entries["step"].strip() not in ("", "0") and entries["spread"] != "quartiles"
    hint = "such as “10 or more”" if has_steps else "type, or click the chart"
    form.field("cutoff", "Cut-off", problems, placeholder=f"optional: {hint}")
    return has_limits
