"""The work of one browser tab. It outlives the page, so a reload keeps it."""

import dataclasses
import itertools
import os
from pathlib import Path

from airfoil_opt import Airfoil, Case, InputError, load_airfoil, make_case, optimize, rank
from airfoil_opt.app.comparing import Comparing
from airfoil_opt.app.draft import Draft
from airfoil_opt.app.job import Job
from airfoil_opt.app.search import Search, preview_case
from airfoil_opt.app.workspace import Workspace, read_upload
from airfoil_opt.case.text.document import read_document
from airfoil_opt.errors import Fault
from airfoil_opt.formats.export import selig_text
from airfoil_opt.formats.naming import clean_name

START = ("airfoil",)


class Studio:
    """A draft of a case, its last search, and the airfoils that were uploaded or pinned."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.draft = Draft.example()
        self.search: Search | None = None
        self.pins: dict[str, Search] = {}
        self.held: dict[str, Airfoil] = {}  # uploaded or pinned, by a name that is never used again
        self.comparing = Comparing()
        self.ranking: Job | None = None
        self._ranked: tuple[object, str] = (None, "")  # the settings that a verdict is shown for
        self.view: dict[str, str] = {}  # what the page had open

    @property
    def is_current(self) -> bool:
        """Whether the last search is that of the draft as it stands."""
        return self.search is not None and self.search.draft.settings() == self.draft.settings()

    @property
    def ranking_verdict(self) -> str:
        """The last ranking's, until the draft changes."""
        settings, verdict = self._ranked
        return verdict if settings == self.draft.settings() else ""

    def airfoil(self, name: str) -> Airfoil:
        """One that is held here, or else one of the workspace."""
        return self.held.get(name) or self.workspace.airfoil(name)

    def case(self) -> Case:
        """The draft, checked. The error has the faults of the start and of the other keys together."""
        settings, faults = self.draft.settings(), []
        try:
            settings["airfoil"] = self.airfoil(settings.get("airfoil", ""))
        except InputError as error:
            faults.append(Fault("airfoil", str(error)))
            settings["airfoil"] = load_airfoil(Draft.example()[START])  # only to check the other keys
        try:
            case = make_case(settings)
        except InputError as error:
            faults += error.faults or [Fault("", str(error))]
        if faults:
            raise InputError("\n".join(f"{key}: {problem}" for key, problem in faults), faults)
        return case

    def design(self, *, previews: bool = False) -> None:
        """Search for the draft's design, in place of any search that is running."""
        case = self.case()
        if self.search:
            self.search.job.cancel()
        self.search = Search(self.draft, case, previews=previews)

    def rank_library(self) -> None:
        """Make the library's best airfoil for the draft its start."""
        case, asked = self.case(), self.draft.settings()

        def work(job: Job) -> None:
            ranking = rank(case, progress=job.report)
            job.end_if_cancelled()
            verdict = ranking.verdict
            if self.draft.settings() != asked:
                verdict = f"For the settings before your last change: {verdict}"
            elif ranking.winner:
                self.draft[START] = str(ranking.table()[0]["airfoil"])
            self._ranked = self.draft.settings(), verdict

        self.ranking = Job("Ranking the library", work)

    def upload(self, name: str, content: bytes) -> str:
        """Hold the airfoil of a coordinate file, and give the name that it goes by."""
        airfoil, name = read_upload(name, content, load_airfoil), clean_name(name) or "upload"
        names = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
        name = next(each for each in names if each not in self.held)
        self.held[name] = airfoil
        return name

    def open_case(self, name: str, content: bytes | None = None) -> None:
        """Replace the draft with a case file of the workspace, or with an uploaded one's `content`."""
        if content is None:
            draft = Draft.of(read_document(self.workspace.inside(name)))
            beside = Path(name).parent / draft[START]
            if os.path.lexists(beside):
                draft[START] = str(beside)
        else:
            draft = read_upload(name, content, lambda path: Draft.of(read_document(path)))
        draft.setdefault(("name",), Path(name).stem)
        self.draft = draft

    def pin(self) -> str:
        """Keep the last search, add its design to the airfoils to compare, and give its name."""
        assert self.search and self.search.result
        name = next(f"pin {number}" for number in itertools.count(1) if f"pin {number}" not in self.held)
        # Through the reader, so that as a start it is the very airfoil of its downloaded file.
        text = selig_text(self.search.result.optimized.airfoil)
        self.held[name] = dataclasses.replace(read_upload(name, text.encode(), load_airfoil), name=name)
        self.pins[name] = self.search
        self.comparing.add(name)
        return name

    def unpin(self, name: str) -> None:
        """Its airfoil stays held, since it may be a start."""
        del self.pins[name]
        self.comparing.remove(name)

    def close(self) -> None:
        """End all work."""
        for job in (self.search and self.search.job, self.ranking, self.comparing.job):
            if job:
                job.cancel()


def warm_up() -> None:
    """Load the network and the libraries, so that the first design is as quick as the rest."""
    draft = Draft.example()
    optimize(preview_case(draft, load_airfoil(draft[START])))
