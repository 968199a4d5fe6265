"""The methods. Each module has `run(attempt)`, and may have a `Parameters` class for it."""

METHODS = {
    "auto": "Automatic: the best roster, with proof where it can",
    "annealing": "Simulated annealing",
    "patterns": "Shift patterns and annealing (Abobaker, Ayob and Hadwan 2011)",
    "sequences": "Shift sequences (Brucker et al. 2010)",
    "grouped-sequences": "Sequences of shift groups (Liogys)",
    "harmony": "Harmony search hyper-heuristic (Anwar, Awadallah, Khader and Al-Betar)",
    "mip": "Integer programme (Rivera and Mesa 2015)",
    "mip-local-search": "Integer programming as local search",
}
