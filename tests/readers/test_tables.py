"""Tables as people save and type them give the clean file's problem, or a message."""

import gzip
import re
import zipfile

import attrs
import openpyxl
import pytest

from aloc_trace import InputError, Notice, Problem, load
from tests.readers.support import read

CLEAN = "x,y,weight\n63.5,97,1\n102,-7.25,2.5\n1970,57,1200\n"
PROBLEM = Problem.from_points([(63.5, 97), (102, -7.25), (1970, 57)], [1, 2.5, 1200])
BODY = CLEAN.split("\n", 1)[1]


SAME = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "spaces": CLEAN.replace(",", "   "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands points": "x;y;w\n63,5;97;1\n102;-7,25;2,5\n1.970;57;1.200\n",
    "thousands commas": 'x,y,w\n63.5,97,1\n102,-7.25,2.5\n"1,970",57,"1,200"\n',
    "thousands spaces": "x;y;w\n63,5;97;1\n102;−7,25;2,5\n1\u00a0970;57;1 200\n",
    "quoted": '"x","y","weight"\n"63.5","97","1"\n"102","-7.25","2.5"\n"1970","57","1200"\n',
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "a title": "Depots, 2024\n\n" + CLEAN,
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "comments": "# made by hand\n" + CLEAN + "# the end\n",
    "no header": BODY,
    "case and units": "Easting (m),NORTHING [m],Pop\n" + BODY,
    "column order": "Count,Y,X\n1,97,63.5\n2.5,-7.25,102\n1200,57,1970\n",
    "an index": ",x,y,demand\n0,63.5,97,1\n1,102,-7.25,2.5\n2,1970,57,1200\n",
    "a tab after each row": "id\tx\ty\tw\n1\t63.5\t97\t1\t\n2\t102\t-7.25\t2.5\t\n"
    "3\t1970\t57\t1200\t\n",
    "a title over an index": "Weight, t\n,x,y,pop\n1,63.5,97,1\n2,102,-7.25,2.5\n3,1970,57,1200\n",
    "a heading over two rows": "Place,,Demand\nx,y\n" + BODY,
    "Markdown": "| x | y | w |\n|--|--|--|\n"
    + "".join(f"|{r}|\n" for r in BODY.split()).replace(",", "|"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_a_form_of_the_clean_file(form):
    assert read(SAME[form]) == PROBLEM


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Borås Céret Düren"),
        ("cp932", "金沢市 東京都 大阪府"),
        ("cp1251", "Москва Казань Самара"),
    ],
)
def test_names_in_a_code_page(encoding, names):
    text = "".join(map("{},{}\n".format, ["name", *names.split()], CLEAN.split()))
    with pytest.warns(Notice, match="not UTF-8"):
        assert attrs.evolve(read(text.encode(encoding)), labels=None) == PROBLEM
    assert read(text.encode(encoding), encoding=encoding).labels == tuple(names.split())


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("lon,lat,pop\n" + BODY, "the plane is not the globe"),
        ("Depot,,\n" + BODY, "the table begins on line 2; what is above is not read"),
        (CLEAN + "\nSource: census, 2020\n", "ends before the note on line 6"),
        ("A;10;20\n" + CLEAN, "the table begins on line 2; what is above is not read"),
        (CLEAN + "\nSource: census 2020,,\n", "ends before the note on line 6"),
        ("x,y,w\n" + BODY + "5,5,0\n", "left out 1 point of zero weight"),
        (
            "x,y,w,\n" + BODY + "2135.5,146.75,1203.5,Total\n",
            "left out line 5 .'Total'. as totals",
        ),
    ],
)
def test_notices(text, notice):
    with pytest.warns(Notice, match=notice):
        problem = read(text)
    assert (problem.points, problem.weights) == (PROBLEM.points, PROBLEM.weights)


@pytest.mark.parametrize(
    ("text", "notice", "n"),
    [
        ('x,y,town\n0,0,Leeds\n5,5,"\n9,1,"\n', "line 3 makes '9,1,' part of a cell", 2),
        ("X,10,30,50\nY,20,40,10\nW,1,1,5\n", "if they are the axes, transpose", 3),
        ("0,1\n10.5,20.5\n30.5,40.5\n", "line 1 is read as a point; if it numbers the col", 3),
        ("x,10,30,50\ny,20,40,10\nw,1,1,5\n", "if they are the axes, transpose", 3),
        ('"x" "y"\n"1" 63.5 97\n"2" 102 -7.25\n', "line 1 is one name short", 2),
        ("name,x,y\nA,0,0\n#,5,5,\nC,9,1\n", "line 3 begins with #, but is read", 3),
        ("101 1 2\n102 3 4\n104 5 1\n107 7 8\n", "if it numbers the rows, give --x 2 --y 3", 4),
        ("x,y,Volume\n0,0,10 t\n5,5,1 t\n", "if 'Volume' holds the weights, write them", 2),
        ("x,y,w,h,demand\n0,0,1,1,10\n5,5,9,1,1\n", "'w' is taken as the weight; if 'demand'", 2),
        (
            "name,x,y\nA,0,0\nB,5,5\nC,9,1\n\nOur site,2.5,1.5\n",
            "line 6 .* stands apart",
            4,
        ),
    ],
)
def test_a_table_that_looks_like_another_kind_gets_a_notice(text, notice, n):
    with pytest.warns(Notice, match=notice):
        assert read(text).n == n


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "n"),
    [
        ('x,y,address\n0,0,"1, High St,\nLeeds, 2"\n5,5,York\n', 2),
        ("name,x,y\nX,1,2\nY,3,5\n", 2),
        ("W,1,2\nV,2,2\nX,7,2\nY,3,5\nZ,0,0\nU,4,4\n", 6),
        ("0,1\n1,5\n2,3\n", 3),
        ("name,x,y\nA,0,0\nB,5,5\n\nC,9,1\nDepot,7,30\n", 4),
        (",0,1\n,2,3\n,7,8\n", 3),
        ("X,1,2\nY,3,5\nZ,0,0\n", 3),
        ("x,y,street\n0,0,5 Elm\n5,5,12 Oak\n", 2),
        ("name,x,y\nLeeds,0,0\nYork,5,5\nHull,9,1\n# south\nBath,20,15\n", 4),
        ("name x y w\nA 0 0 1\n# B 5 5 100\nC 9 1 2\n", 2),
    ],
)
def test_a_plain_table_gets_none(text, n):
    assert read(text).n == n


def test_the_numbers_that_pandas_puts_above_columns_are_neither_a_point_nor_names():
    with pytest.warns(Notice, match="line 1 only numbers the columns"):
        problem = read(",0,1,2\n0,10.5,20,1\n1,30,40,7\n", x="2", y="3", weight="4")
    assert (problem.points, problem.weights) == (((10.5, 20), (30, 40)), (1, 7))


@pytest.mark.filterwarnings("ignore:.*stands apart")
@pytest.mark.parametrize("names", [["Leeds", "York", "Hull", "Bath"], ["A", "B", "C", "Depot"]])
def test_a_gap_alone_makes_no_summary(names):
    text = "name,x,y\n{},0,0\n{},5,5\n{},9,1\n\n{},20,15\n".format(*names)
    assert read(text, summaries="drop").n == 4


def test_the_first_name_may_begin_with_a_hash():
    with pytest.warns(Notice, match="line 1 begins with #, but is read as a point"):
        assert read("#1 Depot,100,100,50\nMill,0,0,1\nYard,4,2,1\n").n == 3


def test_a_number_in_a_string_may_be_grouped():
    with pytest.warns(Notice, match="'1.200' is read as a decimal; if not"):
        read('[{"x": 0, "y": 0.5, "pop": "1.200"}, {"x": 4, "y": 1, "pop": "800"}]')


def test_an_unused_column_that_may_be_the_weight():
    text = "a,b,tonnes\n" + BODY
    with pytest.warns(Notice, match="if 'tonnes' holds the weights, give --weight"):
        assert read(text, x="a", y="b").weights == (1, 1, 1)
    assert read(text, x="A", y="2", weight="tonnes") == PROBLEM
    assert read(CLEAN, weight="none").weights == (1, 1, 1)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x,y,w\n1,2,3\n\n4,5,-6\n", {}, "line 4: weight -6 is negative"),
        ("x,y,w\n1,2,0\n4,5,-6\n", {}, "line 3: weight -6 is negative"),
        ("x,y\n1,2\n3,NaN\n", {}, "line 3: y 'NaN' is not a finite number"),
        ("x,y,w\n1,2,3\n4,5\n", {}, "line 3: weight is missing"),
        ("x,y\n1,2\n#DIV/0!,5\n", {}, "line 3: x '#DIV/0!' is not a number"),
        ("x,y\n1,2\n3,4,5\n", {}, "line 3: the row has 3 cells"),
        ('x,y\n1,"2\n3,4\n', {}, "line 2: a quotation mark"),
        ("x;y\n1,234;5\n", {}, "line 2: '1,234' could be 1234 or 1.234; give --decimal"),
        ("x;y\n1,5;2\n3.25;4\n", {}, "line 3: '3.25' does not have the decimal ','"),
        ("1 5 6\n2 7 8\n3 9 1\n", {}, "could be x or a row number"),
        ("id x y\n1 5 2 10\n2 7 3 20\n", {}, "line 2: the row has 4 cells"),
        ("x,y,w,weight\n1,2,3,4\n", {}, "choose with --weight"),
        ("a,b,c\n5,2,3\n", {}, "give --x and --y"),
        (CLEAN, {"weight": "wieght"}, "did you mean 'weight'"),
        (CLEAN, {"x": "y", "y": "y"}, "one column is chosen for two"),
        (CLEAN, {"encoding": "klingon"}, "no text encoding called"),
        ("10;20;99\n4,1,1\n2,7,1\n", {}, "line 1: the numbers here are not separated"),
        ("10.5 20.5\nA,4,1\nB,2,7\n", {}, "line 1: the numbers here are not separated"),
        ("Ash,100 km,200 km\nElm,1,2\nOak,3,4\n", {}, "line 1: x '100 km' is not a number"),
        ("2\n4,1\n2,7\n", {}, "line 1: one number stands alone"),
        ("name,x,y\nA,1,2\nNew Depot,,\n", {}, "line 3: x is missing"),
        (CLEAN, {"delimiter": ";"}, "no line is split by --delimiter"),
        ("x,y\n", {}, "no points"),
        ("", {}, "empty"),
        (b"\xd0\xcf\x11\xe0 old", {}, "save it as .xlsx"),
    ],
)
def test_refusals_name_the_cause_and_the_place(text, options, message):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    assert message in str(caught.value)


def test_the_option_settles_the_doubt():
    assert read("x;y\n1,234;5\n", decimal=".").points == ((1234, 5),)
    assert read("x;y\n1,234;5\n", decimal=",").x.texts() == ["1.234"]


def test_a_compressed_table(folder):
    (folder / "a.csv.gz").write_bytes(gzip.compress(CLEAN.encode()))
    assert load("a.csv.gz") == PROBLEM
    (folder / "a.csv.gz").write_bytes(gzip.compress(CLEAN.encode())[:-12])
    with pytest.raises(InputError, match=r"a\.csv\.gz: the compressed data breaks off"):
        load("a.csv.gz")


def test_a_workbook(folder):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Sites")
    for row in [["Sites"], [], [None, "X", "Y", "Demand"], [None, 63.5, 97, 1]]:
        sheet.append(row)
    for row in [[None, "102", -7.25, 2.5], [None, 1970, 57, 1200]]:
        sheet.append(row)
    book.save("a.xlsx")
    assert load("a.xlsx") == PROBLEM
    book.create_sheet("Old").append([1, 2])
    book.save("a.xlsx")
    with pytest.raises(InputError, match="choose one with --sheet"):
        load("a.xlsx")
    assert load("a.xlsx", sheet="Sites") == PROBLEM


def test_a_formula_gives_its_stored_value_or_is_named(folder):
    book = openpyxl.Workbook()
    for row in [["x", "y", "w"], [0, 0, 1], [4, 1, "=2*3"]]:
        book.active.append(row)
    book.save("a.xlsx")
    with pytest.warns(Notice, match="cell C3: the formula"), pytest.raises(InputError, match="=2"):
        load("a.xlsx")
    with zipfile.ZipFile("a.xlsx") as old, zipfile.ZipFile("b.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v.*?</c>", b"</f><v>6</v></c>", old.read(name)))
    assert load("b.xlsx").weights == (1, 6)
