class Refused(Exception):
    """An action was refused, and nothing was changed. The message tells the person why."""
