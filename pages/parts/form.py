"""A page's entries: kept for the visit as text, and mirrored in the page's link."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from pages.parts import text, widgets
from stochdom_core.read.typed.analysis_form import YES, Entries, Problems, with_its_group
from stochdom_core.read.typed.links import LinkFormat, ours
from stochdom_core.read.typed.outcome_kinds import SCALE

_URL_LAG = 1.5  # seconds in which the browser may still report an earlier link


@dataclass(frozen=True)
class Form:
    name: str
    link: LinkFormat
    start: Entries
    flags: tuple[str, ...] = ()  # entries shown as check boxes

    def key(self, entry: str) -> str:
        return f"{self.name}_{entry}"

    @property
    def entries(self) -> dict[str, str]:
        state, found = st.session_state, {}
        for entry, start in self.start.items():
            try:
                value = state[self.key(entry)]
            except KeyError:
                self.change({entry: start})
                value = start
            found[entry] = YES if value is True else value or ""
        return found

    @property
    def loaded(self) -> Entries:
        """The entries as they were before the user's edits."""
        entries: Entries = st.session_state.get(self.key("loaded"), self.start)
        return entries

    def change(self, changes: Entries) -> None:
        for entry, value in changes.items():
            widgets.put(self.key(entry), value == YES if entry in self.flags else value)

    def take(self, changes: Entries) -> None:
        """Changes that were not typed, after which the kind of outcome is worked out afresh."""
        self.change(changes)
        if changes.keys() & SCALE:
            st.session_state.pop(self.key("kind"), None)

    def load(self, entries: Entries) -> None:
        self.take(entries)
        st.session_state[self.key("loaded")] = entries
        for stale in ("faults", "aside", "confirmed direction"):
            st.session_state.pop(self.key(stale), None)

    def follow_direction(self, confirmed: str | None) -> None:
        """Take the direction from a table's confirm step, whenever that changes."""
        if confirmed != st.session_state.get(key := self.key("confirmed direction")):
            st.session_state[key] = confirmed
            self.change({"better": confirmed or ""})

    def forget_loaded(self, entries: Iterable[str]) -> None:
        st.session_state[self.key("loaded")] = {**self.loaded, **dict.fromkeys(entries, "")}

    def follow_link(self) -> bool:
        """Load the address bar's link if it is news: on arrival, or after Back or Forward."""
        given = ours({name: st.query_params.get_all(name) for name in st.query_params})
        written, then, entries = st.session_state.get(self.key("written"), (None, 0, None))
        if not given or given == written:
            return False
        settled = entries == self.entries and time.monotonic() - then > _URL_LAG
        if is_news := settled or st.session_state["just_arrived"]:
            found, faults = self.link.read(given)
            self.load(found)
            st.session_state[self.key("faults")] = (found, faults)
        return bool(is_news)

    def link_faults(self) -> str:
        """A paragraph, until the first edit."""
        found, faults = st.session_state.get(self.key("faults"), (None, []))
        if faults and found == self.entries:
            return text.paragraph(" ".join(faults), "problem", "This link is damaged.")
        return ""

    def show_link_faults(self) -> None:
        text.show(self.link_faults())

    def write_link(self, entries: Entries | None = None) -> None:
        own = self.entries
        wanted, shown = self.link.write(entries or own), ours(st.query_params.to_dict())
        if not shown and (entries or own) == self.start:
            return
        written = {name: [value] for name, value in wanted.items()}
        before = st.session_state.get(self.key("written"), (None, 0, None))
        if shown != wanted or before[0] not in (None, written):  # the last may be on its way
            st.query_params.from_dict(wanted)
        then = before[1] if before[0] == written else time.monotonic()
        st.session_state[self.key("written")] = (written, then, own)

    def url(self, entries: Entries) -> str:
        return f"{st.context.url or ''}?{urlencode(self.link.write(entries))}"

    def _started(self, entry: str) -> str:
        """The entry's key, with a value under it."""
        if self.key(entry) not in st.session_state:
            self.change({entry: self.start[entry]})
        return self.key(entry)

    def field(self, entry: str, label: str, problems: Problems | None, **settings: Any) -> None:
        """A text field. With `problems`, its own message stands under it."""
        widgets.field(self._started(entry), label, **settings)
        if problems is not None:
            text.say(problems.get(entry, ""), "problem")

    def messages(self, entries: Iterable[str], problems: Problems) -> str:
        """HTML for fields that stand in a grid: their messages, and a red edge on each."""
        faulty = [entry for entry in entries if entry in problems]
        fields = ",".join(f".st-key-{self.key(entry)}" for entry in faulty)
        messages = (with_its_group(entry, problems[entry]) for entry in faulty)
        edges = f"<style>{fields} {{ --edge: 2px solid #d3362f; }}</style>" if faulty else ""
        return "".join(text.paragraph(message, "problem") for message in messages) + edges

    def menu(self, entry: str, label: str, titles: Mapping[str, str], **settings: Any) -> None:
        widgets.menu(self._started(entry), label, titles, **settings)

    def buttons(self, entry: str, label: str, titles: Mapping[str, str], **settings: Any) -> None:
        widgets.buttons(self._started(entry), label, titles, **settings)

    def check_box(self, entry: str, label: str, **settings: Any) -> None:
        widgets.check_box(self._started(entry), label, **settings)

    def offer(self, label: str, changes: Entries) -> None:
        st.button(label, on_click=self.take, args=[changes])
