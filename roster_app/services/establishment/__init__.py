"""How many people a ward needs: by arithmetic, by the optimiser, and after a change."""
