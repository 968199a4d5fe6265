class Refused(Exception):
    """Nothing was changed. The message tells the person why."""
