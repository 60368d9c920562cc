"""Checks a replicated data type, or a three-way merge, from a test. The `mrdt` command does the searching."""
from ._check import check, replay, shrink
from ._domains import (Domain, between, element_of, fresh, gap_in, index_in, list_of, one_of, range_in, record, text)
from ._errors import UsageError
from ._failure import CheckError
from ._options import Options
from ._session import Report
from ._subject import Event, Immutable, Live

__all__ = [
    "CheckError", "Domain", "Event", "Immutable", "Live", "Options", "Report", "UsageError", "between", "check",
    "element_of", "fresh", "gap_in", "index_in", "list_of", "one_of", "range_in", "record", "replay", "shrink", "text",
]
