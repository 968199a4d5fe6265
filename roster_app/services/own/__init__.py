"""What a nurse's own pages show. Of rosters it reads only what is published."""
