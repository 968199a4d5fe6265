from solver.problem import RULES


def walk_rules(walk, ward, admin):
    for kind in RULES:
        walk.page(admin, "new_rule", ward.pk, contract=ward.contracts.first().pk, kind=kind)


def steps(walk, ward, roster, head, nurse, admin):
    walk_rules(walk, ward, admin)
