"""What solutions tell about the mesh that they need."""
