def steps(walk, ward, roster, head, nurse, admin):
    first, second = ward.nurses.all()[:2]
    walk.page(head, "swap", roster.pk, one=first.pk, other=second.pk, days=1)
