"""Which analyses a card needs, over ranges that suit the device. Only these modules reach the solver."""
