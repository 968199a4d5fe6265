from tests.app.addresses.verdicts import BOTH, POST, TOKEN_ONLY, WARD_ADMIN, WARD_HEAD, WARD_LEAD
from tests.app.patient_scenes import give_standard


def lines(ward, roster, post, admin):
    give_standard(ward)
    return [
        *((name, [ward.pk], BOTH, WARD_HEAD) for name in ("patients", "staffing")),
        ("standard", [ward.pk], BOTH, WARD_ADMIN),
        ("patients_today", [ward.pk], POST, WARD_LEAD),
        ("api-patient-counts", [], POST, TOKEN_ONLY),
    ]
