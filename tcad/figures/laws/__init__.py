"""The closed-form laws that curves are fitted to, with what is left in doubt by each fit."""
