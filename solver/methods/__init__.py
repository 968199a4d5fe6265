"""The methods. Each module has `run(context)`, and may have a `Parameters` class for it."""

from solver.i18n import N_, _

METHODS = {
    "auto": N_("Automatic: the best roster, with proof where it can"),
    "annealing": N_("Simulated annealing"),
    "patterns": N_("Shift patterns and annealing (Abobaker, Ayob and Hadwan 2011)"),
    "sequences": N_("Shift sequences (Brucker et al. 2010)"),
    "grouped-sequences": N_("Sequences of shift groups (Liogys)"),
    "harmony": N_("Harmony search hyper-heuristic (Anwar, Awadallah, Khader and Al-Betar)"),
    "mip": N_("Integer programme (Rivera and Mesa 2015)"),
    "mip-local-search": N_("Integer programming as local search"),
}


def method_titles() -> dict[str, str]:
    """Each method's title in the active language, by its name."""
    return {name: _(title) for name, title in METHODS.items()}
