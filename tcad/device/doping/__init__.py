"""The doping as functions of depth, and the regions and junctions that it makes."""
