"""Staff lists as people type and paste them."""

import random

import pytest

from roster_app.spreadsheets.lists.job_titles import level_of
from roster_app.spreadsheets.lists.pasted import PastedList


def read(text):
    pasted = PastedList([], ["Ventilator"], ["Bank"], "In charge", 37.5)
    pasted.read(text)
    return pasted


def details(text):
    return [
        {name: value for name, value in vars(person).items() if value and name != "line"}
        for person in read(text).people
    ]


@pytest.mark.parametrize(
    ("line", "name", "others"),
    [
        ("Nurse A, band 6", "Nurse A", {"grade": "Band 6"}),
        ("Nurse 12", "Nurse 12", {}),
        ("3. Ann Lee B5 80%", "Ann Lee", {"grade": "Band 5", "share": 0.8}),
        ("Lee, Ann, RN, 0,6", "Lee, Ann", {"grade": "RN", "share": 0.6}),
        ("van Dam, Eva; 30h; 00417", "van Dam, Eva", {"share": 0.8, "number": "00417"}),
        ("Ward manager: Di Ash", "Di Ash", {"grade": "Ward manager"}),
        ("Sen, Amit", "Sen, Amit", {}),
        ("Ann\tLee\tStaff nurse\t22.5", "Ann Lee", {"grade": "Staff nurse", "share": 0.6}),
        ("Ann Lee (HCA) <a@example.org>", "Ann Lee", {"grade": "HCA", "email": "a@example.org"}),
        ("Bo Key - in charge - ventilator", "Bo Key", {"skills": ["In charge", "Ventilator"]}),
        ("Cy Oak, ICU, bank", "Cy Oak", {"skills": ["ICU"], "contract": "Bank"}),
        ("Di Ash, nights only", "Di Ash", {"arrangements": ["nights_only"]}),
        ("Di Ash, back in May, 900%", "Di Ash", {"unused": ["back in May", "900%"]}),
        ("王芳\t50", "王芳", {"share": 0.5}),
    ],
)
def test_a_line_without_headings(line, name, others):
    assert details(line) == [{"name": name, **others}]


def test_a_table_with_a_title_headings_groups_and_a_total():
    table = (
        "Ward 7 staff list\n\n"
        "Surname\tFirst name\tPayroll no\tBand\tHours\tIV\tPhone\tE-mail address\tNotes\r\n"
        "Lee\tAnn\t17\t6\t30\ty\t0123\tann@example.org\tno nights\r\n"
        "Assistants\t\t\r\n"
        'Oak\tCy\t18\t\tlots\t\t\t\t"off until\nMay"\r\n'
        "Total\t\t\t\t67.5\r\n"
    )
    ann = {"name": "Ann Lee", "number": "17", "grade": "Band 6", "share": 0.8, "skills": ["IV"]}
    assert details(table) == [
        ann | {"arrangements": ["no_nights"], "email": "ann@example.org"},
        {
            "name": "Cy Oak",
            "number": "18",
            "grade": "Assistant",
            "unused": ["lots", "off until", "May"],
        },
    ]
    pasted = read(table)
    assert pasted.skipped == ["Ward 7 staff list", "Assistants", "Total 67.5"]
    assert pasted.unused_columns == ["Phone"]


def test_spellings_of_one_grade_are_one_and_grades_rank_by_their_titles():
    assert read("A Ash, RN\nB Elm, staff nurse\nE Yew, b5\nC Oak, b6\nD Fir, BAND 6").grades == [
        "RN",
        "Band 6",
    ]
    titles = ["HCA", "Senior HCA", "Nursing associate", "RN", "Junior sister", "Ward manager"]
    assert sorted(set(titles), key=level_of) == titles


def test_no_text_is_refused_and_no_line_is_lost():
    signs = ["Ann", "Name", "band 5", "²", "0", "80%", "@", "é", *'\t\t,,;|"(<-:\n\x00\x0b ']
    generator = random.Random(0)
    for _ in range(1500):
        text = "".join(generator.choices(signs, k=12))
        pasted = read(f"{text}\nZed Quill")
        assert "Zed Quill" in [*(person.line for person in pasted.people), *pasted.skipped], text
