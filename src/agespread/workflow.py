"""Where the workflow's files are, and which variants share a stage."""

from pathlib import Path

from agespread.settings import CENTRAL, Settings

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the workflow inside the package; a checkout has it at the top.
ROOT = PACKAGE / "shipped" if (PACKAGE / "shipped").is_dir() else PACKAGE.parents[1]


def stage_owner(variants: dict[str, Settings], variant: str, sections: tuple[str, ...]) -> str:
    """The variant whose outputs serve this one at a stage that reads only `sections` of the settings."""
    same = all(getattr(variants[variant], key) == getattr(variants[CENTRAL], key) for key in sections)
    return CENTRAL if same else variant
