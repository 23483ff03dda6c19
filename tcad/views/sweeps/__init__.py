"""A sweep of decks as a summary, tables and a page."""
