"""Run this after changing a lesson on purpose. It records the lessons as the ones that `reliab init` hands out."""

import json
from pathlib import Path

from reliab_utils._publishing.handouts import RELEASED

if __name__ == "__main__":
    scripts = sorted((Path(__file__).parents[2] / "notebooks" / "course").glob("*.py"))
    lessons = {f"course/{script.stem}": script.read_text("utf-8").splitlines() for script in scripts}
    RELEASED.write_text(json.dumps(lessons, indent=1, ensure_ascii=False) + "\n", "utf-8")
