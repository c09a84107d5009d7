"""The `agespread` command."""

import os
import sys

from agespread.workflow import ROOT


def main() -> None:
    arguments = ["--snakefile", str(ROOT / "workflow" / "Snakefile"), "--cores", "all", *sys.argv[2:]]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])
