"""How many people a ward needs, and what would follow from a change of staff or of work."""

from solver.staffing.answer import PeopleNeeded
from solver.staffing.arithmetic import Establishment, establishment_of, people_for
from solver.staffing.fewest import default_time_limit, fewest_people
from solver.staffing.scenarios import Figures, Rise, Scenario, figures_of, with_scenario

__all__ = [
    "Establishment",
    "Figures",
    "PeopleNeeded",
    "Rise",
    "Scenario",
    "default_time_limit",
    "establishment_of",
    "fewest_people",
    "figures_of",
    "people_for",
    "with_scenario",
]
