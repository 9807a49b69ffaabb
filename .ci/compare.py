"""Fail if regenerated reports differ from the committed ones: compare.py COMMITTED REGENERATED [NAME ...]"""

import json
import math
import sys
from pathlib import Path

TOLERANCE = 1e-5  # relative: rounding differs between machines, and nothing else should


def load(folder, names):
    paths = {path.relative_to(folder).with_suffix("").as_posix(): path for path in Path(folder).rglob("*.json")}
    return {name: json.loads(path.read_text("utf-8")) for name, path in paths.items() if not names or name in names}


def same_value(old, new):
    a, b = old["reproduced"], new["reproduced"]
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=old.get("drift", 0))
    return a == b


def verdicts(results):
    """Each conclusion's verdict, in the baseline and in every further run of the sweep."""
    runs = [{"changed": "the baseline", "conclusions": results.get("conclusions", [])}, *results.get("sweep", [])]
    return {f"{each['id']} under {run['changed']}": each["verdict"] for run in runs for each in run["conclusions"]}


def signed(results):
    return {each["id"]: each["value"] for each in results.get("signed", [])}


def differences(committed, regenerated):
    if not committed:
        yield "no committed report was found"
    for name in sorted(committed.keys() ^ regenerated.keys()):
        yield f"{name} is only {'committed' if name in committed else 'regenerated'}"
    for name in sorted(committed.keys() & regenerated.keys()):
        if committed[name]["parameters"] != regenerated[name]["parameters"]:
            yield f"{name}: the parameters differ"
        if signed(committed[name]) != signed(regenerated[name]):
            yield f"{name}: the signed figures were {signed(committed[name])}, are {signed(regenerated[name])}"
        old, new = verdicts(committed[name]), verdicts(regenerated[name])
        for place in sorted(old.keys() | new.keys()):
            if old.get(place) != new.get(place):
                yield f"{name}: the verdict on {place} was {old.get(place)}, is {new.get(place)}"
        old, new = ({claim["id"]: claim for claim in each[name]["claims"]} for each in (committed, regenerated))
        for claim in sorted(old.keys() ^ new.keys()):
            yield f"{name}: the claim {claim} was added or removed"
        for claim in sorted(old.keys() & new.keys()):
            a, b = old[claim], new[claim]
            if (a["verdict"], a["published"]) != (b["verdict"], b["published"]) or not same_value(a, b):
                yield f"{name}: {claim} was {a['reproduced']} ({a['verdict']}), is {b['reproduced']} ({b['verdict']})"


if __name__ == "__main__":
    committed, regenerated = (load(folder, sys.argv[3:]) for folder in sys.argv[1:3])
    if found := list(differences(committed, regenerated)):
        sys.exit("\n".join([*found, "If that is meant, run make reports and commit the result."]))
    print(f"{sum(len(results['claims']) for results in committed.values())} claims agree with the committed reports.")
