import sys

import pytest
from driver import Visitor, free_port, running, serving
from page_reading import link
from playwright.sync_api import TimeoutError as BlockedError
from playwright.sync_api import expect
from walking.files import TABLES


def test_the_page_says_that_its_server_is_gone_and_comes_back_with_it(browser):
    port = free_port()
    with serving(port=port) as server:
        visitor = Visitor(browser, f"{server.url}?view=data").settled()
        visitor.upload("mine.csv", TABLES["plain.csv"])
        visitor.type("sigma", 2)
        visitor.until(lambda: link(visitor).items() >= {"sigma": "2.0", "data": "own"}.items())
    page = visitor.page
    expect(page.get_by_role("alertdialog")).to_contain_text("upload mine.csv again")
    page.keyboard.press("Escape")
    with pytest.raises(BlockedError):
        visitor.control("sigma").get_by_role("textbox").click(timeout=1000)

    with serving(port=port) as server:
        expect(page.get_by_role("alert")).to_contain_text("Upload mine.csv again")
        expect(page.locator("p.note")).to_contain_text("With σ = 2,")
        visitor.type("sigma", 3)
        expect(page.locator("p.note")).to_contain_text("With σ = 3,")
        assert "Traceback" not in server.log()
        page.context.close()


def test_an_explorer_in_a_layout_of_ones_own_serves_one_visitor_after_another(browser):
    port = free_port()
    program = (
        "import panel as pn, qmcviz; layout = pn.Column('# Mine', qmcviz.explore(view='points'));"
        f"pn.serve(layout, port={port}, address='localhost', show=False)"
    )
    with running([sys.executable, "-c", program], port, "/") as server:
        for s in (5, 6):
            visitor = Visitor(browser, server.url).settled().painted()

            def has_followed(visitor=visitor, s=s):
                visitor.type("s", s)  # again, if the page was being replaced
                return f"With {s} Sobol" in visitor.answer

            visitor.until(has_followed)
            visitor.page.context.close()
        assert "Traceback" not in server.log()
