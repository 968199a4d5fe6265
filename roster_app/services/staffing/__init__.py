"""People: their leave, their requests and their absences."""
