"""Pages, workbooks, briefings and figures. Nothing here computes a result."""
