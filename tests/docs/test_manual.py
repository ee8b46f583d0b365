"""Every fenced block of the manual is run, or checked as far as a test can.

| block | is |
|---|---|
| sh | run; stand_ins.py lists what is shortened or only checked |
| toml | run for two steps, with any table that an excerpt lacks |
| python | run, here or by the shell block that names its file |
| cpp with a main | compiled against the library, and run |
| other cpp, cmake | found, line by line, in a source that is built |
| any other | a failure, unless SPECIAL has a check for it |
"""

import re
import shlex

import pytest
import stand_ins
from aqwake_testing import ROOT, aqwake
from manual import PAGES, RUN_ELSEWHERE, Block, blocks_of, commands_in_prose
from reader import Reader


def density_table(reader, code):
    reader.save("table.csv", code)
    reader.deck('[plasma]\ndensity_file = "table.csv"\n')


def convergence_table(reader, code):
    """Has the lines of a real study of the same deck, but for their numbers."""
    printed = aqwake("converge", "deck.toml", "-o", "study", "-q", cwd=reader.folder).stdout

    def shape(text):
        return [re.sub(r"<?-?\d[\d.e+-]*", "0", line).split() for line in text.splitlines()]

    assert [line for line in shape(code) if line not in shape(printed)] == []


# By the page and the start of the block.
SPECIAL = {
    ("deck.md", "s_um,density"): density_table,
    ("targets.md", "s_mm,r_um"): density_table,
    ("deck.md", "density_formula"): lambda reader, code: reader.deck("[plasma]\n" + code),
    ("running.md", "result "): convergence_table,
}

# What a page takes for granted.
DONE_BEFORE = {"outputs.md": "aqwake run inputs/paper/density_ramp.toml"}


def assert_quoted(code):
    folders = ("cmake", "include", "kernels", "src", "tests")
    patterns = [f"{folder}/**/{name}" for folder in folders for name in ("*pp", "*make*", "CMake*")]
    lines = [
        line.strip() for line in code.splitlines() if line.strip() not in ("", "...", "// ...")
    ]
    sources = (path for pattern in patterns for path in ROOT.glob(pattern) if path.is_file())
    texts = (path.read_text(encoding="utf-8") for path in sources)
    assert any(all(line in text for line in lines) for text in texts), "no source has these lines"


def follow(reader, block, later_blocks):
    if block.file_name:
        reader.save(block.file_name, block.code)
    for (page, start), check in SPECIAL.items():
        if page == block.page and block.code.startswith(start):
            return check(reader, block.code)
    shells = ("sh", "bash", "shell")
    if block.language in shells:
        reader.shell(block.code)
    elif block.language == "toml":
        reader.deck(block.code)
    elif block.language == "python":
        later = " ".join(other.code for other in later_blocks if other.language in shells)
        if not (block.file_name and block.file_name in later):
            reader.python(block.code)
    elif block.language == "cpp" and "int main(" in block.code:
        reader.cpp(block.code)
    elif block.language in ("cpp", "cmake"):
        assert_quoted(block.code)
    else:
        raise AssertionError(f"nothing runs a '{block.language}' block; add a check to SPECIAL")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks_of(page) and not RUN_ELSEWHERE.fullmatch(page.name)],
    ids=lambda page: page.name,
)
def test_blocks_work_in_their_order(page, tmp_path):
    reader, blocks, faults = Reader(tmp_path), blocks_of(page), []
    reader.shell(DONE_BEFORE.get(page.name, ""))
    for index, block in enumerate(blocks):
        try:
            follow(reader, block, blocks[index + 1 :])
        except AssertionError as fault:
            faults.append(f"{block.page}:{block.line}: {fault}")
    if faults:
        pytest.fail("\n\n".join(faults), pytrace=False)


def test_commands_in_prose_exist():
    for command in sorted({command for page in PAGES for command in commands_in_prose(page)}):
        name, *arguments = shlex.split(command)
        if name == "make":
            stand_ins.make(*arguments)
            continue
        subcommand = [word for word in arguments[:1] if word.isalpha()]
        usage = aqwake(*subcommand, "--help").stdout
        assert " ".join(["Usage: aqwake", *subcommand]) in usage, command
        assert set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", command)) <= set(
            re.split(r"[\s,]", usage)
        )


def test_no_special_check_is_left_without_its_block():
    blocks = [block for page in PAGES for block in blocks_of(page)]
    for page, start in SPECIAL:
        assert any(b.page == page and b.code.startswith(start) for b in blocks), (page, start)


@pytest.mark.parametrize(
    "language, code",
    [
        ("sh", "make tset\naqwake keys\n"),
        ("sh", "cmake -DAQWAKE_NO_SUCH=ON\n"),
        ("sh", "aqwake run deck.toml --set grid.dz=1\n"),
        ("sh", "an_unlisted_program\n"),
        ("toml", "[grid]\ndz = 1\n"),
        ("python", "open('absent.csv')\n"),
        ("cmake", "find_package(aqwake 9.9 REQUIRED)\n"),
        ("text", "anything\n"),
    ],
)
def test_a_wrong_block_is_noticed(tmp_path, language, code):
    with pytest.raises(AssertionError):
        follow(Reader(tmp_path), Block("page.md", 1, language, code), [])
