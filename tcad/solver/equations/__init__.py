"""The one assembly: every term of the equations, and its derivatives. Compiled."""
