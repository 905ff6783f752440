"""What a user can tune."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from offtopic.errors import OfftopicError

Method = Literal["fused", "divergence"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """How comments are judged.

    method: "fused" weighs every signal; "divergence" is the paper's rule alone.
    multiplier: scales each post's separator. Higher is more lenient.
    lambda_post, lambda_comment: a text's own share of its model. Pages use the post's.
    expand: linked pages join the models of the post and of the comment.
    hold, reject: the fused scores from which a comment is held, and rejected.
    """

    method: Method = "fused"
    multiplier: float = 1.0
    lambda_post: float = 0.9
    lambda_comment: float = 0.9
    expand: bool = False
    hold: float = 0.6
    reject: float = 0.998

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise OfftopicError(f"method: expected fused or divergence, got {self.method!r}")
        if not 0 < self.multiplier < math.inf:
            raise OfftopicError(f"multiplier: expected a number above 0, got {self.multiplier}")
        for name in ("lambda_post", "lambda_comment"):
            if not 0 < (value := getattr(self, name)) < 1:
                raise OfftopicError(f"{name}: expected a number between 0 and 1, got {value}")
        if not 0 <= self.hold <= self.reject <= 1:
            raise OfftopicError(
                f"expected 0 ≤ hold ≤ reject ≤ 1, got hold {self.hold} and reject {self.reject}"
            )
