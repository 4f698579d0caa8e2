import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from bannerd.solver import ALGORITHMS, Instance, check_schedule

ZONE = ("--slots", 5, "--height", 8)
FIGURE_2 = "name,height,frequency\nA1,4,2\nA2,4,3\nA3,2,2\nA4,6,2\nA5,2,1\nA6,6,1\nA7,2,1\nA8,5,1\nA9,5,1\n"


@pytest.fixture(autouse=True)
def _figure_2(tmp_path):
    (tmp_path / "bids.csv").write_text(FIGURE_2)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.slow
def test_json_is_one_line_for_each_file_with_a_valid_schedule(cli, algorithm):
    cli("generate", "planted", "--slots", 6, "--height", 10, "-o", "planted.json")
    Path("book.json").write_text(cli("generate", "spots", "--slots", 3, "--bids", 8, "--categories", 2).out)
    run = cli("solve", "planted.json", "book.json", "--algorithm", algorithm, "--time-limit", 0.1, "--json")
    assert (run.status, run.err) == (0, "")
    for name, line in zip(["planted.json", "book.json"], run.out.splitlines(), strict=True):
        result, instance = json.loads(line), Instance.model_validate_json(Path(name).read_text())
        assert (result["file"], result["algorithm"]) == (name, algorithm)
        assert 0 < result["value"] == float(check_schedule(instance, result["slots"])) <= result["bound"]


def test_a_person_gets_a_summary_a_picture_and_the_losers(cli):
    run = cli("solve", "bids.csv", *ZONE)
    assert run.out.startswith("bids.csv: area 40, proved optimal\n")
    assert "filling 100% of the space" in run.out
    assert "a: A2" in run.out
    assert "\nA8 " in run.out.partition("Not placed")[2]
    assert "best " in run.err


@pytest.mark.parametrize("flags", [(), ("--json",)])
def test_a_short_guaranteed_bid_is_said_loudly(cli, flags):
    Path("sold.csv").write_text("name,height,frequency,price,kind\nx,8,4,9,guaranteed\ny,8,4,5,guaranteed\n")
    assert (
        'GUARANTEED bid "y" is NOT PLACED' in cli("solve", "sold.csv", *ZONE, "--time-limit", 0.1, *flags).err
    )


@pytest.mark.slow
def test_a_seed_and_a_generation_count_give_one_schedule_on_any_threads(cli):
    cli("generate", "sidebar", "-o", "book.json")
    flags = ["--algorithm", "ga", "--population", 20, "--generations", 7, "--mutation", 1, "--json"]
    one, same, other = (
        json.loads(cli("solve", "book.json", *flags, "--threads", threads, "--seed", seed).out)
        for threads, seed in [(1, 1), (2, 1), (1, 2)]
    )
    assert one["slots"] == same["slots"] != other["slots"]
    assert one["generations"] == 7


def test_an_ambiguous_price_is_settled_by_a_flag(cli):
    Path("prices.csv").write_text("name;height;share;price\nx;8;40%;1.250\n")
    assert "--decimal" in cli("solve", "prices.csv", *ZONE).err
    assert json.loads(cli("solve", "prices.csv", *ZONE, "--decimal", "comma", "--json").out)["value"] == 1250


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "bids.csv"], "--slots"),
        (["solve", "bids.csv", "missing.csv", *ZONE], "missing.csv"),
        (["solve", "bids.csv", *ZONE, "--algorithm", "magic"], "ga-lsmf"),
        (["solve", "bids.csv", *ZONE, "--time-limit", "inf"], "--time-limit is inf"),
        (["solve", "bids.csv", *ZONE, "--elite", 20], "--elite is 20"),
        (["solve", "bids.csv", *ZONE, "--plot", "plan.pdf"], ".svg or .png"),
        (["solve", "bids.csv", *ZONE, "--plot", "nowhere/plan.svg"], "no folder nowhere"),
        (["solve", "bids.csv", "bids.csv", *ZONE, "--plot", "plan.svg"], "one at a time"),
        (["generate", "planted", "--bids", 5], "takes no --bids"),
        (["generate", "--slots", 86_401], "86400"),
        (["generate", "-o", "nowhere/book.json"], "cannot be written"),
    ],
)
@pytest.mark.slow
def test_a_mistake_gets_a_message_and_no_result(cli, arguments, message):
    run = cli(*arguments)
    assert (bool(run.status), run.out) == (True, "")
    assert message in run.err


def test_a_book_too_large_for_ip_is_pointed_to_auto(cli):
    cli("generate", "sidebar", "--bids", 200, "--slots", 4320, "-o", "book.json")
    run = cli("solve", "book.json", "--algorithm", "ip", "--json")
    assert (run.status, run.out) == (1, "")
    assert run.err.startswith("error: book.json: ")
    assert "Use the algorithm auto" in run.err


def test_a_plot_without_matplotlib_names_the_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert ".[plot]" in cli("solve", "bids.csv", *ZONE, "--plot", "plan.svg").err


@pytest.mark.parametrize(("name", "inside"), [("plan.svg", b">A2<"), ("plan.PNG", b"\x89PNG")])
@pytest.mark.slow
def test_a_plot_is_saved_in_the_form_that_its_name_says(cli, name, inside):
    assert cli("solve", "bids.csv", *ZONE, "--plot", name).status == 0
    assert inside in Path(name).read_bytes()


@pytest.mark.slow
def test_ctrl_c_prints_the_best_so_far_and_skips_the_other_files(cli):
    cli("generate", "sidebar", "-o", "book.json")
    command = ["solve", "book.json", "book.json", "--algorithm", "ga", "--time-limit", "300"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "bannerd.daemon", *command], **pipes) as process:
        assert "best" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=60)
    assert (process.returncode, out.count("book.json: revenue")) == (130, 1)
