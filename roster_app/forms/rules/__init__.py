"""The form for any rule: its fields come from the rule's class, and its words from this package."""

from roster_app.forms.rules.form import RuleForm
from roster_app.forms.rules.headings import under_headings
from roster_app.forms.rules.introductions import summary_of, title_of
from roster_app.forms.rules.policy import PolicyForm

__all__ = ["PolicyForm", "RuleForm", "summary_of", "title_of", "under_headings"]
