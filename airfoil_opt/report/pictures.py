"""Charts as PNG files, alone or set together on a sheet. The libraries load only if one is drawn."""

import io
from collections.abc import Sequence

from airfoil_opt.report.chart import DPI, ROW_WIDTH, Chart, ColourKey

_SHEET_WIDTH = round(ROW_WIDTH * DPI / 72)  # pixels


class Pictures(dict[Chart | ColourKey, bytes]):
    """The PNG file of each chart of one report. A chart is drawn when it is first looked up."""

    def __missing__(self, item: Chart | ColourKey) -> bytes:
        from airfoil_opt.report.figure import png

        return self.setdefault(item, png(item))

    def sheet(self, names: Sequence[str], *groups: Sequence[Chart]) -> bytes:
        """One PNG file of charts in rows, under a key to the airfoils' `names`. Each group begins a row."""
        from PIL import Image

        x, y, row_height, places = 0, 0, 0, []
        rows: list[Sequence[Chart | ColourKey]] = [[ColourKey(tuple(names))] if names else [], *groups]
        for group in rows:
            for index, item in enumerate(group):
                image = Image.open(io.BytesIO(self[item]))
                if index == 0 or x + image.width > _SHEET_WIDTH:
                    x, y, row_height = 0, y + row_height, 0
                places.append((image, (x, y)))
                x, row_height = x + image.width, max(row_height, image.height)
        page, file = Image.new("RGB", (_SHEET_WIDTH, y + row_height), "white"), io.BytesIO()
        for image, place in places:
            page.paste(image, place)
        page.save(file, "png", compress_level=1, dpi=(DPI, DPI))
        return file.getvalue()
