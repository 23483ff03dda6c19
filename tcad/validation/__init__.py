"""Closed-form `theory`, which needs no solver, and the `cases` that hold the solver to it."""
