"""The largest input accepted. Each is far above real use; docs/decks.md lists them."""

MAX_FILE_BYTES = 32 * 2**20  # a deck, or any file that it names
MAX_NESTING = 20
MAX_VALUES = 1_200_000  # in one deck: room for the largest mesh written inline
MAX_ALIASED_VALUES = 100_000  # added by expanding YAML aliases
MAX_ENTRIES = 1000  # layers, doping profiles, materials, analyses or specs
MAX_CONTACTS = 16
MAX_PARTS = 16  # parts of a layout, besides the main part
MAX_STRIPE_COLUMNS = 48
MAX_NAME_LENGTH = 64
MAX_NODES = 1_000_000
MAX_TABLE_ROWS = 100_000
MAX_POINTS = 200_000  # of one analysis: sweep x family x frequencies, or times, or waveform corners
MAX_ADDED_POINTS = 600  # points that the figures add to one curve
MAX_ADDED_FREQUENCIES = 60
MAX_GRID_VALUES = 1_000_000  # values of one parameter in a sweep
MAX_CASES = 100_000_000
MAX_PROFILE_BYTES = 2 * 2**30  # profiles stored by one analysis
MAX_UNPACKED_BYTES = 256 * 2**20  # of a workbook
MAX_WORKBOOK_CELLS = 10_000_000  # from A1 to the last row and column of each sheet
MAX_FIT_PARAMETERS = 50
MAX_FIT_CURVES = 100  # entries of a fit's `data`, or of its `targets`
MAX_FIT_POINTS = 20_000  # measured points of one entry
MAX_PHOTON_FLUX = 1e28  # cm^-2 s^-1: a gigawatt on each cm^2
MAX_CARD_TEMPERATURES = 12
MAX_THERMAL_STAGES = 16
