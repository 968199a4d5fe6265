"""Patients: what a ward's standard makes of them, their counts, and today's shortfalls."""
