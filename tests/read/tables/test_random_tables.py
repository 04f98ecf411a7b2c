"""A known table, written in a random way. The reader returns it or asks, and nothing else."""

import csv
import io
import random

import pytest

from stochdom_core import InputError
from tests.read.samples import numbers_in, values_in

# For each language: mean, SD, size, study, arm, age, baseline, a total row, and pairs of groups
LANGUAGES = [
    ("mean", "sd", "n", "study", "arm", "age", "baseline", "Overall",
     [("t", "c"), ("yoga", "placebo"), ("Music", "No Music"), ("exp", "ctrl"), ("MDD", "HC")]),
    ("M", "Std. Dev.", "Sample size", "Reference", "Condition", "Age", "Pre", "Total (95% CI)",
     [("Intervention", "Usual care"), ("tDCS", "Sham tDCS"), ("Smokers", "Nonsmokers")]),
    ("Media", "DE", "N", "Estudio", "Grupo", "Edad", "basal", "Total",
     [("experimental", "control"), ("con música", "sin música"), ("Pilates", "lista de espera")]),
    ("Média", "Desvio padrão", "Tamanho da amostra", "Estudo", "Grupo", "Idade", "inicial", "Geral",
     [("intervenção", "controle"), ("capoeira", "placebo")]),
    ("Moyenne", "Écart-type", "Effectif", "Étude", "Bras", "Âge", "avant", "Ensemble",
     [("traité", "témoin"), ("hypnose", "soins habituels")]),
    ("Mittelwert", "SD", "Anzahl", "Studie", "Gruppe", "Alter", "vorher", "Gesamt",
     [("IG", "KG"), ("Sport", "Warteliste"), ("mit Musik", "ohne Musik")]),
    ("均值", "标准差", "样本量", "研究", "组别", "年龄", "基线", "合计",
     [("试验组", "对照组"), ("针刺组", "安慰剂组")]),
]  # fmt: skip
TABLES = 250


def saved(rows, rng, order=None):
    """As a file, with its columns in this order, and any decimal mark, separator and encoding."""
    mark, separator = rng.choice([".,", ".\t", ".;", ",;", ",\t", ",,"])
    order = order or range(len(rows[-1]))
    text = io.StringIO()
    text.write(rng.choice(["", "", "Table 2\n\n", "Extracted in May\n"]))
    csv.writer(text, delimiter=separator, lineterminator=rng.choice(["\n", "\r\n"])).writerows(
        [str(row[i]).replace(".", mark) if isinstance(row[i], float) else row[i] for i in order]
        for row in rows
    )
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "code page"])
    if encoding == "code page":
        encoding = "gbk" if max(text.getvalue()) > "\u3000" else "cp1252"
    return text.getvalue().encode(encoding)


def shuffled(rng, items):
    items = list(items)
    return rng.sample(items, len(items))


def group(rng):
    digits = rng.choice([1, 2, 3])
    return (
        round(rng.uniform(-20, 90), digits),
        round(rng.uniform(1, 15), digits),
        rng.randint(8, 300),
    )


def known_studies(rng):
    mean, sd, n, study, arm, age, baseline, total, pairs = rng.choice(LANGUAGES)
    arms, outcome = rng.choice(pairs), rng.choice(["", "", "QoL"])
    truth = [(group(rng), group(rng)) for _ in range(rng.randint(1, 6))]
    names = ["Alder 2001", "Birch", "Cedar b", "Elm, 1999", "Fir", "Oak"]
    glue, place, case = rng.choice(" _."), rng.choice([1, -1]), rng.choice([str, str, str.upper])
    extras = rng.sample([age, baseline], rng.randint(0, 2))
    in_one_cell = rng.random() < 0.2

    def name(*parts):
        return case(glue.join(filter(None, parts[::place])))

    def headers(*who):
        own = [f"{mean} ({sd})"] if in_one_cell else [mean, sd]
        further = [name(what, x, *who) for x in extras for what in (mean, sd)]
        return [*(name(what, outcome, *who) for what in own), name(n, *who), *further]

    def cells(numbers):
        own = [f"{numbers[0]} ± {numbers[1]}"] if in_one_cell else numbers[:2]
        return [*own, numbers[2], *(x for _ in extras for x in group(rng)[:2])]

    def side():
        return [rng.randint(1990, 2024), rng.choice(["Chile", "no", "India"]), rng.random()]

    top, shape = [study, "Year", "Remark", "Weight"], rng.choice(["wide", "long", "two", "cells"])
    if shape == "long":
        rows = [[*top, arm, *headers()]]
        for label, both in zip(names, truth, strict=False):
            rows += shuffled(
                rng, ([label, *side(), a, *cells(g)] for a, g in zip(arms, both, strict=True))
            )
    elif shape == "cells":
        rows = [[*top, *(x for number in "12" for x in (name(arm, number), *headers(number)))]]
        for label, both in zip(names, truth, strict=False):
            first, second = shuffled(rng, ([a, *cells(g)] for a, g in zip(arms, both, strict=True)))
            rows.append([label, *side(), *first, *second])
    else:
        i, j = shuffled(rng, (0, 1))
        rows = [[*top, *headers(arms[i]), *headers(arms[j])]]
        if shape == "two":
            gap = [""] * (len(headers()) - 1)
            rows = [[*[""] * 4, arms[i], *gap, arms[j], *gap], [*top, *headers(), *headers()]]
        labelled = [*zip(names, truth, strict=False), *[(total, truth[0])] * rng.randint(0, 1)]
        rows += [[label, *side(), *cells(both[i]), *cells(both[j])] for label, both in labelled]
    order = None if shape == "two" else shuffled(rng, range(len(rows[0])))
    return saved(rows, rng, order), [(*t, *c) for t, c in truth]


def known_values(rng):
    mean, sd, _, _, arm, age, _, _, pairs = rng.choice(LANGUAGES)
    arms = rng.choice(pairs)
    truth = [[round(rng.gauss(50, 9), 2) for _ in range(rng.randint(5, 30))] for _ in arms]
    if rng.random() < 0.5:
        labels = shuffled(rng, (side for side in (0, 1) for _ in truth[side]))
        left = [iter(values) for values in truth]
        rows = [["id", arm, "QoL", age, "smokes"]] + [
            [number, arms[side], next(left[side]), rng.randint(20, 80), rng.random() < 0.5]
            for number, side in enumerate(labels, start=101)
        ]
    else:
        rows = [["id", *arms]] + [
            [row + 1, *(values[row] if row < len(values) else "" for values in truth)]
            for row in range(max(map(len, truth)))
        ]
        rows += [[mean, 50.1, 49.2], ["SD" if sd == "DE" else sd, 9.1, 8.2]] * (mean != "M")
    return saved(rows, rng, shuffled(rng, range(len(rows[0])))), truth


def studies_or_question(data):
    found = numbers_in(data)
    if any("ambiguous" in each for each in found if isinstance(each, str)):
        raise InputError("It asks for the decimal mark.")
    return [each for each in found if isinstance(each, tuple)]


@pytest.mark.parametrize(
    ("write", "read"), [(known_studies, studies_or_question), (known_values, values_in)]
)
def test_the_table_or_a_question(write, read):
    asked = 0
    for seed in range(TABLES):
        data, truth = write(random.Random(seed))
        try:
            found = read(data)
        except InputError:
            asked += 1
        else:
            assert found == truth, f"seed {seed}: {data!r}"
    assert asked <= TABLES / 20
