"""The outside programs that show a report."""

import os
import shutil

import pytest


def program(name):
    if not (path := shutil.which(name)):
        stop = pytest.fail if os.environ.get("TOPTWO_REQUIRE_PROGRAMS") else pytest.skip
        stop(f"{name} is not installed")
    return path
