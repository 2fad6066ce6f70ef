import pytest

from striation.errors import InputError
from striation.files import CountedRows, Signal, read_load

LOADS = [1.5, -2.25, 1234.5, 0.125]
CLEAN = "Time (s),Load (kN)\n0,1.5\n0.5,-2.25\n1,1234.5\n1.5,0.125\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
BODY = CLEAN.partition("\n")[2]

SIGNALS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "cp1252 title": ("Pr\u00fcfstand 3\n" + GERMAN).encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", "  "),
    "quoted decimal commas": 'Time,Load (kN)\n0,"1,5"\n1,"-2,25"\n2,"1.234,5"\n3,"0,125"\n',
    "digit groups": CLEAN.replace("1234.5", '"1,234.5"'),
    "no-break spaces": GERMAN.replace("1234", "1\u00a0234"),
    "spaces": CLEAN.replace(",", " "),
    "sep line": "sep=;\n" + GERMAN,
    "preamble": "Coupon 7, left wing\nWidth,25.4\nOperator,AB\n\n" + CLEAN,
    "padded title": "Coupon 7,\n,\n" + CLEAN,
    "units row": "Time,Load\ns,kN\n" + BODY,
    "bracketed units row": "Time,Load\n(s),[kN]\n" + BODY,
    "unit after a slash": "t / s,F / kN\n" + BODY,
    "unit as a suffix": "time_s,load_kN\n" + BODY,
    "wrapped heading": 'Time,"Load\n(kN)"\n' + BODY,
    "commented header": "# time,load (kN)\n" + BODY,
    "unit in a comment": "# Units: kN\ntime,load\n" + BODY,
    "empty rows": CLEAN.replace("\n", "\n\n,\n"),
    "upper case": CLEAN.upper(),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "full-width brackets": CLEAN.replace("(", "\uff08").replace(")", "\uff09"),
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "comments": CLEAN.replace("-2.25\n", "-2.25 # gust\n# landing, 2\n"),
    "load first": "Load (kN),Time\n1.5,0\n-2.25,1\n1234.5,2\n0.125,3\n",
    "timestamps": "Stamp,Load (kN)\n" + "".join(f"2024-01-01 10:00:0{n},{v}\n" for n, v in enumerate(LOADS)),
    "one column of decimal commas": "Kraft [kN]\n1,5\n-2,25\n1234,5\n0,125\n",
    "one column with a units row": "Load\nkN\n1.5\n-2.25\n1234.5\n0.125\n",
    "instron": '"Total Time (s)","Cycles","Position(8800 (0,1):Position) (mm)","Load(8800 (0,1):Load) (kN)"\n'
    + "".join(f'"{n}","1","0.{n}","{value}"\n' for n, value in enumerate(LOADS)),
}


@pytest.mark.parametrize("content", SIGNALS.values(), ids=SIGNALS)
def test_a_signal_however_it_is_saved(saved, content):
    signal = read_load(saved(content))
    assert isinstance(signal, Signal)
    assert (signal.values.tolist(), signal.unit, signal.notes) == (LOADS, "kN", ())


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n-2.25\n1234.5\n0.125",
        "# block 1\n1.5 -2.25 1234.5  # gust\n\n0.125\n",
        "1.5, -2.25, 1234.5, 0.125\n",
        "Wing spectrum\n+1.5\n-2.25\n1.2345D+03\n.125\n",
        "# decimal: ,\n1,5\n-2,25\n1234,5\n0,125\n",
    ],
)
def test_plain_sequences(saved, content):
    signal = read_load(saved(content, "sequence.txt"))
    assert (signal.values.tolist(), signal.unit, signal.notes) == (LOADS, None, ())


@pytest.mark.parametrize(
    "content",
    [
        "max,min,count\n100,-20,1.5\n80,10,1500\n",
        "COUNT;Min;Max\n1,5;-20;100\n1500;10;80\n",
        "Level Smin Smax Cycles\n1 -20 100 1.5\n2 10 80 1500\n",
        "#,max_stress,min_stress,n,remark\n1,100,-20,1.5,gust\n2,80,10,1500\n",
        "range,mean,count\n120,40,1.5\n70,45,1500\n",
        "amplitude,mean,count\n60,40,1.5\n35,45,1500\n",
        "max,R,count\n100,-0.2,1.5\n80,0.125,1500\n",
    ],
)
def test_counted_rows(saved, content):
    rows = read_load(saved(content))
    assert isinstance(rows, CountedRows)
    assert (rows.max.tolist(), rows.min.tolist(), rows.count.tolist()) == ([100, 80], [-20, 10], [1.5, 1500])


def test_an_index_is_not_a_count(saved):
    assert read_load(saved("Cycle,Min,Max\n0,1,5\n1,2,6\n2,1,7\n")).count.tolist() == [1, 1, 1]


def test_thousands_in_counts_beside_decimal_points(saved):
    assert read_load(saved('max,min,count\n1.5,0.5,5\n1,0.5,"2,000"\n')).count.tolist() == [5, 2000]


REFUSED = [
    ("", "is empty"),
    ("# nothing\n\n", "is empty"),
    ("max,min,count\n", "holds no numbers"),
    ("1\n2\nthree\n4\n", "line 3: 'three' is not a number"),
    ("1\nnan\n4\n", "line 2: 'nan' is not a finite number"),
    ("nan\n1\n4\n", "line 1: 'nan'"),
    ("1\n1e999\n4\n", "line 2: '1e999' is not a finite"),
    ("1\n#N/A\n4\n", "line 2: '#N/A'"),
    ("1\n#DIV/0!\n4\n", "line 2: '#DIV/0!'"),
    ("1\n1_000\n4\n", "line 2: '1_000'"),
    ("O.5\n1\n0\n", "line 1: 'O.5'"),
    ("0.5x\n1\n0\n", "line 1: '0.5x'"),
    ("Load\noops\n1\n0\n", "line 2: 'oops'"),
    ("Load\nabout 5\n1\n0\n", "line 2: 'about 5'"),
    ("time,load\n0,oops\n1,5\n2,1\n", "line 2: 'oops' in column 'load'"),
    ("time,load\n0,1\n\n1,\n2,1\n", "line 4: a number is missing"),
    ("time,load\n0,1\ntime,load\n2,1\n", "line 3: 'load'"),
    ("time,load\n0,1.5\n1,2,5\n2,1\n", "line 3: .*3 cell.*decimal commas"),
    ("time,load,travel\n0,1,2\n1,2\n2,1,3\n", "line 3: .*2 cell"),
    ('time,load,remark\n0,1,"a\n1,2,b\n2,1,c"\n3,5,d\n', "line 2: a quotation mark"),
    ("time;load\n0;1,5\n1;2.5\n", "line 3: '2.5'.*decimal mark"),
    ("1,5\n2,5\n0,25\n", "line 1: the comma in '1,5'"),
    ("Load (kN)\n0,100\n1,50\n2,80\n", "the comma in '0,100'"),
    ("time\tload\n0\t1,250\n1\t500\n", "line 2: '1,250' may hold a decimal mark or a thousands"),
    ("time;load\n0;1.250\n1;500\n", "line 2: '1.250' may hold"),
    ("Load\n500.5\n1,234.5\n20.5\n", "1,234.5"),
    ("500\n1 234\n20\n2 000\n", "thousands separator"),
    ("100 0 5\n80 10 50\n", "three columns and no header"),
    ("0.0 5\n0.1 9\n0.2 4\n", "one may be time"),
    ("0.0,5,1,2\n0.1,9,1,3\n0.2,4,2,1\n", "one may be time"),
    ("Time (s)\n0\n1\n2\n", "is time, not load"),
    ("time,travel (mm)\n0,1\n1,0\n", "no column is named as a load"),
    ("time,left load,right load\n0,1,2\n1,0,3\n", "choose one with `column`: 'left load', 'right load'"),
    ("clock,gauge\n0,1\n1,0\n", "choose one with `column`"),
    ("stress,count\n100,5\n80,50\n", "need the columns max, min and count"),
    ("stress,freq\n100,5\n80,50\n60,500\n", "choose one with `column`"),
    ("max,min,count\n5,1,1\n1,5,1\n", "line 3: min 5 is above max 1"),
    ("max,min,count\n5,1,-1\n", "line 2: the count -1 is negative"),
    ("max (kN),min (N)\n5,1\n", "different units"),
    ("max,min,freq\n5,1,10\n6,1,3\n", "name it 'count'"),
    ("max,min,cycle\n5,1,10\n6,1,3\n", "name it 'count'"),
    ("cycles,max,min\n100,5,1\n200,5,1\n300,5,1\n", "running cycle number"),
    ("time,load (kN)\ns,N\n0,1\n1,2\n", "line 2: the unit 'N' contradicts"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as plain xlsx"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED)
def test_refusals_name_the_file_and_the_cause(saved, content, message):
    with pytest.raises(InputError, match=rf"data\.csv.*{message}"):
        read_load(saved(content))


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("oops\n1\n0\n", "line 1: 'oops' was read as a heading"),
        ("about 5\n1\n0\n", "line 1: 'about 5' was read as a heading"),
        ("0 9 1 8\n2 7 0 9\n1 6 3 8\n", "4 numbers a line were read as one sequence"),
        ("0\n1\n2\n3\n", "only rise"),
        ("max,min,cycles\n9,0,1\n8,0,10\n7,0,100\n", "read as counts"),
    ],
)
def test_a_likely_reading_comes_with_a_note(saved, content, note):
    (given,) = read_load(saved(content)).notes
    assert note in given


@pytest.mark.parametrize("column", [3, "3", "right", "RIGHT (N)"])
def test_choosing_a_column(saved, column):
    signal = read_load(saved("time,left (kN),right (N)\n0,1,7\n1,0,3\n"), column=column)
    assert (signal.values.tolist(), signal.unit) == ([7, 3], "N")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"column": "lod"}, "did you mean 'Load"),
        ({"column": 0}, "from 1 to 2"),
        ({"column": 1}, "is time, not load"),
        ({"sheet": "A"}, "has no sheets"),
        ({"format": "sequence"}, "is time"),
        ({"format": "rpc"}, "did you mean 'rpc3'"),
    ],
)
def test_wrong_keys(saved, keys, message):
    with pytest.raises(InputError, match=message):
        read_load(saved(CLEAN), **keys)


def test_keys_settle_bare_columns(saved):
    path = saved("0 5\n1 9\n2 4\n3 8\n")
    assert read_load(path, column=2).values.tolist() == [5, 9, 4, 8]
    assert read_load(path, format="sequence").values.tolist() == [0, 5, 1, 9, 2, 4, 3, 8]
    with pytest.raises(InputError, match="only rises, as time does"):
        read_load(path, column=1)


def test_an_unknown_unit_is_passed_on_and_not_dropped(saved):
    assert read_load(saved("time,load (tonnes)\n0,1\n1,0\n")).unit == "tonnes"
