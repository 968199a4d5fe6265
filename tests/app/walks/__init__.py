"""Steps that reach the pages which need special data, by the subjects of `roster_app.urls`."""
