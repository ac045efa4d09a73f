"""A simulation's runs as JSON, as a table, or as a chart."""

import json
from dataclasses import asdict, astuple, fields

from blockshop.formats.tables.csv_writer import csv_bytes
from blockshop.model.errors import InputError
from blockshop.network.simulation import Run, Study

STUDY_ENDINGS = (".json", ".csv", ".tsv", ".svg", ".png", ".pdf")


def render_study(study: Study, ending: str) -> bytes:
    if ending not in STUDY_ENDINGS:
        raise InputError(f"the ending picks the format, and must be one of {' '.join(STUDY_ENDINGS)}")
    if ending == ".json":
        runs = [asdict(run) for run in study.runs]
        document = {"format": "blockshop-study/1", "settings": dict(study.settings), "runs": runs}
        return json.dumps(document, indent=1, allow_nan=False).encode() + b"\n"
    if ending in (".csv", ".tsv"):
        header = [field.name for field in fields(Run)]
        return csv_bytes(header, map(astuple, study.runs), delimiter="," if ending == ".csv" else "\t")
    from blockshop.report.delay_chart import delay_chart

    return delay_chart(study, ending)
