"""What the user has said about one table, and the widgets that show and change it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from pages.parts import widgets
from stochdom_core.read.tables.columns.roles import GROUP_ROLES
from stochdom_core.read.tables.opening import FILE_CHOICES
from stochdom_core.read.tables.questions import Option

Change = Callable[[Any], Mapping[str, Any]]  # the settings that follow from a widget's new value

_NONE = "\0"  # to a menu, None means that nothing is selected
_LABELS = ("treatment_group", "control_group", "by_columns")
# A reply that names a group's columns names them all.
_OUTDATED_BY: dict[str, Collection[str]] = {
    **dict.fromkeys(("mean", "mean_t", "median", "median_t"), (*GROUP_ROLES, "by_arm")),
    "treatment_column": ("value_column", "group_column", "count_column", *_LABELS),
    "group_column": ("treatment_column", "control_column", *_LABELS),
}


@dataclass(frozen=True)
class Choices:
    """They last while `about` stays the same. Streamlit keeps callbacks, so none holds a table."""

    key: str
    about: str

    @property
    def settings(self) -> dict[str, Any]:
        about, settings = st.session_state.get(self.key, (None, {}))
        return dict(settings) if about == self.about else {}

    def replace(self, settings: Mapping[str, Any]) -> None:
        st.session_state[self.key] = (self.about, settings)

    def update(self, settings: Mapping[str, Any]) -> None:
        self.replace({**self.settings, **settings})

    def bound(self, name: str, value: object, change: Change | None = None) -> dict[str, Any]:
        """The settings for one of `widgets` that shows `value`, and records a change here."""
        key = f"{self.key} {self.about} {name}"
        if key not in st.session_state or st.session_state[key] != value:
            widgets.put(key, value)

        def changed() -> None:
            self.update(change(st.session_state[key]) if change else {name: st.session_state[key]})

        return {"key": key, "on_change": changed, "persist_state": None}

    def menu(
        self,
        name: str,
        label: str,
        titles: Mapping[Any, str],
        value: object,
        change: Change | None = None,
    ) -> None:
        """It shows `value`, which is what the reading uses. None stands for no choice."""
        shown = {_NONE if key is None else key: title for key, title in titles.items()}
        value = _NONE if value is None else value
        shown.setdefault(value, "choose" if value == _NONE else str(value))

        def settings(chosen: object) -> Mapping[str, Any]:
            chosen = None if chosen == _NONE else chosen
            return change(chosen) if change else {name: chosen}

        widgets.menu(label=label, titles=shown, **self.bound(name, value, settings))


@dataclass(frozen=True)
class TableChoices:
    file: Choices
    columns: Choices  # which go with the header
    step: Choices  # "confirmed", the layout that is then "pinned", and "better"

    def take(self, reply: Option) -> None:
        if reply.settings.keys() <= {*FILE_CHOICES}:
            self.file.update(reply.settings)
            return
        stale = {key for role in reply.settings for key in _OUTDATED_BY.get(role, ())}
        kept = {key: value for key, value in self.columns.settings.items() if key not in stale}
        self.columns.replace({**kept, **reply.settings})

    def confirm(self) -> None:
        self.step.update({"confirmed": True})

    def reopen(self) -> None:
        self.step.update({"confirmed": False, "pinned": None})

    def undo(self) -> None:
        self.file.replace({})
        self.columns.replace({})
