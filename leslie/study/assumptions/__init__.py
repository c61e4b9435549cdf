"""The inputs of a study, in words for a committee."""
