"""A device in the test circuits of `tcad.specs`, under the same error control as any analysis."""
