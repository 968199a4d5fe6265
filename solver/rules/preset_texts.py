"""The words that presets bring into a ward. They are stored in English and translated when read."""

from solver.i18n import N_, _

PRESET_TEXTS = frozenset(
    {
        N_("Broken block of nights"),
        N_("Evening to morning"),
        N_("Four long days in a row"),
        N_("Lone working day"),
        N_("Morning to evening"),
        N_("Over 40 hours in a week"),
        N_("Rest after nights"),
        N_("Second day off after nights"),
        N_("Shift after nights"),
        N_("Short or long stretch"),
        N_("Single day off"),
        N_("Six days in a row"),
        N_("Three long days in a row"),
        N_("Weekly rest"),
        N_("an evening is the gentler return"),
        N_("nights come in fours"),
        N_("two days off follow nights"),
    }
)


def translate_if_preset(text: str) -> str:
    """A preset's title or reason in the reader's language; any other text as it was typed."""
    return _(text) if text in PRESET_TEXTS else text
