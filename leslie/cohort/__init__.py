"""One year class, followed fish by fish and month by month (Lowerre-Barbieri et al. 1998)."""
