"""Trial devices, solved on meshes that are held fixed."""
