"""A sheet's totals and results are no demand points, and its points are not taken for them."""

import random

import openpyxl
import pytest

from tests.readers.support import exact, outcome, refusal

POINTS = exact((10, 10), (20, 40), (90, 20))
LETTERS = "Store,X,Y,Demand\nA,10,10,5\nB,20,40,4\nC,90,20,3\n"
TOWNS = "Ville,X,Y,Demand\nLyon,10,10,5\nNice,20,40,4\nLe Mans,90,20,3\n"
ROWS = [
    "Schwerpunkt,33.33,22.5,12",
    "重心,33.3,22.5,1",
    "Moyenne,40,23.33,4",
    "Среднее,40,23.333333333333332,",
    "Mitte,3.333E+01,2.25E+01,12",
    "Razem,120,70,12",
    "Σ wx,400,270,12",
    "Yhteensä,,,12",
    "Toplam,-,-,12",
    ",33.33,22.5,12",
]


@pytest.mark.parametrize("row", ROWS)
def test_a_row_named_unlike_the_points_is_left_out(row):
    problem, notices = outcome(LETTERS + row)
    assert (problem.points, "line 5" in notices, "left out" in notices) == (POINTS, True, True)


@pytest.mark.parametrize("row", [row for row in ROWS if not row.startswith("Mitte")])
def test_among_free_names_a_word_or_the_weight_marks_it(row):
    assert outcome(TOWNS + row)[0].points == POINTS


@pytest.mark.parametrize(
    "text",
    [
        TOWNS + "Mitte,33.33,22.5,12",
        LETTERS + "Mitte,40,23.33,4.00",
        "n,x,y\nA,10,10\nB,20,40\nC,90,20\nMitte,40,23.33",
    ],
)
def test_two_readings_that_are_alike_raise_a_question(text):
    assert "line 5 ('Mitte') may hold the sum or the mean" in refusal(text)
    assert outcome(text, summaries="drop")[0].points == POINTS
    assert outcome(text, summaries="keep")[0].n == 4


@pytest.mark.parametrize("weight", [30, 2, 1, "0.5"])
@pytest.mark.parametrize("place", ["50,40", "200,160", "50.25,50.5"])
@pytest.mark.parametrize("names", [["P1", "P2", "P3", "P4"], ["Ulm", "Kiel", "Jena", "Hof"]])
def test_a_row_with_a_weight_of_its_own_is_a_point_wherever_it_stands(names, place, weight):
    rows = list(map("{},{}".format, names, ["12,7,2", "95,20,1", "71,88,3", "22,45,2"]))
    for at in range(5):
        lines = ["name,x,y,weight", *rows[:at], f"Depot,{place},{weight}", *rows[at:]]
        assert outcome("\n".join(lines))[0].labels == (*names[:at], "Depot", *names[at:])


@pytest.mark.parametrize("name", ["Subtotal", "Average", "TOTAL"])
def test_a_word_alone_gets_a_notice(name):
    problem, notices = outcome(f"name,x,y\nA,1,2\n{name},7,3\nB,5,5\n")
    assert (problem.n, f"line 3 ('{name}') is read as a point" in notices) == (3, True)


def test_the_sum_of_two_rows_under_free_names_gets_a_notice():
    problem, notices = outcome(
        "city,x,y\nLyon,780.11,717.79\nYork,636.78,532.57\nAll,1416.89,1250.36"
    )
    assert (problem.n, "line 4 ('All') is read as a point" in notices) == (3, True)


def test_the_whole_demand_as_a_weight_gets_a_notice():
    problem, notices = outcome(LETTERS + "Solver,20,20,12")
    assert (problem.n, "line 5 ('Solver') is read as a point" in notices) == (4, True)


def test_the_users_word_makes_it_a_point():

    assert outcome(LETTERS + ROWS[0], summaries="keep")[0].n == 4


@pytest.mark.parametrize(
    "text",
    [
        LETTERS + "Suma,120,70,12\nMediana,20,20,4",
        LETTERS.replace("\n", "\nInsgesamt,120,70,12\n", 1),
        "Nr,x,y\n1,10,10\n2,20,40\n3,90,20\nMitte,40,23",
        "Zone,n,x,y\nN,Ash,10,10\nN,Elm,20,40\nN,小計,30,50\nS,Oak,90,20\n,総計,120,70",
        "x,y\n10,10\n20,40\n90,20\n\n40,23",
        "n,x,y,Menge,Satz\nA,10,10,5,2\nB,20,40,4,1\nC,90,20,3,2\nCOG,36,19,,",
    ],
)
def test_other_signs_of_a_summary(text):
    assert outcome(text, summaries="drop")[0].points == POINTS
    try:
        assert outcome(text)[0].points == POINTS
    except ValueError:
        assert "--summaries drop or --summaries keep" in refusal(text)


@pytest.mark.parametrize("names", ["ABCDE", ["Ulm", "Kiel", "Bad Ems", "Jena", "Hof"]])
def test_subtotals_of_subtotals_and_of_one_point(names):
    text = (
        "n,x,y,w\n{},7,3,2\nOst,7,3,2\n{},10,11,5\n{},23,40,4\nNord,33,51,9\nOben,40,54,11\n"
        "{},91,20,3\n{},70,62,3\nSüd,161,82,6\nAlle,201,136,17\nMittel,40.2,27.2,3.4\n"
    ).format(*names)
    assert outcome(text, summaries="drop")[0].labels == tuple(names)


@pytest.mark.parametrize(
    "text",
    [
        LETTERS + "D,33.33,22.5,12",
        "n,x,y\nP1,0,0\nP2,4,2\nP3,2,1\nP4,6,3\n",
        "n,x,y\nMill,0,0\nYard,10,10\nQuay,5,5\n",
        "n,x,y\nAsh,0,0\nElm,8,0\nOak,0,8\nYew,8,8\nFir,4,4\n",
        "n,x,y,w\nAsh,3,4,1\nElm,3,4,1\nOak,5,6,2\nYew,5,6,2\n",
        "n,x,y,w\nDepot,0,0,4\nA,1,0,1\nB,-1,0,1\nC,0,1,1\nD,0,-2,1\n",
        "x,y,w\n0,0,1\n8,0,1\n0,8,1\n8,8,3\n",
        "x,y,w\n0,0,1\n8,0,1\n0,8,1\n8,8,1\n4,4,4\n",
        "n,x,y,w\nA,1,1,1\nB,2,3,1\nDepot,2,2,2\n",
        "n,x,y,w\nShell,1,2,1\nTotal,5,9,1\nEsso,4,4,1\n",
        "n,x,y,w\nMill,1,2,1\nYard,5,9,1\nTotal Wine,4,4,2\n",
    ],
)
def test_points_that_only_happen_to_be_sums_or_means(text):
    assert outcome(text)[0].n == text.strip().count("\n")


def test_a_total_of_unsigned_degrees():
    text = "name,lat,NS,lon,EW\nA,1.5,S,2,W\nB,4,N,5,E\nTotal,5.5,,7,\n"
    assert outcome(text)[0].points == exact((-2, "-1.5"), (5, 4))


def test_subtotals_without_names_count_if_the_total_bears_them_out():
    text = "x,y,w\n10,10,5\n20,40,4\n30,50,9\n90,20,3\n120,70,12\n"
    problem, notices = outcome(text)
    assert (problem.points, "left out lines 4, 6" in notices) == (POINTS, True)
    problem, notices = outcome(text.replace("120,70", "121,70"))
    assert (problem.n, "line 4 is read as a point" in notices) == (5, True)


def test_chance_makes_no_summaries():
    generator = random.Random(1)
    for size in [*range(2, 40), 3000] * 3:
        top = generator.choice([9, 30, 1000])
        names = ["".join(generator.choices("abcdefg", k=6)) for _ in range(size)]
        rows = [[name, *(str(generator.randint(1, top)) for _ in "xyw")] for name in names]
        assert outcome("n,x,y,w\n" + "\n".join(map(",".join, rows)))[0].n == size


def test_the_mean_under_a_long_table():
    rows = [(f"Shop {at}", at * at % 997, at * 7 % 991, 1 + at % 9) for at in range(5000)]
    x, y = (
        sum(row[axis] * row[3] for row in rows) / sum(row[3] for row in rows) for axis in (1, 2)
    )
    text = "n,x,y,w\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)
    assert outcome(text + f"Centro,{x:.2f},{y:.2f},\n")[0].n == 5000
    assert outcome(text + f"Centro,{x:.2f},{y:.2f},1\n")[0].n == 5001


@pytest.mark.parametrize("word", ["Region total", "TOTALS", "Zwischensumme", "Итого"])
@pytest.mark.parametrize("name", ["Shop {}".format, lambda at: "Ash" + "h" * (at % 7)])
def test_subtotals_far_down_a_long_table(name, word):
    rows = [(name(at), at * at % 997, at * 7 % 991, 1 + at % 9) for at in range(3000)]
    lines = ["n,x,y,w"]
    for group in (rows[:1500], rows[1500:]):
        total = (word, *(sum(row[at] for row in group) for at in (1, 2, 3)))
        lines += ["{},{},{},{}".format(*row) for row in (*group, total)]
    assert outcome("\n".join(lines))[0].weights == tuple(row[3] for row in rows)


@pytest.mark.parametrize("name", ["All", "Total"])
def test_the_total_under_very_many_free_names(name):
    rows = "Köln,1,2,3\nSummerville,5,1,1\n" * 50_001
    total = f"{name},{6 * 50_001},{3 * 50_001},{4 * 50_001}\n"
    assert outcome("n,x,y,w\n" + rows + total)[0] == outcome("n,x,y,w\n" + rows)[0]


def workbook(folder, rows, hidden=()):
    book = openpyxl.Workbook()
    for row in [["Ort", "X", "Y", "Demand"], *rows]:
        book.active.append(row)
    for line in hidden:
        book.active.row_dimensions[line].hidden = True
    book.save(folder / "a.xlsx")
    return (folder / "a.xlsx").read_bytes()


SHOPS = [["Ulm", 10, 10, 1], ["Kiel", 20, 40, 1], ["Hof", 90, 20, 1]]


def test_a_formula_over_the_rows_above_is_no_point(folder):
    data = workbook(folder, [*SHOPS, ["Ziel", "=MEDIAN(B2:B4)", "=MEDIAN(C$2:C$4)", 1]])
    problem, notices = outcome(data)
    assert (problem.points, "line 5 ('Ziel')" in notices) == (POINTS, True)


def test_hidden_rows_are_named_and_can_be_left_out(folder):
    data = workbook(folder, [["Alt", 7, 7, 9], *SHOPS, ["Zu", 1, 8, 2]], hidden=[2, 6, 9])
    problem, notices = outcome(data)
    assert (problem.n, "rows 2, 6 are hidden" in notices) == (5, True)
    assert outcome(data, hidden="keep") == (problem, "")
    assert outcome(data, hidden="drop")[0].points == POINTS
