"""Assembly, the ladder, the contact equations, Newton's method and continuation. docs/numerics.md is the guide."""
