"""Visitors on one server whose bounds are set low."""

import asyncio

import pytest

from tests.client import Client, played, values, visiting
from tests.hosting import fresh_server

BOUNDS = {"JOBS": "1", "TABLES_MB": "20", "UPLOADS_MB": "3", "IDLE_SECONDS": "2"}
pytestmark = pytest.mark.xdist_group("sharing")


@pytest.fixture(scope="module")
def address():
    with fresh_server(**{f"STOCHDOM_{name}": value for name, value in BOUNDS.items()}) as served:
        yield served[0]


def saw(client, words):
    return any(words in text for text in client.seen)


def test_large_tables_take_turns_and_nothing_is_lost(address):
    async def scene():
        async with visiting(address) as a, visiting(address) as b, visiting(address) as small:
            await asyncio.gather(*map(Client.open_uploader, (a, b, small)))
            first = await a.give_table("a.csv", values("Aspirin", 3000))
            assert "Aspirin" in first
            assert not saw(a, "as many large tables")

            waiting = asyncio.create_task(b.give_table("b.csv", values("Codeine", 3000)))
            passing = asyncio.create_task(small.give_table("c.csv", values("Statin", 100)))
            while sum("You are next." in text for text in b.seen) < 12 or not passing.done():
                assert not waiting.done(), "A table was taken from a visitor who is using it."
                await a.run()
                await asyncio.sleep(0.3)
            assert "Statin" in await passing

            second = await waiting
            assert "Codeine" in second
            assert "Aspirin" not in second
            assert "You are next." not in second

            assert await a.run() == first
            assert saw(a, "You are next.")

    played(scene())


def test_a_file_past_the_bound_is_turned_away_in_words(address):
    async def scene():
        async with visiting(address) as a, visiting(address) as b:
            await asyncio.gather(*map(Client.open_uploader, (a, b)))
            note = "x" * 10_000
            assert "Aspirin" in await a.give_table("a.csv", values("Aspirin", 200, note))
            assert "has not taken this one" in await b.give_table(
                "b.csv", values("Codeine", 200, note)
            )
            assert "Codeine" in await b.give_table("b.csv", values("Codeine", 200))

    played(scene())


def test_a_long_job_waits_for_its_turn_and_an_edit_does_not(address):
    design = {"part": "own", "family": "skewed", "n_treatment": 1000, "n_control": 1000}
    design |= {"repetitions": 4000, "n_resamples": 2000}

    async def scene():
        async with visiting(address, "simulation") as b, visiting(address) as editor:
            async with visiting(address, "simulation") as a:
                first = asyncio.create_task(a.open(**design))
                second = asyncio.create_task(b.open(**design))
                while not (saw(a, "You are next.") or saw(b, "You are next.")):
                    assert not (first.done() and second.done())
                    await asyncio.sleep(0.02)
                assert "75.1" in await editor.open(
                    mean_t=72, sd_t=8, n_t=120, mean_c=70, sd_c=13, n_c=120
                )
                assert not saw(editor, "busy")
                pages = await asyncio.gather(first, second)
            assert "The true crossing is" in pages[0]
            assert pages[0] == pages[1]

    played(scene())
