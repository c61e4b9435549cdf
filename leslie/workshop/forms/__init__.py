"""The forms that a facilitator fills in, each made from the study as it stands."""
