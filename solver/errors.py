"""The one error that callers are expected to show to a person."""


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""
