import contextlib
import csv
import io
import json
import re

import psutil
import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import tcbb

pytestmark = pytest.mark.browser

NAME = "=1+1 <b>*Saw*</b>"
TABLE = f"Name,p,r,d,w\n{NAME},7,0,10,5\nMill,3,4,6,2\nDrill,11,0,20,7\nPaint,5,2,9,3\nPack,8,0,14,9\n"
ENDLESS = json.dumps(tcbb.generate("sqp", 150).to_dict())


def arrive(page, url):
    page.goto(f"{url}/solve")
    expect(page.get_by_text("Weighted tardiness, 8 jobs")).to_be_visible()


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.locator("strong", has_text=name).first).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name).click()


def pick(page, label, option):
    page.get_by_role("combobox", name=label, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def see(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def visit(page, title):
    page.get_by_role("link", name=title).click()


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name, exact=True).click()
    return started.value.path().read_text("utf-8-sig")


def clear_first_processing_time(page):
    # The grid is a canvas, and an instant click may only give it the focus.
    for _ in range(30):
        page.get_by_test_id("stDataFrame").first.click(position={"x": 60, "y": 52})
        with contextlib.suppress(AssertionError):
            expect(page.get_by_test_id("glide-cell-1-0").first).to_be_focused(timeout=1500)
            break
    for column, key in enumerate(("ArrowRight", "ArrowRight", "Delete"), 1):
        expect(page.get_by_test_id(f"glide-cell-{column}-0").first).to_be_focused()
        page.keyboard.press(key)


def test_from_a_faulty_upload_to_a_proven_schedule_and_its_replay(page, app_url):
    arrive(page, app_url)
    upload(page, "orders.csv", TABLE)
    see(page, "Release dates: Mill not before 4")
    pick(page, "r", "ignored")
    see(page, "Weighted tardiness, 5 jobs")
    press(page, "Solve")
    see(page, "The cost is 171")
    expect(page.locator(".ytick", has_text=NAME)).to_be_visible()
    rows = list(csv.DictReader(io.StringIO(download(page, "CSV"))))
    assert sum(int(row["cost"]) for row in rows) == 171
    assert f"'{NAME}" in [row["name"] for row in rows]

    clear_first_processing_time(page)
    see(page, "Row 2, column p is empty")
    see(page, "The jobs have changed since this result")

    press(page, "Watch this search")
    expect(page).not_to_have_url(f"{app_url}/solve")
    visit(page, "Solve")
    see(page, "The cost is 171")
    see(page, "Row 2, column p is empty")
    upload(page, "scan.pdf", "%PDF-1.7")
    see(page, "The file is a PDF")
    press(page, "Back to the last table")
    see(page, "Row 2, column p is empty")


def test_pasted_jobs_and_a_long_run_that_survives_a_move_and_is_cancelled(page, app_url):
    arrive(page, app_url)
    press(page, "Paste")
    page.get_by_role("textbox", name="Cells copied").fill("7 3 11 5 8")
    press(page, "Read")
    see(page, "Choose what matters")
    page.get_by_role("textbox", name="Due date").fill("12")
    press(page, "Solve")
    see(page, "The cost is 41")

    upload(page, "long.json", ENDLESS)
    see(page, "150 jobs")
    press(page, "Solve")
    see(page, "Lower bound")
    expect(page.get_by_text("none yet")).to_be_hidden()
    visit(page, "Experiments")
    see(page, "Instances per point")
    page.reload()
    visit(page, "Solve")
    press(page, "Cancel")
    see(page, "You cancelled the search")
    result = json.loads(download(page, "JSON"))
    assert (result["status"], result["stop_reason"], len(result["schedule"])) == (
        "feasible",
        "cancelled",
        150,
    )
    page.get_by_role("textbox", name="Find a job").fill(result["schedule"][100]["name"])
    page.keyboard.press("Enter")
    expect(page.locator(".ytick").get_by_text(result["schedule"][111]["name"], exact=True)).to_be_visible()


def test_dated_orders_are_compared_with_the_rules_and_survive_a_reload(page, app_url):
    arrive(page, app_url)
    upload(
        page,
        "dated.csv",
        "Order,Hours,Ship by,After\nCut,6,06/03/2026,\nBend,5,06/03/2026,Cut\nPack,1,09/03/2026,\n",
    )
    see(page, "Say when the machine is free with “Start”")
    for field, value in (("Start", "2026-03-06 08:00"), ("Working hours", "Mon-Fri 8-16")):
        page.get_by_role("textbox", name=field).fill(value)
        page.keyboard.press("Enter")
    see(page, "6 March or 3 June")
    pick(page, "Dates", "day first")
    see(page, "Order: Cut before Bend")
    pick(page, "What matters?", "Fewest late jobs")
    see(page, "the number of late jobs")
    press(page, "Solve")
    see(page, "The cost is 1,")
    expect(page.locator(".legendtext", has_text="Closed")).to_be_visible()
    page.get_by_role("textbox", name="Try your own order").fill("Bend, Cut, Pack")
    page.keyboard.press("Enter")
    see(page, "Not allowed (your order): Cut must come before Bend")

    page.reload()
    see(page, "The cost is 1,")
    see(page, "the number of late jobs")
    assert "2026-03-09 " in download(page, "CSV")
    upload(page, "tight.csv", "job,p,due,deadline\nA,5,4,6\nB,4,5,7\n")
    press(page, "Solve")
    see(page, "A and B conflict")
    expect(page.get_by_text("The machine is free from")).to_be_hidden()
    press(page, "Forget them")
    see(page, "Weighted tardiness, 8 jobs")
    page.reload()
    see(page, "Check the table, then press Solve")


def all_that_is_sent(connection):
    """One run of the page, less Markdown's escapes. A browser would take seconds to draw it."""
    connection.send(BackMsg(rerun_script={"page_name": "solve"}).SerializeToString())
    sent = [connection.recv(60)]
    while ForwardMsg.FromString(sent[-1]).WhichOneof("type") != "script_finished":
        sent.append(connection.recv(60))
    return re.sub(r"[\\\u2060]", "", b"".join(sent).decode(errors="replace"))


@contextlib.contextmanager
def workers_paused(url):
    """They keep their places in the pool, and leave the cores to the browser."""
    flag = f"--server.port={url.rpartition(':')[2]}"
    with contextlib.ExitStack() as stack:
        for child in psutil.Process().children():
            with contextlib.suppress(psutil.NoSuchProcess):
                for worker in child.children() if flag in child.cmdline() else ():
                    worker.suspend()
                    stack.callback(worker.resume)
        yield


def test_twenty_visitors_share_one_server(new_page, start_app):
    with (
        start_app(TCBB_WORKERS="2", TCBB_ABANDON_SECONDS="3", TCBB_MAX_SECONDS="900") as url,
        contextlib.ExitStack() as stack,
    ):
        # Tabs of one browser profile are separate visitors to the server, and load the app's code only once.
        first = new_page(1000, 600)
        pages = [first, *(first.context.new_page() for _ in range(5))]
        for page in pages:
            arrive(page, url)
        leaver, canceller, *solvers, onlooker = pages
        stream = f"{url.replace('http', 'ws')}/_stcore/stream"
        crowd = [stack.enter_context(connect(stream, proxy=None, max_size=None)) for _ in range(14)]
        assert all("Sample: Workshop orders" in all_that_is_sent(visitor) for visitor in crowd)
        for number, page in enumerate(solvers, 1):
            upload(page, f"private{number}.csv", f"job,p,w\nsecret{number},{number},1\n")
            see(page, "1 job. Minimise the sum of each job's weight times its completion time")
        for page in (leaver, canceller):
            upload(page, "private.json", ENDLESS)
            press(page, "Search options")
            page.get_by_role("spinbutton", name="Time limit").fill("900")
            page.keyboard.press("Enter")
            see(page, "Stops after 900 s")
            page.keyboard.press("Escape")
        for page in (leaver, canceller):
            press(page, "Solve")
        for page in (leaver, canceller):
            see(page, "Lower bound")
        with workers_paused(url):
            for place, page in enumerate(solvers, 1):
                page.get_by_role("button", name="Solve").press("Enter")
                see(page, f"place {place} in the queue")
            pick(onlooker, "What matters?", "Fewest late jobs")
            see(onlooker, "3 waiting in the server's queue")

        # Only the end of the abandoned run can free a worker for the queue.
        leaver.close()
        for number, page in enumerate(solvers, 1):
            see(page, f"The cost is {number},")
        press(canceller, "Cancel")
        see(canceller, "You cancelled the search")
        for number, page in enumerate(solvers, 1):
            assert [job["name"] for job in json.loads(download(page, "JSON"))["schedule"]] == [
                f"secret{number}"
            ]
        for text in (onlooker.inner_text("body"), *map(all_that_is_sent, crowd)):
            assert not re.search(r"private\d?\.|secret\d|The cost is", text)
            assert "Sample: Workshop orders" in text
        first.context.close()
