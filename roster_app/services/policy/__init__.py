"""Who may see or change what. Pages, commands and imports all ask here."""
