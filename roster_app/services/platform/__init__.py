"""Accounts, the log, mail, backups, and the parts that keep workers running."""
