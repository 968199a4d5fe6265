"""Kinds of leave that are the hospital's. Each ward has a row for one, and they change together."""

from typing import Any

from roster_app.i18n import _
from roster_app.models import LeaveKind, Ward
from roster_app.services.errors import Refused
from roster_app.services.platform.writing import lock
from solver.i18n import N_

_USUAL: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("AL", N_("Annual leave"), {}),
    ("SL", N_("Sick leave"), {"treatment": LeaveKind.Treatment.SICKNESS}),
    ("UP", N_("Unpaid leave"), {"treatment": LeaveKind.Treatment.UNPAID}),
    ("UN", N_("Unavailable"), {"treatment": LeaveKind.Treatment.UNAVAILABLE}),
    ("ML", N_("Maternity leave"), {}),
    ("ST", N_("Study leave"), {"is_study": True}),
)


def add_first_kinds(ward: Ward) -> dict[str, LeaveKind]:
    """Give a new ward the usual kinds and the hospital's, and return the usual ones by code."""
    usual = {
        code: LeaveKind(ward=ward, code=code, name=_(name), **more) for code, name, more in _USUAL
    }
    kinds = dict(usual)
    for shared in LeaveKind.objects.filter(is_shared=True):
        code = shared.code.upper()
        # A file's absences go to the usual kinds, which must keep counting as they do.
        if code not in usual or usual[code].treatment == shared.treatment:
            kinds[code] = LeaveKind(ward=ward, **_settings(shared))
    LeaveKind.objects.bulk_create(kinds.values())
    return {code: kinds[code] for code in usual}


def save_kind(kind: LeaveKind) -> None:
    """Save a kind and, if it is the hospital's, its like on every ward.

    A ward that has since made it its own, or deleted it, is left alone.
    """
    stored = LeaveKind.objects.filter(pk=kind.pk or 0).first()
    was_shared = bool(stored and stored.is_shared)
    kind.save()
    if not kind.is_shared:
        return
    lock(*(wards := list(Ward.objects.exclude(pk=kind.ward_id or 0))))
    for ward in wards:
        same = ward.leave_kinds.filter(code__iexact=kind.code).first()
        twin = same
        if stored and was_shared:
            twin = ward.leave_kinds.filter(is_shared=True, code__iexact=stored.code).first()
            if twin is None:
                continue
        if same and (same != twin or (not was_shared and same.treatment != kind.treatment)):
            raise Refused(
                _(
                    "On %(ward)s, the code %(code)s stands for “%(kind)s”, which is another kind "
                    "of leave. Change one of the two codes first.",
                    ward=ward,
                    code=kind.code,
                    kind=same,
                )
            )
        LeaveKind(pk=twin.pk if twin else None, ward=ward, **_settings(kind)).save()


def _settings(kind: LeaveKind) -> dict[str, Any]:
    names = (field.name for field in LeaveKind._meta.fields if field.name not in ("id", "ward"))
    return {name: getattr(kind, name) for name in names}
