from jupyter_lab import open_notebook
from page_reading import download, points
from playwright.sync_api import expect

CELLS = [
    'import qmcviz\nfirst = qmcviz.explore(view="points", s=32)\nfirst',
    'qmcviz.explore(view="kernel", s=32)',
    "first.settings.s = 100",
]


def test_embedded_views_are_live_independent_and_offline_also_after_a_reload(browser, tmp_path):
    with open_notebook(browser, tmp_path, CELLS) as notebook:
        visitor = notebook.visitor
        page = visitor.page

        def shows(n_points):
            expect(visitor.control("s").get_by_role("textbox")).to_have_value(str(n_points))
            visitor.until(lambda: len(visitor.charts()) == 5 and len(points(visitor)) == n_points)

        def second_estimate():
            return visitor.charts()["error"]["layers"][1]["ys"][:1]

        for place in (0, 1):
            notebook.run(place)
            page.locator('.answer[aria-busy="false"]').nth(place).wait_for()
        shows(32)
        visitor.until(second_estimate)
        estimate = second_estimate()

        box = visitor.control("s").get_by_role("textbox")
        box.clear()
        box.press_sequentially("12")  # to JupyterLab, each digit is a command
        box.press("Enter")
        shows(12)
        assert page.locator(".jp-CodeCell").count() == len(CELLS)
        notebook.run(2)
        shows(100)
        assert second_estimate() == estimate

        notebook.save_and_reload()
        shows(100)
        visitor.type("s", 7)
        shows(7)
        visitor.click("The formula")
        page.locator(".katex").first.wait_for()
        visitor.click("Take it home")
        assert download(visitor, "Plots (PNG)").read().startswith(b"\x89PNG")
        assert "Traceback" not in notebook.errors()
        assert visitor.problems == []

        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        visitor.type("s", 9)
        expect(page.get_by_role("alert").filter(has_text="had no reply")).to_be_visible()
