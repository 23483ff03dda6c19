"""The commands, each a function of the same name. A module is imported only when its command is wanted."""

from types import ModuleType

COMMANDS = (  # in the order of the help
    *("run", "datasheet", "check", "extract", "plot", "report", "explain", "explore", "export", "card"),
    *("sweep", "merge", "fit", "sensitivity", "validate", "examples", "schema"),
)


def module_of(command: str) -> ModuleType:
    module: ModuleType
    match command:
        case "run":
            from tcad.cli.commands import run as module
        case "datasheet":
            from tcad.cli.commands import datasheet as module
        case "check":
            from tcad.cli.commands import check as module
        case "extract":
            from tcad.cli.commands import extract as module
        case "plot" | "report":
            from tcad.cli.commands import pictures as module
        case "explain":
            from tcad.cli.commands import explain as module
        case "explore":
            from tcad.cli.commands import explore as module
        case "export":
            from tcad.cli.commands import export as module
        case "card":
            from tcad.cli.commands import card as module
        case "sweep" | "merge":
            from tcad.cli.commands import sweep as module
        case "fit" | "sensitivity":
            from tcad.cli.commands import fit as module
        case "validate":
            from tcad.cli.commands import validate as module
        case "examples":
            from tcad.cli.commands import examples as module
        case "schema":
            from tcad.cli.commands import schema as module
    return module
