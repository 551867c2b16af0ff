"""Single, batch and certified minimisation."""
