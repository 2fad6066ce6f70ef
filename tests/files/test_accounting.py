"""Whatever a load file says about its numbers is understood, warned of, or refused by name."""

import pytest
from file_samples import workbook

from striation.core.warning import detail
from striation.errors import InputError
from striation.files import read_load

SIGNAL = "Time (s),Load (kN)\n0,2\n1,11\n2,3\n3,8\n"
LOADS = [2, 11, 3, 8]
LEVELS = "Phase,max,min,count\nTaxi,120,20,6\nGust,80,40,50\n"


def codes(load):
    return [detail(note).code for note in load.notes]


def levels(rows):
    return list(zip(rows.max.tolist(), rows.min.tolist(), rows.count.tolist(), strict=True))


COUNTED = {
    "100,70,12\n40,60,100": [
        "Range,Mean,Half cycles",
        "Range,Mean,Reversals",
        "Range,Mean,Count (half cycles)",
        "stressrange,meanstress,halfcycles",
        "Range,Mean,Number of half-cycles",
    ],
    "100,70,6\n40,60,50": [
        "Peak-to-peak amplitude (MPa),Mean (MPa),Cycles",
        "Amplitude (MPa p-p),Mean (MPa),Cycles",
        "Amplitude (pk-pk),Mean,Cycles",
        "Amplitude (MPa) (peak to peak),Mean (MPa),Cycles",
        "Amplitude_pp,Mean,n",
        "Double amplitude,Mean,Cycles",
        "Peak-to-valley stress,Mean stress,Cycles per flight",
        "\u0394\u03c3 (MPa),\u03c3m (MPa),n",
    ],
    "50,70,6\n20,60,50": [
        "Alternating stress,Mean stress,Cycles",
        "1/2 range,Mean,Cycles",
        "Total stress amplitude,Mean,Cycles/1000 flights",
        "Amplitude (zero-to-peak),Mean,Cycles per thousand hours",
        "Half range,Mean,Cycles",
        "Peak amplitude,Mean,Cycles",
        "Half peak-to-peak,Mean,Cycles",
        "Sa,Sm,n",
        "Stress (\u00b1 MPa),Mean (MPa),n",
    ],
    "20,120,6\n80,40,50": ["from,to,cycles", "From load (kN),To load (kN),Count"],
    "120,20,6\n80,40,50": ["P_peak,P_valley,n", "max,min,Cycles (N)", "Max load from gauge,Min load from gauge,n"],
    "120,100,6\n80,40,50": ["max,range,count"],
    "120,20,0.006\n80,40,0.05": ["max,min,kcycles", "max,min,Cycles (x1000)", "max,min,Cycles in thousands"],
    "0.12,0.02,6\n0.08,0.04,50": ["max (10^3 N),min (10^3 N),n", "max (x1000 lbf),min (x1000 lbf),n"],
    "100,70,5,2\n40,60,50,0": ["Range,Mean,Full cycles,Half cycles"],
}


@pytest.mark.parametrize(("header", "body"), [(header, body) for body, each in COUNTED.items() for header in each])
def test_qualifiers_and_multipliers_of_counted_rows(saved, header, body):
    rows = read_load(saved(f"{header}\n{body}\n"))
    assert (levels(rows), rows.notes) == ([(120, 20, 6), (80, 40, 50)], ())


def test_ranges_at_a_ratio(saved):
    assert levels(read_load(saved("range,R,cycles\n60,0.5,3\n80,-1,9\n"))) == [(120, 60, 3), (40, -40, 9)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Stress range (MPa),Cycles\n90,200\n60,50\n", "'Stress range \\(MPa\\)' gives the size.*'mean' or 'R'"),
        ("Stress (MPa),Cycles\n90,200\n60,50\n", "need the columns max, min and count"),
        ("Range (MPa),Cycles,Duration (h)\n90,200,1\n60,50,2\n", "'mean' or 'R'"),
        ("Amplitude (MPa),Cycles,Time (h)\n90,200,1\n60,50,2\n", "'mean' or 'R'"),
        ("Stress (MPa),Cycles,Time (h)\n90,200,1\n60,50,2\n70,900,3\n", "holds counts"),
        ("Time (s),Max force (N)\n0,900\n1,850\n", "need the columns max, min"),
        ("max,min,Duration (h)\n90,10,5\n60,10,2\n", "no count column.*Duration"),
        ("max,min,Cycles to failure\n90,10,500\n60,10,9000\n", "no count column"),
        ("max,min,log cycles\n90,10,2\n60,10,1\n", "'log cycles' is not the plain"),
        ("max,min,Count (hours)\n90,10,2\n60,10,1\n", "must be in cycles"),
        ("RMS amplitude,mean,n\n9,10,2\n6,10,1\n", "'RMS amplitude' is not the plain"),
        ("Range min,Range max,cycles\n0,10,200\n10,20,50\n", "need the columns"),
        ("from,to,cycles\n0,10,200\n10,20,50\n", "edges of bins"),
        ("time,Load x 1000 (N)\n0,1\n1,5\n", "multiplier in the heading 'Load x 1000"),
        ("time,Load/1000\n0,1\n1,5\n", "multiplier"),
        ("2 x amplitude,mean,n\n5,1,3\n", "multiplier"),
        ("max,min,Cycles (incl. half cycles)\n5,1,3\n", "whole cycles"),
        ("Range/2,mean,n\n5,1,3\n", "multiplier"),
        ("Total Cycles,max,min\n1,9,1\n2,9,1\n50,9,1\n", "skips cycles"),
        (LEVELS + "Max,120,40,50\n", "line 4: this row has 'Max'"),
        (LEVELS + "Subtotal,120,20,56\nLand,90,0,1\n", "line 4: .*'Subtotal'"),
        ("Level,max,min,count\n1,9,1,5\n2,8,1,7\nYhteens\u00e4,9,1,12\n", "line 4: this row has"),
        (SIGNAL + "Yhteens\u00e4,24\n", "line 6: this row has"),
        (SIGNAL + ",24\n", "line 6: this row has nothing"),
        (SIGNAL + "Mean,6\n4,1\n5,9\n", "line 6: this row has 'Mean'"),
        ("time,channel,load\n0,1,5\n0,2,-9\n1,1,2\n1,2,-7\n", "'channel' deals the rows out to '1', '2'"),
        ("time,Gauge ID,load\n0,A,5\n1,A,2\n0,B,-9\n1,B,-7\n", "'Gauge ID' deals"),
        ("time,where,load\n0,wing,5\n0,tail,-9\n1,wing,2\n1,tail,-7\n", "'where' deals"),
        ("time,where,load\n0,wing,5\n1,wing,2\n0,tail,-9\n1,tail,-7\n", "'where' deals"),
        ("sensor,max,min,count\nA,9,1,5\nB,7,1,3\n", "'sensor' deals"),
    ],
)
def test_refused_by_name(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_load(saved(content))


@pytest.mark.parametrize("footer", ["Sum,24", "TOTAL:,24", "\nMax,11\nMin,2\nStd. dev.,4.2", "Summe,24", "\u03a3,24"])
def test_statistics_below_a_signal_are_left_out(saved, footer):
    signal = read_load(saved(SIGNAL + footer))
    assert (signal.values.tolist(), codes(signal)) == (LOADS, ["summary-rows-left-out"])


@pytest.mark.parametrize("footer", ["Total,120,20,56", "Grand total,,,56", "Total cycles: 56"])
def test_a_total_below_counted_rows_is_left_out(saved, footer):
    rows = read_load(saved(LEVELS + footer))
    assert (levels(rows), codes(rows)) == ([(120, 20, 6), (80, 40, 50)], ["summary-rows-left-out"])


def test_a_total_in_a_workbook_of_timestamps(saved):
    sheet = [["When", "Load"], *([f"10:00:0{n}", load] for n, load in enumerate(LOADS)), [], ["Average", 6]]
    assert read_load(saved(workbook(data=sheet), "a.xlsx")).values.tolist() == LOADS


@pytest.mark.parametrize("gap", ["", "NaN", "#N/A", "null"])
def test_a_load_that_ends_before_the_file_does(saved, gap):
    signal = read_load(saved(f"{SIGNAL}4,{gap}\n5,{gap}\n"))
    assert (signal.values.tolist(), codes(signal)) == (LOADS, ["rows-without-load"])


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        *((f"{SIGNAL}4,{mark}\n", "no-data-mark", "no-data") for mark in (-9999, -999.25, 32767, 9.9e37, 99999)),
        ("2\n11\n3\n8\n24\n", "last-row-is-a-sum", "24"),
        (LEVELS + "Land,90,0,1\nKaikki,120,0,57\n", "last-row-is-a-sum", "57"),
        ("max,min,count\n9,1,5\n7,1,3\n9,1,8\n", "last-row-is-a-sum", "8"),
        ("# amplitudes are peak-to-peak\namplitude,mean,n\n4,9,2\n", "remark-not-applied", "peak-to-peak"),
        ("# counts are half cycles\n" + LEVELS, "remark-not-applied", "half cycles"),
        ("time,cycle,load\n0,1,1\n1,1,9\n2,10,1\n3,10,9\n", "cycles-not-logged", "2 of 10 cycles"),
        ("Zeit;Zyklen;Kraft\n0;1;1\n1;1;9\n2;2;1\n3;5;9\n", "cycles-not-logged", "3 of 5 cycles"),
        (SIGNAL + "\n0,1\n1,7\n", "time-runs-back", "row 5"),
        ("where,load\nwing,5\ntail,-9\nwing,2\ntail,-7\n", "several-sensors", "'wing', 'tail'"),
        ("# values x 1000\n" + SIGNAL, "remark-not-applied", "x 1000"),
        ("# scale factor: 2.5\n" + SIGNAL, "remark-not-applied", "2.5"),
        ("# Units: tonnes\n1\n5\n", "remark-not-applied", "tonnes"),
        ("# Units: lbf\n" + SIGNAL, "units-disagree", "lbf"),
    ],
)
def test_warned_of(saved, content, code, words):
    load = read_load(saved(content))
    assert codes(load) == [code] and words in load.notes[0]


@pytest.mark.parametrize(
    "content",
    [
        "# Panel 100 x 1000 mm, after 10^6 cycles; scale 1.0\n" + SIGNAL,
        "time,load,ADC counts\n0,2,200\n1,11,1100\n2,3,300\n3,8,800\n",
        "Time,Amplitude\n0,2\n1,11\n2,3\n3,8\n",
        "Time,Load cell (100 kN)\n0,2\n1,11\n2,3\n3,8\n",
        "Kind,Load\nvalley,2\npeak,11\nvalley,3\npeak,8\n",
        "Phase,Load\ntaxi,2\ntaxi,11\nclimb,3\nclimb,8\n",
        "time,cycles,sensor,load\n0,1,A,2\n1,1,A,11\n2,2,A,3\n3,2,A,8\n",
        "time,load,Temp (C)\n0,2,20\n1,11,open\n2,3,21\n3,8,\n",
    ],
)
def test_what_only_looks_like_a_trap(saved, content):
    signal = read_load(saved(content))
    assert (signal.values.tolist(), signal.notes) == (LOADS, ())


@pytest.mark.parametrize("column", ["Force max (N)", "Force min", 2])
def test_a_column_of_peaks_is_paired_with_its_valleys(saved, column):
    header = "Total cycles,Force max (N),Force min (N),Stroke max (mm),Stroke min (mm),Temp (C)\n"
    path = saved(header + "7,900,100,2,1,20\n8,850,110,2,1,20.5\n")
    assert levels(read_load(path, column=column)) == [(900, 100, 1), (850, 110, 1)]


def test_peaks_alone_are_not_silently_a_signal(saved):
    (note,) = read_load(saved("time,Peak load\n0,900\n1,850\n"), column=2).notes
    assert detail(note)[:2] == ("not-a-signal", "long")


def test_the_account_names_columns_units_and_rows(saved):
    path = saved("Rig 3\nRemark,Range (ksi),Mean (ksi),Half cycles\ngust,4,5,2\n")
    assert read_load(path).account == (
        f"{path}: 1 rows from line 3; range from column 'Range (ksi)', in ksi; mean from column 'Mean (ksi)'; "
        "half cycles from column 'Half cycles'; not used: column 'Remark'"
    )
