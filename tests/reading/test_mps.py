import contextlib
import textwrap

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optlib import Problem, ProblemError, parse, read
from optlib.reading.mps import parse_mps

FREE_FORMAT = """\
* every section and bound type
NAME demo
OBJSENSE
    MAX
ROWS
 N profit
 L less
 G more
 E up
 E down
COLUMNS
 a profit 1 less 1
 b profit 0.1 more 2
 c up 1 down 1
 d profit -1D1
 M 'MARKER' 'INTORG'
 e profit 1
 M 'MARKER' 'INTEND'
 f less 1
 g less 1
RHS
 rhs profit -5 less 4
 rhs more 1 up 2
RANGES
 r less 3 more -3
 r up 1 down -1
BOUNDS
 UP b a -1
 LO b b -2
 UP b b 1e30
 FR b c
 FX b d 3
 MI b f
 UP b f 7
 BV b g
ENDATA
"""
FIXED_FORMAT = """\
NAME          BLANKS
ROWS
 N  COST
 G  ROW 1
COLUMNS
    MY VAR    COST               1.5   ROW 1              2.0
RHS
              ROW 1              3.0
ENDATA
"""


@pytest.fixture
def load(tmp_path):
    def load(text, name="problem.mps"):
        (tmp_path / name).write_text(text)
        return read(tmp_path / name)

    return load


def test_free_format(load):
    assert load(FREE_FORMAT) == parse("""
        max a + 0.1 b - 10 d + e + 5
        less: 1 <= a + f + g <= 4
        more: 1 <= 2 b <= 4
        up: 2 <= c <= 3
        down: -1 <= c <= 0
        -inf <= a <= -1
        -2 <= b <= inf
        3 <= d <= 3
        e >= 0
        -inf <= f <= 7
        e integer
        g binary
    """)


def test_fixed_format_with_blanks_in_names(load):
    assert load(FIXED_FORMAT) == parse(
        'min 1.5 "MY VAR" \n "ROW 1": 2 "MY VAR" >= 3 \n "MY VAR" >= 0'
    )


def test_the_format_is_told_from_the_content(load):
    assert load(FREE_FORMAT, "no-suffix") == load(FREE_FORMAT.replace("OBJSENSE\n   ", "OBJSENSE"))
    assert load("min x \n x >= 1", "homework.txt") == parse("min x \n x >= 1")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ENDATA", "", "cut short"),
        ("RANGES", "SOS", "line 24: the section SOS"),
        (" f less 1", " f lest 1", "row lest is not declared"),
        (" f less 1", " f less one", "number"),
        (" f less 1", " f less 1 less 2", "two entries"),
        (" FR b c", " SC b c 1", "bound type SC"),
        (" FR b c", " FR b z", "column z"),
        ("RANGES", "QCMATRIX less", "the section QCMATRIX"),
        ("RANGES", "CSECTION cone 0 QUAD", "the section CSECTION"),
        ("RANGES", "NOVELTY", "the section NOVELTY"),
        ("ROWS", "INDICATORS", "the section INDICATORS"),
        ("'INTORG'", "'SOSORG'", "the marker SOSORG"),
        ("ENDATA", "ENDATA\nQUADOBJ\n a a 1", "follows ENDATA"),
        ("1e30", "-1e30", "no number meets"),
        ("0.1", "0,1", "write 0.1"),
        (" rhs more", " other more", "second set"),
    ],
)
def test_faults_are_named(load, old, new, words):
    with pytest.raises(ProblemError, match=words):
        load(FREE_FORMAT.replace(old, new))


def test_margins_and_the_spelling_of_markers_do_not_matter():
    flush = "\n".join(line.strip() for line in FREE_FORMAT.splitlines())
    for text in (flush, textwrap.indent(FREE_FORMAT, "  "), FREE_FORMAT.replace("'", "")):
        assert parse_mps(text) == parse_mps(FREE_FORMAT)


WORDS = FREE_FORMAT.replace("\n", " \n ").split(" ")


@settings(max_examples=300)
@given(st.dictionaries(st.integers(0, len(WORDS)), st.sampled_from(WORDS) | st.text(), max_size=3))
def test_a_damaged_file_gives_a_problem_or_a_problem_error(changes):
    text = " ".join(changes.get(k, word) for k, word in enumerate(WORDS)).replace(" \n ", "\n")
    with contextlib.suppress(ProblemError):
        assert isinstance(parse_mps(text), Problem)


def test_a_missing_file(tmp_path):
    with pytest.raises(ProblemError, match="cannot read"):
        read(tmp_path / "absent.mps")


@pytest.mark.parametrize(
    ("bound", "limits"),
    [("FR b x 1e+30", (None, None)), ("MI b x -1e30", (None, None)), ("PL b x inf", (0, None))],
)
def test_an_infinite_limit_may_be_written_out(bound, limits):
    problem = parse_mps(f"ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n {bound}\nENDATA\n")
    assert problem.bounds["x"] == limits
