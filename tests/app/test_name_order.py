"""Names are in one order on every database."""

import random

from django.db import connection

from roster_app.models import Person, Terms, Version
from roster_app.name_order import NameKey, name_key
from roster_app.services.publishing import versions
from tests.app.conftest import fresh, publish_rows

IN_ORDER = [
    *("Ann Young", "Anna Bell", "Åsa", "Dahl", "de Vries", "Dean", "Eckert", "Élodie", "Emma"),
    *("Łukasz", "Müller", "Munro", "Oakes", "O'Brien", "Ødegaard", "Straße", "Strauss"),
    *("van Dijk", "Zoë", "Άννα", "βασίλης", "анна", "Борис", "李"),
]


def test_case_accents_and_particles_do_not_move_a_name():
    Person.objects.bulk_create(Person(name=name) for name in sorted(IN_ORDER))
    assert [person.name for person in Person.objects.all()] == IN_ORDER
    assert sorted(set(IN_ORDER), key=name_key) == IN_ORDER


def test_the_database_makes_the_same_key_as_python():
    letters = [chr(code) for code in (*range(32, 0x500), *range(0x1E00, 0x1F00), 0x2019, 0x1F600)]
    random.Random(1).shuffle(letters)
    names = ["".join(letters[start : start + 50]) for start in range(0, len(letters), 50)]
    Person.objects.bulk_create(Person(name=name) for name in names)
    found = list(Person.objects.values_list(NameKey("name"), flat=True))
    assert found == sorted(map(name_key, names))


def test_the_columns_own_collation_does_not_count():
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute('ALTER TABLE roster_app_person ALTER name TYPE text COLLATE "sv-x-icu"')
    Person.objects.bulk_create(Person(name=name) for name in ("Zoë", "Åsa", "_x", "9"))
    assert [person.name for person in Person.objects.all()] == ["9", "_x", "Åsa", "Zoë"]


def test_a_roster_that_was_stored_in_another_order_makes_no_new_version(ward, roster):
    """The release put rows and skills in its database's order, which on SQLite is by code point."""
    for old, new in (("N0", "de Vries"), ("N1", "Élodie"), ("N2", "Zoë")):
        ward.nurses.filter(name=old).update(name=new)
    skills = [ward.skills.create(name=name) for name in ("dialysis", "ICU")]
    for terms in Terms.objects.all():
        terms.skills.set(skills)
    stored = publish_rows(roster, "M", "E", "N").snapshot
    rows = [row | {"skills": sorted(row["skills"])} for row in stored["nurses"]]
    rows.sort(key=lambda row: (row["seniority"] != "senior", row["name"]))
    assert [row["id"] for row in rows] != [row["id"] for row in stored["nurses"]]
    Version.objects.update(snapshot=stored | {"nurses": rows})
    assert versions.publish(roster, None, fresh(roster).revision, reason="A test").number == 1
