"""The command `tetcham-step`: one file in, and one JSON object out, which has either triangles or an error."""

import argparse
import importlib.util
import json
import os
import threading
from typing import Any

PROTOCOL = 1


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tetcham-step", description="Turns a CAD file into triangles for tetcham.")
    parser.add_argument("--format", required=True, choices=["step", "iges", "brep"])
    parser.add_argument("--deviation", required=True, help="in millimetres, or of the diagonal if it ends in %%")
    parser.add_argument("file")
    return parser.parse_args()


def unicode_path(path: str) -> str:
    """The kernel can open no other."""
    return path if path.encode(errors="replace").decode() == path else f"/dev/fd/{os.open(path, os.O_RDONLY)}"


def answer(arguments: argparse.Namespace) -> dict[str, Any]:
    if importlib.util.find_spec("OCP") is None:
        return {"result": "no_kernel"}
    try:
        from .convert import convert
    except ImportError as error:
        return {"result": "error", "message": f"OpenCASCADE cannot be loaded: {error}"}
    from .model import BadFileError

    try:
        return {"result": "model", **convert(unicode_path(arguments.file), arguments.format, arguments.deviation)}
    except BadFileError as error:
        return {"result": "error", "message": str(error)}
    except Exception as error:
        # The kernel's exceptions have no base class of their own.
        return {"result": "error", "message": f"OpenCASCADE failed on it: {type(error).__name__}: {error}"}


def end_with_input() -> None:
    """The mesher holds our input open and never writes to it, so the end of input means that it is gone."""
    os.read(0, 1)
    os._exit(1)


def main() -> None:
    arguments = parse_arguments()
    # The arrays are small, and a batch gives each model one core.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if os.environ.get("TETCHAM_STEP_ENDS_WITH_INPUT"):
        threading.Thread(target=end_with_input, daemon=True).start()
    # A name that is no Unicode must not spoil the JSON.
    with os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace") as answers:
        # The kernel prints to stdout, from C++.
        os.dup2(2, 1)
        fields = {"protocol": PROTOCOL, **answer(arguments)}
        answers.write(json.dumps(fields, separators=(",", ":"), ensure_ascii=False, allow_nan=False))


if __name__ == "__main__":
    main()
