"""bogofilter, the peer that the benchmarks measure against.

with tempfile.TemporaryDirectory() as folder:
    peer = Bogofilter(Path(folder))
    peer.train(labelled_comments)
    scores = peer.scores(other_comments)
"""

import shutil
import subprocess
from pathlib import Path


def is_installed():
    return shutil.which("bogofilter") is not None


def write_mailbox(comments, path):
    """One message for each comment, with all that offtopic is told of the comment itself."""
    with Path(path).open("w", encoding="utf-8", errors="replace") as mailbox:
        mailbox.writelines(map(_message, comments))


def _message(comment):
    sender = " ".join(f"{comment.author or ''} {comment.author_email or ''}".split())
    # A line that starts with "From " would start another message.
    body = f"\n{comment.author_url or ''}\n{comment.content}".replace("\r", "\n")
    body = body.replace("\0", " ").replace("\nFrom ", "\n>From ")
    return (
        f"From comment Thu Jan  1 00:00:00 1970\nFrom: {sender}\n"
        f"Content-Type: text/plain; charset=utf-8\n{body}\n\n"
    )


class Bogofilter:
    """A word list in `folder`, with default settings and no configuration file."""

    def __init__(self, folder):
        self.folder = Path(folder)
        self._command = ["bogofilter", "-C", "-d", str(folder), "-M"]

    def train(self, comments):
        """Learns the labelled comments. It may be called again with more."""
        comments = list(comments)
        for label, flag in (("spam", "-s"), ("ham", "-n")):
            if chosen := [comment for comment in comments if comment.label == label]:
                mailbox = self._mailbox(chosen)
                subprocess.run([*self._command, flag, "-I", mailbox], check=True)

    def scoring_command(self, mailbox):
        """Prints one score a message. Exit statuses below 3 are verdicts, not failures."""
        return [*self._command, "-TT", "-I", str(mailbox)]

    def scores(self, comments):
        """From 0 to 1, in order; higher is more likely spam."""
        if not (comments := list(comments)):
            return []
        command = self.scoring_command(self._mailbox(comments))
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        scores = [float(line) for line in done.stdout.split()]
        if done.returncode > 2 or len(scores) != len(comments):
            raise RuntimeError(f"bogofilter scored {len(scores)} of {len(comments)}: {done.stderr}")
        return scores

    def _mailbox(self, comments):
        write_mailbox(comments, self.folder / "comments.mbox")
        return str(self.folder / "comments.mbox")
