"""A second checker for Wavelane's answers, which follows docs/proofs.md and shares no code with
Wavelane.

The instance is the output of `wavelane convert --json`, and is trusted. The answer is not. Plans
that keep an old plan are not checked.
"""

from .answer import check
from .network import Wrong

__all__ = ["Wrong", "check"]
