"""Reading the spreadsheets that wards keep. It needs neither Django nor a ward.

`files` turns bytes into tables of text. A `Layout` says which cells are days, names and shifts:
the user marks any part of it, and `proposing` fills in the rest. `rosters` and `lists` then read
the table by that layout, and check the result. Where a roster allows several layouts, `readings`
tries each and keeps the one whose result is most like a roster. `detection.detect` does all of
this in order.

What is left out, assumed or in doubt is written down, and what cannot be read is an `InputError`.
"""
