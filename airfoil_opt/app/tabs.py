"""Which work each browser tab shows."""

import time
from collections.abc import Collection

from airfoil_opt.app.job import Job
from airfoil_opt.app.store import Store, has_stored_work
from airfoil_opt.app.workspace import Workspace


class Tabs:
    """The stores that one server has open. A tab goes by the name that its browser gave it.

    After `absent_seconds` without a page, a tab counts as closed.
    """

    def __init__(self, workspace: Workspace, absent_seconds: float) -> None:
        self._workspace, self._absent_seconds = workspace, absent_seconds
        self._stores: list[Store] = []  # the one that was shown last is last
        self._last_seen: dict[Store, float] = {}  # of those whose tab is not closed

    def store_for(self, tab: str, shown: Collection[str]) -> Store:
        """A tab gets its own work, and a new one that of the tab which was closed last.

        `shown` has the tabs that have a page now. If one of them has taken up this tab's work, as the tab
        that opens at a restart does, this tab gets a copy.
        """
        store = next((store for store in self._stores if tab in store.tabs), None)
        if store and store.tab != tab and store.tab in shown:
            store = store.copy_for(tab)
        elif store is None:
            closed = [store for store in self._stores if store.tab not in shown]
            store = closed[-1] if closed and not has_stored_work(tab) else Store(self._workspace, tab)
        store.hand_to(tab)
        self._note_seen(store)
        return store

    def tend(self, shown: Collection[str]) -> None:
        """Save each tab's work, and stop the searches of the tabs that are closed."""
        for store in list(self._stores):
            if store.tab in shown:
                self._note_seen(store)
            elif (
                store in self._last_seen and time.monotonic() - self._last_seen[store] >= self._absent_seconds
            ):
                del self._last_seen[store]
                store.studio.stop()
            store.save()

    def close(self) -> None:
        """End all work, save it, and free the folders."""
        for store in self._stores:
            store.studio.stop()
        Job.cancel_all()
        for store in self._stores:
            store.close()

    def _note_seen(self, store: Store) -> None:
        self._stores = [*(other for other in self._stores if other is not store), store]
        self._last_seen[store] = time.monotonic()
