"""From the bytes of a file to tables of text. The way in is `workbooks.read_tables`."""
