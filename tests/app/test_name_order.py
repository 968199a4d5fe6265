"""Names are in one order on every database."""

import random

from django.db import connection

from roster_app.models import Person
from roster_app.name_order import NameKey, name_key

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
