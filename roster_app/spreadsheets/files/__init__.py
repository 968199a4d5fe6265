"""Reads the bytes of a file as tables of text. The way in is `workbooks.read_tables`."""
