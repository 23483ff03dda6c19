"""Self-heating: one temperature for the whole device, as one more unknown of Newton's method.

The table is filled at a few temperatures, and each row that differs becomes a polynomial, so compiled code can
refill it for any temperature. A slope by temperature is the difference of two Newton steps, so no model needs one.
"""
