"""What the filter answers."""

from dataclasses import dataclass
from typing import Any, Literal

Action = Literal["accept", "hold", "reject"]


@dataclass(slots=True)
class Divergence:
    """`a_b` is KL(a‖b) in nats; the two with a page are None when no linked page is known."""

    comment_post: float
    page_post: float | None = None
    comment_page: float | None = None


@dataclass(slots=True)
class Reason:
    """One signal's part in a verdict. A positive weight speaks for spam."""

    signal: str
    weight: float
    detail: str


@dataclass(slots=True)
class Link:
    """A comment's link: how much a crawler should count it, and its site's distrust, 0 to 1."""

    url: str
    site: str
    weight: float
    distrust: float


@dataclass(slots=True)
class Verdict:
    """The judgement of one comment. `score` runs from 0 to 1; higher is more likely spam."""

    post_id: str
    comment_id: str
    action: Action
    score: float
    divergence: Divergence
    threshold: float | None
    reasons: list[Reason]
    links: list[Link]

    def to_dict(self) -> dict[str, Any]:
        """The verdict as `offtopic score --format jsonl` and the service give it."""
        # Spelled out because dataclasses.asdict would cost more than the scoring.
        return {
            "post_id": self.post_id,
            "comment_id": self.comment_id,
            "action": self.action,
            "score": self.score,
            "divergence": {
                "comment_post": self.divergence.comment_post,
                "page_post": self.divergence.page_post,
                "comment_page": self.divergence.comment_page,
            },
            "threshold": self.threshold,
            "reasons": [
                {"signal": reason.signal, "weight": reason.weight, "detail": reason.detail}
                for reason in self.reasons
            ],
            "links": [
                {"url": to.url, "site": to.site, "weight": to.weight, "distrust": to.distrust}
                for to in self.links
            ],
        }
