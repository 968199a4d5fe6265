"""The form for any rule: its fields come from the rule's class, and its words from this package."""

from roster_app.forms.rules.form import RuleForm
from roster_app.forms.rules.introductions import introduction_of, summary_of, title_of

__all__ = ["RuleForm", "introduction_of", "summary_of", "title_of"]
