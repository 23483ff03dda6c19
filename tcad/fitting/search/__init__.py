"""The search for the best values: its stages, its steps and costs, and the reasons for a miss."""
