"""A known profile, written in random layouts, units and spellings, is read rightly or refused: never misread."""

import random

import pytest

from tcad.deck.readers.depth_tables import TableKeys, parse_doping_table
from tcad.errors import DeckError

DEPTHS = [0, 0.0125, 0.05, 0.125, 0.25, 0.5, 0.875, 1.25, 2.5]
LEVELS = [2.5e20, 1.25e20, 4e19, 3e18, 7.5e17, 1e17, 2e16, 1.5e15, 1e14]
LENGTHS = {
    1: ["um", "µm", "μm", "UM", "microns", "micrometres", "Mikrometer", "micromètres", r"$\mu$m", "Âµm"],
    1e-3: ["nm", "NM", "nanometers", "Nanometer", "nanomètres", "nano-metres", "nm.", "нм"],
    1e-4: ["Å", "Ang.", "angstroms", "Ångström", "Angstroem", "ANGSTROM"],
    1e4: ["cm", "centimetres", "Zentimeter"],
    1e3: ["mm", "millimeters"],
    1e6: ["m", "metres"],
}
CONCENTRATIONS = {
    1: ["cm-3", "cm^-3", "cm⁻³", "atoms/cc", "at./cm³", "1/cm3", "per cubic centimetre", "Atome/cm3", "#/cm^3"],
    1e-6: ["m^-3", "m-3", "atoms per cubic meter", "1/m³"],
    1e18: ["1e18 cm^-3", "x10^18 cm-3", "10¹⁸ cm⁻³"],
}
FORMS = ["{} ({})", "{}({})", "{} [{}]", "{} in {}", "{} / {}", "{} {}", "{} <{}>", "{} (in {})"]
STATEMENTS = ["{} unit: {}", "# {} in {}", "{} units = {}", "Unit of {}: {}"]
ABOVE = [
    [["Lot 7 wafer 12"]],
    [["Operator", "Zoë"], ["Date", "12.03.2024"]],
    [["Crater depth (nm)", "850"], ["Raster", "200", "um"]],
    [["Sputter rate", "0.35 nm/s"]],
    [["Energy", "Angle", "Current"], ["3", "60", "25"], []],
    [["Species", "Mass", "RSF"], ["B", "11", "2e22"], ["As", "75", "4e23"], []],
    [["# depth profile, 5 nm steps"]],
    [['"a remark\nover two lines"', "x"]],
    [["=========="]],
]
BELOW = [
    [[], ["Min", "0", "1e14"], ["Max", "3", "2e20"], ["Mean", "1", "5e19"]],
    [["Total", "4e20"]],
    [["End of data"]],
    [[], ["Junction depth", "0.5 um"], ["Sheet resistance", "120"]],
    [[], ["Time", "Counts"], ["1", "200"], ["2", "210"], ["3", "190"]],
    [["# 9 points"]],
]


def written(rng):
    separator = rng.choice([",", ", ", ";", "\t", "|", "   "])
    comma = separator in ";\t" and rng.random() < 0.5
    columns = []
    for names, units, values in (
        (["Depth", "depth", "x", "Tiefe", "Profondeur"], LENGTHS, DEPTHS),
        (["Concentration", "Conc", "N", "Doping", "B"], CONCENTRATIONS, LEVELS),
    ):
        size = rng.choice(list(units))
        cells = [format(value / size, rng.choice([".10g", ".6E"])) for value in values]
        columns.append(
            (rng.choice(names), rng.choice(units[size]), [c.replace(".", ",") if comma else c for c in cells])
        )
    if rng.random() < 0.3:
        columns.reverse()
    if rng.random() < 0.2:
        columns.append(("Material", "", ["Si"] * len(DEPTHS)))
    if rng.random() < 0.2:
        columns.insert(0, ("Point", "", [str(index + 1) for index in range(len(DEPTHS))]))
    names, place, form = [name for name, _, _ in columns], rng.choice("hhhrrs"), rng.choice(FORMS)
    if place == "h":
        header = [[form.format(name, unit) if unit else name for name, unit, _ in columns]]
    elif place == "r":
        form = rng.choice(["{}", "({})", "[{}]"])
        header = [names, [form.format(unit) if unit else "-" for _, unit, _ in columns]]
    else:
        header = [*([rng.choice(STATEMENTS).format(name, unit)] for name, unit, _ in columns if unit), names]
    rows = [list(row) for row in zip(*(cells for _, _, cells in columns), strict=True)][:: rng.choice([1, 1, -1])]
    if rng.random() < 0.2:
        rows[4:4] = rng.choice([[[]], [["# a note"]], [["Page 2"], *header[-1 - (place == "r") :]]])
    if rng.random() < 0.2:
        header.append(["-----"] * len(names))
    above = [row for block in rng.sample(ABOVE, rng.randrange(3)) for row in block]
    below = rng.choice(BELOW) if rng.random() < 0.5 else []
    return "\n".join(separator.join(row) for row in above + header + rows + below) + "\n"


def test_a_profile_is_read_rightly_or_refused():
    refused = []
    for seed in range(600):
        text = written(random.Random(seed))
        try:
            table = parse_doping_table(text, "profile.txt", TableKeys())
        except DeckError as error:
            refused.append(f"{error}\n{text}")
            continue
        assert table.depths == pytest.approx(DEPTHS), text
        assert table.concentrations == pytest.approx(LEVELS), text
        assert not [note for note in table.notes if "assumed" in note], text
    assert len(refused) <= 3, refused[0]
