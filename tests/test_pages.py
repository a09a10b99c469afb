"""The HTML reports, in headless Chromium. With $SCREENSHOTS set to a folder, each test leaves a picture there."""

import json
import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

HOSTILE = "<img src=x onerror=alert(1)><!--<script>&amp;"
# How many pixels of the view are not blank, how many have the colour of a marked element, and a sum over all of them.
PIXELS = """() => {
  const view = document.getElementById("view"), copy = new OffscreenCanvas(view.width, view.height).getContext("2d");
  copy.drawImage(view, 0, 0);
  const bytes = copy.getImageData(0, 0, view.width, view.height).data, found = { drawn: 0, marked: 0, sum: 0 };
  for (let at = 0; at < bytes.length; at += 4) {
    const [red, green, blue] = bytes.subarray(at);
    found.drawn += red + green + blue < 765;
    found.marked += red > 5 * green && blue > 5 * green;
    found.sum += red + 2 * green + 3 * blue;
  }
  return found;
}"""


@pytest.fixture
def visit(request):
    """Open a page, which must raise no error and ask for nothing but itself."""
    with sync_playwright() as driver:
        flags = ["--enable-unsafe-swiftshader", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page, troubles = browser.new_page(viewport={"width": 1280, "height": 900}), []
        page.on("pageerror", troubles.append)
        page.on("dialog", troubles.append)
        page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
        page.on("request", lambda asked: asked.is_navigation_request() or troubles.append(asked.url))
        yield lambda path: page.goto(path.as_uri()) and page
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{request.node.name}.png", full_page=True)
        assert (troubles, page.locator("img").count()) == ([], 0)
        browser.close()


def test_the_view_cuts_colours_turns_and_jumps(mesh, visit, root, tmp_path):
    model = shutil.copy(root / "datasets/bracket.stl", tmp_path / f"{HOSTILE}.stl")
    quality = mesh(model, "--report", "r.html", "--max-edge", 5)
    page = visit(tmp_path / "r.html")
    assert page.inner_text("h1") == f"{HOSTILE}.stl"
    assert page.inner_text("#drawn") == f"{quality['boundary_triangles']:,} faces are drawn."
    assert page.evaluate("[179.94, 179.9999, 180, 1e-9].map((x) => format(x))") == ["179.9", "179.9999", "180", "1e-9"]
    assert page.locator("#histograms svg").count() == 4
    assert page.locator("#patches tr").count() == 1 + len(quality["patches"])

    whole = page.evaluate(PIXELS)
    assert whole["drawn"] > 30_000 and whole["marked"] == 0
    page.select_option("#colour", "patch")
    painted = page.evaluate(PIXELS)
    assert painted["drawn"] == pytest.approx(whole["drawn"], rel=0.01) and painted["sum"] != whole["sum"]
    page.fill("#cut", "0.4")
    cut = page.evaluate(PIXELS)
    assert 0 < cut["drawn"] < 0.9 * whole["drawn"]
    page.hover("#view")
    page.mouse.down()
    page.mouse.move(400, 400, steps=2)
    page.mouse.up()
    assert page.evaluate(PIXELS)["sum"] != cut["sum"]
    page.select_option("#colour", "quality")
    page.click("#reset")
    assert page.evaluate(PIXELS) == whole
    page.locator("#worst button").first.click()
    assert page.evaluate(PIXELS)["marked"] > 100


def test_the_view_hides_a_region(mesh, visit, root, tmp_path):
    (tmp_path / "a.stl").write_text((root / "datasets/two_materials.stl").read_text().replace("steel", HOSTILE))
    mesh(tmp_path / "a.stl", "--report", "r.html", "--max-edge", 0.5)
    page = visit(tmp_path / "r.html")
    assert page.locator("#shown label").all_inner_texts() == ["■ copper", f"■ {HOSTILE}"]
    assert page.locator("#interfaces td").all_inner_texts()[:2] == ["copper", HOSTILE]
    assert page.is_hidden("#embedded") and page.is_hidden("#sets")
    whole = page.evaluate(PIXELS)
    page.get_by_label(HOSTILE).uncheck()
    assert 0.2 * whole["drawn"] < page.evaluate(PIXELS)["drawn"] < 0.7 * whole["drawn"]
    page.get_by_label("copper").uncheck()
    assert page.evaluate(PIXELS)["drawn"] == 0
    page.click("#reset")
    assert page.evaluate(PIXELS) == whole


def test_sheets_lines_and_points_stay_when_their_region_is_hidden(mesh, visit, tmp_path):
    corners = "v 20 2 5\nv 120 2 5\nv 70 8 5\nv 150 5 5\nv 190 5 5\nv 10 5 5\n"
    (tmp_path / "a.obj").write_text(f"{corners}o crack\nf 1 2 3\no {HOSTILE}\nl 4 5\no tip\np 6\n")
    quality = mesh("beam.stl", "--embed", "a.obj", "--report", "r.html")
    (crack,) = (patch for patch in quality["patches"] if patch["name"] == "crack")
    page = visit(tmp_path / "r.html")
    assert page.locator("#sets td.text").all_inner_texts() == [HOSTILE, "tip"] and page.is_hidden("#interfaces")
    page.uncheck("#shown input")
    assert page.inner_text("#drawn") == f"{crack['triangles']} faces are drawn."
    assert page.evaluate(PIXELS)["drawn"] > 500
    page.uncheck("#embedded")
    assert page.evaluate(PIXELS)["drawn"] == 0


def names(page):
    return page.locator("#models td:first-child").all_inner_texts()


def test_a_batch_page_counts_sorts_and_filters(tetcham, visit, root, tmp_path):
    models = shutil.copytree(root / "datasets", tmp_path / "in", ignore=shutil.ignore_patterns("*.md", "*.poly"))
    good = len(list(models.glob("*.stl")))
    (models / f"{HOSTILE}.stl").write_text("</script> is no model")
    tetcham("batch", *models.glob("*.stl"), "-o", "out", "--no-meshes", "--no-refine", code=1)
    page = visit(tmp_path / "out/report.html")
    assert page.locator("#cards b").all_inner_texts()[1:4] == [str(good + 1), str(good), "1"]
    assert page.locator("#extremes svg, #means svg").count() == 8
    assert page.locator("#times circle").count() == 2 * good
    averages = {row.split("\t")[0]: row.split("\t")[1:] for row in page.locator("#averages tr").all_inner_texts()}
    reports = [json.loads(path.read_text())["report"] for path in (tmp_path / "out/reports").iterdir()]
    mean = sum(report["quality"]["tetrahedra"] for report in reports if report) / good
    assert float(averages["Tetrahedra"][2].replace(",", "")) == pytest.approx(mean, rel=1e-3)
    assert averages["Time (s)"][:2] == ["", ""]
    page.select_option("#status", "invalid")
    assert names(page) == [f"{HOSTILE}.stl"]
    page.select_option("#status", "")
    page.fill("#filter", "WEDGE")
    assert names(page) == ["wedge.stl"]
    page.fill("#filter", "")
    for _ in range(2):
        page.click("#models button:has-text('input_triangles')")
    assert (names(page)[0], names(page)[-1]) == ("bracket.stl", f"{HOSTILE}.stl")


def test_ten_thousand_rows_are_shown_a_page_at_a_time(tetcham, visit, root, tmp_path):
    tetcham("batch", root / "datasets/beam.stl", "-o", "out", "--no-meshes")
    manifest = json.loads((tmp_path / "out/batch.json").read_text())
    record = json.loads((tmp_path / "out/reports/beam.stl.json").read_text())
    quality = {key: record["report"]["quality"][key] for key in ("tetrahedra", "vertices")}
    manifest["models"] = [f"{number:05}.stl" for number in range(10_000)]
    for number, name in enumerate(manifest["models"]):
        copy = record | {"model": name, "seconds": 1 + number * 7 % 10_000, "report": {"quality": quality}}
        (tmp_path / f"out/reports/{name}.json").write_text(json.dumps(copy))
    (tmp_path / "out/batch.json").write_text(json.dumps(manifest))
    tetcham("report", "out", "-o", "r.html")
    page = visit(tmp_path / "r.html")
    page.click("#next")
    assert (page.inner_text("#range"), names(page)[0], len(names(page))) == ("101 to 200 of 10000", "00100.stl", 100)
    page.click("#models button:has-text('seconds')")
    assert names(page)[:2] == ["00000.stl", "07143.stl"]
