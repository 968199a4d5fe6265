"""The menu, the chosen ward, the search box, and each page's part of the manual."""
