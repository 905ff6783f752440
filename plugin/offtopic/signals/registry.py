"""Every signal. One may read the values of those before it."""

from offtopic.signals.author import AUTHOR
from offtopic.signals.campaign import CAMPAIGN
from offtopic.signals.copying import COPYING
from offtopic.signals.distrust import DISTRUST
from offtopic.signals.divergence import DIVERGENCE
from offtopic.signals.linked_page import LINKED_PAGE
from offtopic.signals.links import LINKS
from offtopic.signals.moderation import MODERATION
from offtopic.signals.pingback import PINGBACK
from offtopic.signals.praise import PRAISE
from offtopic.signals.relevance import RELEVANCE
from offtopic.signals.tricks import TRICKS
from offtopic.signals.wording import WORDING

SIGNALS = (
    DIVERGENCE,
    RELEVANCE,
    LINKS,
    AUTHOR,
    TRICKS,
    PRAISE,
    PINGBACK,
    COPYING,
    WORDING,
    CAMPAIGN,
    LINKED_PAGE,
    MODERATION,
    DISTRUST,
)
CUES = tuple(cue for signal in SIGNALS for cue in signal.cues)
