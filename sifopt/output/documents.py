"""The files that ``--out`` receives from ``optimize`` and ``evaluate``."""

from optim.stages import stage
from sifopt.analysis.dossier import Dossier
from sifopt.output import plots
from sifopt.output.front_files import front_csv, result_json
from sifopt.output.report.page import report_page
from sifopt.output.sketches import front_sketch
from sifopt.output.workbook import report_workbook
from sifopt.scoring.evaluation import Evaluation
from sifopt.search.result import Result, front_of, study_of
from sifopt.storage.json_text import json_text
from sifopt.storage.staging import Content
from sifopt.study.study import Study


def _reports(dossier: Dossier) -> dict[str, bytes]:
    with stage("Writing report.html"):
        page = report_page(dossier)
    with stage("Writing report.xlsx"):
        return {"report.html": page, "report.xlsx": report_workbook(dossier)}


def search_files(result: Result) -> dict[str, Content]:
    """Each file of a search, by name."""
    study = study_of(result)
    dossier = Dossier.of_search(study, result)
    reports = _reports(dossier)
    with stage("Drawing the plots"):
        stairs = plots.png(lambda figure: plots.draw(figure.subplots(), front_sketch(result)))
        returns = plots.returns_plot(study.setting, result.limits)
    return {
        **reports,
        "front.csv": front_csv(front_of(result), dossier.design),
        "result.json": map(str.encode, result_json(result)),
        "front.png": stairs,
        "partial-tests.png": returns,
    }


def evaluation_files(study: Study, design: Evaluation) -> dict[str, bytes]:
    """Each file of an evaluation, by name."""
    reports = _reports(Dossier.of_evaluation(study, design))
    return {**reports, "evaluation.json": json_text(design.to_dict()).encode()}
