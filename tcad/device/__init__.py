"""A deck becomes a structure, a mesh, and the arrays that the solver reads."""
