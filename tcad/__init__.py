"""A 1D drift-diffusion simulator for bipolar transistors and junction devices."""
