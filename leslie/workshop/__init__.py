"""The live workshop: a study changed through forms, on a page served to this computer alone."""
