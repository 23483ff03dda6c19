"""Where a transistor's base current and its delay go, and what makes its gain roll off."""
