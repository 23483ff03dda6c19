"""Materials as data, and each physical model as a pure local function with its derivatives."""
