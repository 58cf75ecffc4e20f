"""The dialog that solves polars for another program, and downloads them."""

from collections.abc import Callable

from nicegui import ui

from airfoil_opt import Airfoil
from airfoil_opt.aero.parallel import usable_cores
from airfoil_opt.aero.sweep import STEP
from airfoil_opt.api.progress import by_share
from airfoil_opt.app import downloads
from airfoil_opt.app.comparing import NONE, flow_arguments
from airfoil_opt.app.draft import FREE, number_text
from airfoil_opt.app.job import Job
from airfoil_opt.app.page.widgets import box, message
from airfoil_opt.app.studio import Studio
from airfoil_opt.case.defaults import N_CRIT
from airfoil_opt.case.flow_options import FlowOptions
from airfoil_opt.formats.polars.viterna import ASPECT_RATIO
from airfoil_opt.study.polar_export.export import PolarExport
from airfoil_opt.study.polar_export.request import FORMATS, export_request

_REFRESH_SECONDS = 0.3
# Rows of fields: the argument, its label, and what holds while it is empty.
STREAM_FIELDS = [
    ("mach", "Mach", "0"),
    ("n_crit", "Ncrit", number_text(N_CRIT)),
    ("trip_upper", "Upper trip", FREE),
    ("trip_lower", "Lower trip", FREE),
]
_ROWS = [[("reynolds", "Reynolds numbers", ""), ("flap", "Flap angles °", NONE)], STREAM_FIELDS]


class PolarsDialog:
    """Opens at once. `texts` fill its fields, as they do Compare's, and `find` gives the airfoils."""

    def __init__(self, studio: Studio, find: Callable[[], list[Airfoil]], texts: dict[str, str]) -> None:
        self._studio, self._find, self._texts = studio, find, dict(texts)
        self._file: downloads.File | None = None
        self._warnings: list[str] = []
        studio.exporting = None
        with ui.context.client.content, ui.dialog(value=True) as self._dialog, ui.card().classes("polars"):
            ui.label("Polars for another program").classes("heading")
            with box("line"):
                titles = {name: kind.title for name, kind in FORMATS.items()}
                self._format = ui.select(titles, label="Format", value=studio.view.get("format", "xfoil"))
                self._format.props("data-key=format")
                self._ratio = ui.input("Blade's aspect ratio", placeholder=number_text(ASPECT_RATIO))
            self._inputs: dict[str, ui.input] = {}
            for row in _ROWS:
                with box("line"):
                    for key, label, default in row:
                        self._inputs[key] = ui.input(label, placeholder=default, value=texts.get(key, ""))
                        self._inputs[key].props(f"data-key=polars.{key}")
            self._rough = ui.checkbox("Rough leading edge", value=bool(texts.get("rough")))
            message("note").text = "The zip also holds a report, with the polars drawn."
            self._notice = message("warning")
            self._fault = message()
            with box("line"):
                self._begin = ui.button("", on_click=self._solve).classes("main")
                ui.button("Close", on_click=self._dialog.close).props("outline")
            self._format.on_value_change(self._refresh)
            self._refresh()
            ui.timer(_REFRESH_SECONDS, self._refresh)
        self._dialog.on("hide", self._close, [])

    def _refresh(self) -> None:
        job = self._studio.exporting
        self._ratio.visible = FORMATS[self._format.value].is_extended
        running = job if job and job.is_running else None
        self._begin.enabled = running is None
        self._begin.text = f"Solving: {running.share_done:.0%}" if running else "Solve and download"
        self._fault.text = str(job.error) if job and job.error else ""
        if file := self._file:
            self._file = None
            ui.download.content(file[1], file[0])
            self._notice.text = "\n".join(f"Warning: {warning}" for warning in self._warnings)
            if not self._warnings:
                self._dialog.close()

    def _solve(self) -> None:
        texts = self._texts | {key: element.value for key, element in self._inputs.items()}
        texts |= {"rough": "yes" if self._rough.value else ""}
        ratio = self._ratio.value.strip() if self._ratio.visible else ""
        format = self._studio.view["format"] = self._format.value
        self._warnings, self._notice.text = [], ""

        def work(job: Job) -> None:
            options = flow_arguments(texts)
            if not options["flap"]:  # the hinge has no field here
                options |= {"hinge": None, "hinge_height": None}
            request = export_request(self._find(), FlowOptions(**options), format, ratio or None, STEP)
            export = PolarExport.of(request, usable_cores(), by_share(job.report))
            export.check()
            self._warnings = export.warnings
            self._file = downloads.polars_file(export)

        self._studio.exporting = Job("Solving polars", work)

    def _close(self) -> None:
        if self._studio.exporting:
            self._studio.exporting.cancel()
        self._dialog.delete()
