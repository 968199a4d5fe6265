"""The demand of a usual week: a line for each shift, which can be opened into weekdays."""

from roster_app.forms.usual_week.form import UsualWeekForm

__all__ = ["UsualWeekForm"]
