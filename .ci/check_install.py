"""Uses an installed striation, or one of its extras: `python check_install.py base|tables|fe|dask`."""

import sys
from pathlib import Path

import striation as st
from striation import fe

CASE = st.Case(
    geometry=st.EdgeCrack(width="50 mm"),
    crack=st.Crack(a="2 mm"),
    law=st.Paris(C=1e-10, m=3),
    load=st.ConstantAmplitude(max=100, ratio=0),
    stop=st.Stop(a="10 mm"),
)


def sweep(**options: object) -> st.StudyResult:
    return st.sweep(CASE, {"law.C": [1e-10, 2e-10]}, **options)


def base() -> None:
    sweep(out="lives").report("study.html")
    assert "Crack growth study" in Path("study.html").read_text(encoding="utf-8")
    for extra, use in (("tables", sweep().to_pandas), ("fe", lambda: fe.sif(CASE))):
        try:
            use()
        except st.InputError as error:
            assert f'pip install ".[{extra}]"' in str(error)
        else:
            raise AssertionError(f"the {extra} extra is already there")


def tables() -> None:
    sweep().save_table("lives.parquet")
    assert len(sweep().to_pandas()) == 2


def finite_elements() -> None:
    assert abs(fe.sif(CASE, resolution="coarse").a / st.sif(CASE).a - 1) < 0.02


def dask() -> None:
    from distributed import Client

    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        assert (sweep(client=client).cycles == sweep().cycles).all()


if __name__ == "__main__":
    {"base": base, "tables": tables, "fe": finite_elements, "dask": dask}[sys.argv[1]]()
    print(f"{sys.argv[1]}: works")
