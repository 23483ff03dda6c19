"""The linear solve of a Newton step or a small signal. Compiled."""
