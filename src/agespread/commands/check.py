"""`agespread check`: every fault of a project at once, or its notes and a picture of its data."""

from argparse import Namespace
from pathlib import Path

import yaml

from agespread.checking import check_project
from agespread.errors import InputError
from agespread.figures.saving import save_figure
from agespread.workflow import PROJECT_CONFIG, settings_of_run


def main(arguments: Namespace) -> None:
    path = Path(arguments.config or arguments.configfile or PROJECT_CONFIG)
    if not path.is_file():
        raise InputError(
            f"There is no {path} here. Name your config file, or start a project with `agespread init DIR`."
        )
    try:
        config = yaml.safe_load(path.read_bytes())
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not valid YAML: {error}") from None
    if not isinstance(config, dict):
        raise InputError(f"{path} holds no settings. `agespread init DIR` writes an example.")
    settings = settings_of_run(config, [path])
    checked = check_project(settings)
    for line in checked.project.notes.lines():
        print(line)
    picture = Path("results", settings.name, "data_as_read.png")
    save_figure("data_as_read", checked.as_read(), [picture], simulated=settings.data.simulated)
    windows = checked.deaths.windows
    print(
        f"No faults. {len(windows)} location{'s' * (len(windows) > 1)} will be fitted, from "
        f"{windows['first_day'].min().date()} to {windows['last_day'].max().date()}, "
        f"with {len(checked.deaths.observations)} counts. See {picture}."
    )
