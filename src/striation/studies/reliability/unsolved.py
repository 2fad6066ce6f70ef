"""What can be said of a case file's questions without solving them."""

from striation.core.warning import gravest_first
from striation.studies.design.case_tables import CaseTables
from striation.studies.design.ledger import Ledger, open_ledger
from striation.studies.design.planning import make_plan
from striation.studies.reliability.failure import failure_input_warnings
from striation.studies.reliability.risk_inputs import read_risk
from striation.studies.reliability.updating import read_update


def _study_warnings(file: CaseTables) -> list[str]:
    study = dict(file.optional("study"))
    if not study.keys() & {"sweep", "rows", "random"} and "risk" in file.tables:
        return []  # `risk` needs no scatter
    if study.get("random") and "failure_by" not in study:
        study.setdefault("samples", 1)  # only `striation study` needs this key
    plan = make_plan(file.case, study, file.folder, assessing=True)
    if plan.failure_by is None:
        return list(plan.warnings)
    return [*plan.warnings, *failure_input_warnings(plan, plan.failure_by, plan.failure_unit)]


def read_questions(file: CaseTables) -> Ledger:
    """The accounts of the files, and the warnings, of the `[study]`, `[risk]` and `[update]` tables that it has.

    Raises InputError where `study`, `risk` or `update` would before they solve anything.
    """
    study = file.optional("study")
    found: list[str] = []
    with open_ledger() as tables:
        if "study" in file.tables:
            found += _study_warnings(file)
        if "risk" in file.tables:
            found += read_risk(file.case, study, file.required("risk"), file.folder).warnings
        if "update" in file.tables:
            found += read_update(file.case, study, file.required("update"), file.folder).warnings
    return Ledger(list(dict.fromkeys(tables.accounts)), gravest_first([*tables.warnings, *found]))
