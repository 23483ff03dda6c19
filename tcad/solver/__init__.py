"""Assembly, the ladder, the contact equations, Newton's method and continuation.

Read `rows.py` first, then `equations/`, `linear/` and `paths/`, which are compiled; the files here drive them from
Python. docs/numerics.md has the method and a glossary, and docs/architecture.md walks one bias point through the files.
"""
