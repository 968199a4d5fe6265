"""One thread of `auto`, for trying an operator alone."""

from solver.methods.auto.search_thread import SearchThread, SharedWork


def thread_of(context):
    """With its first rows built, and no more."""
    shared, context.stops_when_proved = SharedWork(context), False
    context.finishes(shared.build_rows())
    return SearchThread(shared, 0)
