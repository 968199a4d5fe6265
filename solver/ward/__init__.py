"""The parts of a ward that rules speak of: days, shifts, duties, people and demand."""
