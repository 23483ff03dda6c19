"""From one solution to the next: Newton's method, continuation in bias, and steps in time. Compiled."""
