"""Every command and Python block of each page runs, in order, in a folder of its own after `blockshop example`.

A block whose fence says `title="NAME"` is saved as that file. A command must succeed, unless its comment says
`exits with N`.
"""

import io
import re
import shlex
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from blockshop.cli.app import COMMANDS, execute
from tests.released.surface import describe_command

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r'^```(?P<language>\w*)(?: title="(?P<title>.+)")?\n(?P<text>(?s:.*?))^```$', re.MULTILINE)
SHOWN_ONLY = ("", "text", "csv", "json")


def run_blockshop(words, piped, capfd, monkeypatch):
    if "--cluster" in words:  # so only its flags are checked here; tests/executor has a cluster
        words = [*words, "--help"]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped.encode())))
    return execute(words), *capfd.readouterr()


def run_other(words, piped):
    """What would install, serve or take minutes is looked for but not run."""
    match words:
        case ["make", *_]:
            run = subprocess.run([*words, "--dry-run"], cwd=ROOT, capture_output=True, text=True)
        case [_, "-m", module, *_]:
            return (0, "", "") if find_spec(module) else (1, "", f"there is no module {module}")
        case ["pip" | "dask", *_]:
            return 0, "", ""
        case _:
            run = subprocess.run(words, input=piped, capture_output=True, text=True)
    return run.returncode, run.stdout, run.stderr


def run_line(line, capfd, monkeypatch):
    """A pipeline, perhaps into a file. Returns the first status that is not 0, and what went to standard error."""
    commands, target, out, errors = [[]], None, "", ""
    for word in (words := iter(shlex.split(line, comments=True))):
        if word == "|":
            commands.append([])
        elif word == ">":
            target = next(words)
        else:
            commands[-1] += sorted(map(str, Path().glob(word))) if "*" in word else [word]
    for words in filter(None, commands):
        is_ours = words[0] == "blockshop"
        status, out, err = run_blockshop(words[1:], out, capfd, monkeypatch) if is_ours else run_other(words, out)
        errors += err
        if status:
            return status, errors
    if target:
        Path(target).write_text(out, encoding="utf-8")
    return 0, errors


def run_page(page, capfd, monkeypatch):
    text, scope = page.read_text(encoding="utf-8"), {"__name__": "__main__"}
    for block in FENCE.finditer(text):
        lines_before = text.count("\n", 0, block.start("text"))
        if block["title"]:
            Path(block["title"]).parent.mkdir(parents=True, exist_ok=True)
            Path(block["title"]).write_text(block["text"], encoding="utf-8")
        elif block["language"] == "python":
            exec(compile("\n" * lines_before + block["text"], page, "exec"), scope)
            capfd.readouterr()
        elif block["language"] == "sh":
            for line in block["text"].replace("\\\n", " ").splitlines():
                expected = re.search(r"#.*exits with (\d+)", line)
                status, errors = run_line(line, capfd, monkeypatch)
                assert status == (int(expected[1]) if expected else 0), f"{page.name}:{lines_before}: {line}\n{errors}"
        else:
            assert block["language"] in SHOWN_ONLY, f"{page.name}:{lines_before}: this block would never be run"


@pytest.fixture(autouse=True)
def _example(capfd, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert run_line("blockshop example", capfd, monkeypatch)[0] == 0


@pytest.mark.filterwarnings("ignore::blockshop.BlockshopWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_runs(page, capfd, monkeypatch):
    run_page(page, capfd, monkeypatch)


@pytest.mark.parametrize(
    "block",
    [
        "sh\nblockshop solve missing.csv | blockshop --version",
        "sh\nblockshop info jobs.csv  # exits with 1",
        "sh\nblockshop batch jobs.csv -o results --cluster unused:// --nonsense",
        "sh\npython -m benchmarks.nonsense",
        "python\nassert 1 == 2",
        "bash\nblockshop info jobs.csv",
    ],
)
def test_a_wrong_page_fails(block, capfd, monkeypatch):
    Path("page.md").write_text(f"Text\n\n```{block}\n```\n")
    with pytest.raises(AssertionError):
        run_page(Path("page.md"), capfd, monkeypatch)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_links_only_to_what_exists(page):
    for link, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], link


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_names_every_command_and_flag(command):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    flags = {fact.split()[2] for fact in describe_command(command) if fact.split()[2].startswith("--")}
    assert re.search(rf"^\| `{command}\b", (ROOT / "docs" / "commands.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert flags - set(re.findall(r"--[a-z-]+", manual)) == set()
