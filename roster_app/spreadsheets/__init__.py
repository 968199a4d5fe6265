"""Understanding the spreadsheets that wards keep. It needs neither Django nor a ward.

`files` turns bytes into tables of text, and `detection` finds in them a roster, a staff list or
leave. Whatever is skipped or assumed is written down, and what cannot be known is an `InputError`
that names the cell.
"""
