import asyncio

from pages.parts.router import TITLES
from tests.client import Client, connection_to, played
from tests.hosting import fresh_server


def test_a_class_arrives_together_at_a_fresh_server():
    """Libraries are still loading for the first visitors while the next ones draw their charts."""

    async def arrive(address, page, delay):
        await asyncio.sleep(delay)
        async with connection_to(address) as connection:
            client = Client(connection, page)
            if page:
                return await client.open()
            return await client.open(mean_t=72, sd_t=8, n_t=120, mean_c=70, sd_c=13, n_c=120)

    async def everyone(address):
        at_once = [arrive(address, page, 0) for page in TITLES]
        return await asyncio.gather(*(arrive(address, "", i / 15) for i in range(24)), *at_once)

    with fresh_server() as (address, _):
        shown = played(everyone(address))
    assert all("Âₖ = 75.1" in page for page in shown[:24])
