"""What every workflow script shares: a log, and errors without tracebacks."""

import errno
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from agespread.errors import InputError


@contextmanager
def job(snakemake: Any) -> Iterator[None]:
    """Send the package's messages to the terminal and the rule's log."""
    logger = logging.getLogger("agespread")
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.addHandler(logging.StreamHandler())
    logger.addHandler(logging.FileHandler(snakemake.log[0], encoding="utf-8"))
    try:
        yield
    except InputError as error:
        logger.error("\nError: %s\n", error)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            print(
                "\nError: the disk is full. Free some space; the same command then resumes.\n",
                file=sys.stderr,
            )
        else:
            logger.exception("This is a fault in agespread. Please report it with this log.")
        sys.exit(1)
