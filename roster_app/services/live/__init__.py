"""Running a published roster: absences, swaps, open shifts and loans, and today's staffing."""
