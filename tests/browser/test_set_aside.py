from playwright.sync_api import expect

from tests.client import played, values, visiting
from tests.hosting import fresh_server
from tests.support import pdf_pages


def test_a_table_that_is_set_aside_says_so_and_opens_again(visit):
    async def another_uploads(address):
        async with visiting(address) as client:
            await client.open_uploader()
            await client.give_table("b.csv", values("Codeine", 3000))

    with fresh_server(STOCHDOM_TABLES_MB="20", STOCHDOM_IDLE_SECONDS="1") as (address, _):
        visitor = visit(at=address)
        visitor.choose("I have", "Raw values")
        visitor.click("Upload")
        visitor.upload("a.csv", values("Aspirin", 3000).replace(b",\n", b"\n"))
        visitor.sees("Aspirin is higher")
        bar = visitor.page.get_by_test_id("stBottom")
        expect(bar).to_be_attached()
        expect(bar).to_be_hidden()
        played(another_uploads(address))
        visitor.click("Open it again")
        expect(bar).to_be_hidden()
        assert "Aspirin" in pdf_pages(visitor.download("Report (PDF)"))[0]
