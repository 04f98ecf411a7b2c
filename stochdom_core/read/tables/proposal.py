"""The reading to propose for a table of studies: the best candidate, under the user's settings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, islice, permutations
from typing import Any

from stochdom_core.read.tables.columns import side_columns
from stochdom_core.read.tables.columns.candidates import (
    Candidate,
    Grouping,
    candidates_in,
    with_pair_cells,
)
from stochdom_core.read.tables.columns.roles import (
    ARM_ROLES,
    CHOICES,
    FIELD_NAMES,
    GROUP_ROLES,
    ROLE_NAMES,
    STUDY_ROLES,
    Columns,
    Layout,
    field_of,
    missing_roles,
)
from stochdom_core.read.tables.questions import (
    MOST_OPTIONS,
    SWAP,
    Doubt,
    Option,
    QuestionError,
    Settings,
    listed,
)
from stochdom_core.read.tables.rows.study_notes import ERRORS, SDS, spread_of
from stochdom_core.read.tables.studies import gives_an_answer
from stochdom_core.read.tables.table import Table
from stochdom_core.read.tables.words.directions import (
    direction_in,
    may_be_direction,
    names_directions,
)
from stochdom_core.read.tables.words.sides import PAIRED, guessed_order
from stochdom_core.read.tables.words.vocabulary import any_means, says_only, terms_of
from stochdom_core.read.typed.numbers import quoted

_MAY_SHARE = ({"mean", "sd"}, {"median", "quartiles"}, {"n"}, {"kind"})
_ROWS_TRIED_IN_FULL = 300
_SIX = ("mean_t", "sd_t", "n_t", "mean_c", "sd_c", "n_c")
_STANDARD_HEADERS = (
    ",".join(_SIX),
    "m1i,sd1i,n1i,m2i,sd2i,n2i",  # metafor
    "mean.e,sd.e,n.e,mean.c,sd.c,n.c",  # meta
    "me,se,ne,mc,sc,nc",
    "mean 1,sd 1,total 1,mean 2,sd 2,total 2",  # RevMan
    "experimental mean,experimental sd,experimental n,control mean,control sd,control n",
    "mean_arm1,sd_arm1,n_arm1,mean_arm2,sd_arm2,n_arm2",  # Metapsy
)
_METAPSY_CHANGE = "mean_change_arm1"
_EFFECT_SIZES = (
    "This table seems to hold effect sizes. An effect size does not show where two groups' curves "
    "cross: that needs each group's own mean, SD and size, as the papers give them."
)


def suits_studies(table: Table) -> int:
    """How likely a sheet is to be the one with the studies."""
    scores = [each.score for each in candidates_in(table)[:1] if each.score.survives]
    return sum(1 + (score.sure or score.grouping >= Grouping.HINTED) for score in scores)


def _agreeing(candidates: Sequence[Candidate], named: Columns) -> list[Candidate]:
    """Those of the shape that the user has named, and with the user's centres if any have them."""
    rivals = STUDY_ROLES if named.keys() & ARM_ROLES else ARM_ROLES if named else frozenset()
    shaped = [each for each in candidates if not each.columns.keys() & rivals]
    centres = {r: i for r, i in named.items() if field_of(r) in ("mean", "median")}.items()
    for some in (shaped, map(Candidate.turned, shaped)):
        if found := [each for each in some if centres <= each.columns.items()]:
            return found
    main = ("mean", "sd", "n", "arm")
    return [
        replace(c, columns={r: i for r, i in c.columns.items() if field_of(r) in main})
        for c in shaped[:1]
    ]


def _likeliest(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The best and its rivals, unless one has the plainest name: “pain”, not “change in pain”."""
    left = [each for each in candidates if each.score[:4] == candidates[0].score[:4]]
    names = [frozenset(word for word in each.outcome if not word.means("final")) for each in left]
    plainest = [c for c, name in zip(left, names, strict=True) if all(name <= n for n in names)]
    return plainest or left


@dataclass
class _Proposal:
    """Fills in what the user has not said, and keeps each guess and the first question."""

    table: Table
    settings: Settings
    columns: dict[str, int]
    doubts: list[Doubt] = field(default_factory=list)
    questions: list[QuestionError] = field(default_factory=list)
    further_matter: bool = False  # columns besides the six could change the answer

    @property
    def free(self) -> list[int]:
        return [index for index in self.table.indexes if index not in self.columns.values()]

    def _title(self, candidate: Candidate) -> str:
        return " against ".join(map(self.table.name, candidate.centres.values()))

    def _ask(self, text: str, options: Sequence[Option] = (), roles: Sequence[str] = ()) -> None:
        self.questions.append(QuestionError(text, "columns", options, roles))

    def _doubt(self, text: str, *options: Option) -> None:
        self.doubts.append(Doubt(text, options))
        self.further_matter = True

    def _survives(self, candidate: Candidate) -> bool:
        """The sampled cells have been tried already. A short table is tried in full."""
        if not candidate.score.survives or len(self.table.row_numbers) > _ROWS_TRIED_IN_FULL:
            return candidate.score.survives
        trial = _Proposal(self.table, self.settings, dict(candidate.columns))
        trial.name_studies()
        return gives_an_answer(self.table, Layout(trial.columns))

    def _replies(self, candidates: Sequence[Candidate]) -> list[Option]:
        offered = list(islice(filter(self._survives, candidates), MOST_OPTIONS))
        offered += [c.turned() for c in offered if c.score.grouping == Grouping.NOTHING]
        options = []
        for each in offered:
            twins = [other for other in offered if other.centres == each.centres]
            rest = [
                index
                for role, index in each.columns.items()
                if role not in each.centres
                and (
                    field_of(role) in each.unsure
                    or any(t.columns.get(role) != index for t in twins)
                )
            ]
            more = f", with {listed(map(self.table.name, dict.fromkeys(rest)))}" * bool(rest)
            options.append(Option(f"Use {self._title(each)}{more}", each.columns))
        return options

    def find_groups(self, candidates: Sequence[Candidate]) -> None:
        named = dict(self.columns)
        groups = {role: index for role, index in named.items() if role in GROUP_ROLES}
        if (by_arm := self.settings.get("by_arm")) is not None:
            candidates = [each for each in candidates if (len(each.centres) == 1) == by_arm]
        agreeing = _agreeing(candidates, groups)
        while len(agreeing) > 1 and agreeing[1].score.survives and not self._survives(agreeing[0]):
            del agreeing[0]
        if not agreeing:
            return
        rivals, is_whole = _likeliest(agreeing), not missing_roles(groups)
        best = rivals[0]
        if not groups and not best.score.survives:
            twice = [
                c for c in agreeing if c.score.grouping == Grouping.SAME_PEOPLE and c.score.rows
            ]
            if twice and best.score.grouping < Grouping.ARM_COLUMN:
                names = listed(map(self.table.name, twice[0].centres.values()))
                self._ask(f"{names} {PAIRED}", roles=_SIX)
                return
            if len(best.centres) == 2 and (best.score.rows or best.unsure - {"n"}):
                return
        self.columns = {
            role: index
            for role, index in best.columns.items()
            if role not in self.settings
            and index not in named.values()
            and not (field_of(role) == "arm" and role != "arm" and "mean_t" in named)
            and not (
                is_whole and (field_of(role) != "se" or not groups.items() <= best.columns.items())
            )
        } | named
        if not is_whole and not missing_roles(self.columns):
            self._question_groups(rivals, agreeing, groups)
        if not groups.keys() & best.centres.keys() and not missing_roles(self.columns):
            self._doubt_groups(best, agreeing)

    def _question_groups(
        self, rivals: Sequence[Candidate], every: Sequence[Candidate], named: Columns
    ) -> None:
        best, table = rivals[0], self.table
        differing = {
            field_of(r) for c in rivals for r, i in c.columns.items() if best.columns.get(r) != i
        }
        unsure = (best.unsure | differing) - set(map(field_of, named))
        if side_columns.kind_columns(table, self.free, best.columns):  # which bears them out
            unsure -= {"mean", "sd"} - differing
        if not unsure and (best.score.is_outcome or named):
            return
        titles = dict.fromkeys(map(self._title, rivals))
        if len(titles) > 1:
            text = f"Which is meant: {listed(titles, 'or', most=4)}?"
        elif unsure:
            first = next(each for each in FIELD_NAMES if each in unsure)
            ways = ({i: 0 for r, i in c.columns.items() if field_of(r) == first} for c in rivals)
            places = dict.fromkeys(listed(map(table.title, way)) for way in ways if way)
            text = f"Is each group's {FIELD_NAMES[first]} in {listed(places, 'or in')}?"
        else:
            text = f"{self._title(best)} seems to describe the people at the start. Use it?"
        others = [each for each in every if each not in rivals and each.score.is_outcome]
        roles = [role for role in best.columns if field_of(role) in unsure]
        self._ask(text, self._replies([*rivals, *others[:3]]), roles)

    def _doubt_groups(self, best: Candidate, every: Sequence[Candidate]) -> None:
        names = list(map(self.table.name, best.centres.values()))
        if best.order.guess and "arm_t" not in self.columns and not self.settings.get("swap"):
            text = guessed_order(names[0], names[1], best.order)
            text += " They must be two groups of different people." * (
                best.score.grouping == Grouping.NOTHING
            )
            self.doubts.append(Doubt(text, [SWAP]))
        used = set(self.columns.values())
        others = [
            each
            for each in every
            if each.score.survives
            and each.score.is_outcome
            and {*each.centres.values()} - used
            and "mean" not in each.unsure
            and (each.score.sure or each.score.grouping >= best.score.grouping)
        ]
        if others and not self.questions:
            unused = sorted({index for each in others for index in each.centres.values()} - used)
            text = f"The outcome is read from {self._title(best)}. Further means were not used: "
            self._doubt(
                f"{text}{listed(map(self.table.name, unused))}.", *self._replies(others[:4])
            )
            self.further_matter = (len(others), self.table.names[unused[0]]) != (1, _METAPSY_CHANGE)

    def find_kinds(self) -> None:
        table, roles = self.table, {*self.settings, *self.columns}
        if self.settings.get("spread") or any(field_of(role) == "kind" for role in roles):
            return
        if kinds := side_columns.kind_columns(table, self.free, self.columns):
            self.columns |= kinds
            if stated := spread_of(
                table, Layout({r: i for r, i in self.columns.items() if r not in kinds})
            ):
                names = listed(map(table.name, dict.fromkeys(kinds.values())))
                text = f"The kind of spread in each row is taken from {names}."
                self._doubt(text, Option("Go by their headers", {"spread": stated}))
            self.further_matter = True
            return
        for index in self.free if "se" not in map(field_of, self.columns) else ():
            header, labels = table.names[index], table.contents(index).labels
            some = any(says_only(x, "sd", "se", beside=["mean"]) for x in labels[:20])
            by_row = [Option(f"Go by {table.name(index)}", {"kind": index})]
            is_about = some or any_means(terms_of(header), "kind")
            if len(labels) > 1 and is_about and side_columns.is_about_spreads(header):
                coded = [
                    Option(
                        f"{quoted(sd)} marks SDs, {quoted(se)} SEs", {"kind": index, "sd_when": sd}
                    )
                    for sd, se in (permutations(labels) if len(labels) == 2 else ())
                ]
                text = f"{table.name(index)} has kinds of spread that are not all known."
                self._ask(
                    f"{text} What are the spreads?", [*(by_row if some else coded), SDS, ERRORS]
                )
            elif (
                len(labels) > 1
                and "SD" in map(str.upper, labels)
                and side_columns.lists_kinds(table, index)
            ):
                text = f"{table.name(index)} lists kinds of spread, but the headers are followed."
                self._doubt(text, *by_row)

    def find_direction(self) -> None:
        table, chosen = self.table, self.columns.get("better")
        if self.settings.get("higher_when") or ("better" in self.settings and chosen is None):
            return
        free = self.free if chosen is None else [chosen]
        plain = [i for i in free if names_directions(table.names[i], table.contents(i))]
        if len(plain) == 1:
            self.columns["better"] = plain[0]
            if chosen is None and table.names[plain[0]].lower() != "better":
                name = table.name(plain[0])
                self._doubt(
                    f"{name} is taken to say which values are better.",
                    Option(f"Do not use {name}", {"better": None}),
                )
            return
        for index in free:
            name, labels = table.name(index), table.contents(index).labels
            is_signed = may_be_direction(table.names[index], table.contents(index))
            hinted = index == chosen or any_means(terms_of(table.names[index]), "direction")
            if len(labels) != 2 or not (is_signed or hinted or index in plain):
                continue
            if index == chosen and all(direction_in(each, table.names[index]) for each in labels):
                return
            options = [
                Option(
                    f"Higher is better where it is {quoted(each)}",
                    {"better": index, "higher_when": each},
                )
                for each in labels
            ]
            options.append(Option("It is not about what is better", {"better": None}))
            text = f"{name} has {listed(map(quoted, labels))}: it may be a direction."
            if is_signed or index == chosen or index in plain:
                self._ask(f"{text} Does it say what is better?", options)
            else:
                self._doubt(f"{text} It was not used.", *options)

    def name_studies(self) -> None:
        table = self.table
        if (
            "study" in self.settings
            or (label := side_columns.study_column(table, self.free)) is None
        ):
            return
        self.columns["study"], contents = label, table.contents(label)
        text = "is taken to name the studies, so rows that share it count as one study."
        if (paper := side_columns.nesting_column(table, self.free, label)) is not None:
            self.columns |= {"study": paper, "label": label}
            other = Option(f"Each {table.name(label)} is a study", {"study": label})
            self._doubt(f"{table.name(paper)} {text}", other)
            return
        named = [
            i
            for i in table.indexes
            if says_only(table.names[i], "study", "study?", beside=["year", "identifier"])
        ]
        rivals = [
            i
            for i in named
            if table.contents(i).wordy and len(table.contents(i).labels) != len(contents.labels)
        ]
        if len(contents.labels) < len(contents.present) and (label not in named or rivals):
            unused = Option(f"Do not use {table.name(label)}", {"study": None})
            self._doubt(f"{table.name(label)} {text}", *[unused] * ("arm" not in self.columns))

    def faults(self) -> Iterator[QuestionError]:
        """What keeps the columns from being read at all."""
        if missing := missing_roles(self.columns):
            text = f"Choose the columns for: {listed((ROLE_NAMES[r] for r in missing), most=8)}."
            terms = [terms_of(name) for name in self.table.names[: len(self.table.indexes)]]
            effects = any(
                any_means(t, "effect_size") or (len(t) == 1 and t[0].means("effect_size?"))
                for t in terms
            )
            lacks_groups = not self.columns.keys() & GROUP_ROLES
            yield QuestionError(
                _EFFECT_SIZES if effects and lacks_groups else text, "columns", roles=missing
            )
        for first, second in combinations(sorted(self.columns.keys() & GROUP_ROLES), 2):
            fields = {field_of(first), field_of(second)}
            one_group = len(fields) == 1 or first[-2:] == second[-2:] or first in ARM_ROLES
            if self.columns[first] == self.columns[second] and not (
                fields in _MAY_SHARE and one_group
            ):
                yield QuestionError(
                    f"{self.table.title(self.columns[first])} is chosen as both the "
                    f"{ROLE_NAMES[first]} and the {ROLE_NAMES[second]}. Change one of them.",
                    "columns",
                    roles=[first, second],
                )


def propose(
    table: Table, settings: Settings, candidates: Sequence[Candidate] | None = None
) -> Layout:
    """A role that is set to None has no column. `candidates` saves finding them again."""
    named = {
        r: index for r, index in settings.items() if r in ROLE_NAMES and isinstance(index, int)
    }
    proposal = _Proposal(table, settings, with_pair_cells(table, named))
    proposal.find_groups(candidates_in(table) if candidates is None else candidates)
    faults = list(proposal.faults())
    if not faults:
        proposal.find_kinds()
        proposal.find_direction()
    proposal.name_studies()
    paired = [each for each in proposal.questions if PAIRED in str(each)]
    question = next(iter([*paired, *faults, *proposal.questions]), None)
    headers = ",".join(table.names[proposal.columns.get(role, 0)].lower() for role in _SIX)
    choices: dict[str, Any] = {name: settings[name] for name in CHOICES if name in settings}
    return Layout(
        proposal.columns,
        **choices,
        doubts=proposal.doubts,
        question=question,
        is_readable=not faults,
        is_standard=headers in _STANDARD_HEADERS and not (question or proposal.further_matter),
    )
