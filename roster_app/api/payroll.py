"""The pay periods that wards have signed off, for tokens that may read payroll."""

from typing import Any

from django.db.models import QuerySet
from rest_framework.exceptions import PermissionDenied
from rest_framework.response import Response

from roster_app.api.base import Call, endpoint, page_of
from roster_app.api.queries import PayPeriodsQuery, PayRowsQuery
from roster_app.api.shapes import PayPeriodSerializer, PayRowSerializer
from roster_app.models import Closing
from roster_app.services.pay.closing import rows_of
from roster_app.services.platform.batches import in_batches

_FILTERS = {"from": "last__gte", "to": "last__lte", "period": "pk"}
_FORBIDDEN = {403: "The token was not given the right to read payroll."}


def _closings(call: Call) -> QuerySet[Closing]:
    if not call.token.reads_payroll:
        raise PermissionDenied(_FORBIDDEN[403])
    filters = {lookup: call.query[name] for name, lookup in _FILTERS.items() if name in call.query}
    return Closing.objects.filter(ward__in=call.wards, **filters).defer("days", "rules")


@endpoint("payroll", page_of(PayPeriodSerializer), PayPeriodsQuery, _FORBIDDEN)
def list_pay_periods(call: Call) -> Response:
    """The periods that each ward has signed off, in the order in which it was done."""
    return call.page_by_id(_closings(call).defer("rows"), PayPeriodSerializer)


@endpoint("payroll", page_of(PayRowSerializer), PayRowsQuery, _FORBIDDEN)
def list_pay_rows(call: Call) -> Response:
    """Quantities by person, ward and wage code. They never change; later periods correct them."""
    after = call.query.get("cursor", (0, 0))
    closings = in_batches(_closings(call).filter(pk__gte=after[0]).order_by("pk"), 10)
    rows: Any = (
        row._asdict() | {"closing": closing, "key": key, "corrects": row.corrects or None}
        for closing in closings
        for number, (_closing, row) in enumerate(rows_of([closing]), 1)
        if (key := (closing.pk, number)) > after
    )
    return call.page(rows, lambda row: row["key"], PayRowSerializer)
