"""Control of the error: where the mesh needs nodes, and when it has enough."""
