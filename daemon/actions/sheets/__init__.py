"""Bids and their deals, in from a spreadsheet and out to one."""

from bannerd.daemon.actions.sheet_merging import Update
from bannerd.daemon.actions.sheets.exporting import export_sheet, template_sheet
from bannerd.daemon.actions.sheets.importing import import_sheet
from bannerd.daemon.actions.sheets.report import ImportReport

__all__ = ["ImportReport", "Update", "export_sheet", "import_sheet", "template_sheet"]
