"""Importing an understood spreadsheet as a ward's nurses, leave and rosters.

An import is worked out anew from the file and the user's answers for each preview, and once more,
with the ward locked, to be stored.
"""
