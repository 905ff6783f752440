"""Model-written comments to put before the console."""

import json

from tests import blog

POST = blog.POST.model_dump()
REPLY = {"id": "reply", "author": "Noor", "content": blog.REPLY}
ADVERT = {"id": "advert", "author": "Cheap Pills", "content": blog.ADVERT}


def send_sample(client, sample, labelled=True):
    """Checks the sample blog's comments as they would have come. Returns (post id, comment)."""
    sent = []
    for thread in map(json.loads, sample.read_text(encoding="utf-8").splitlines()):
        for comment in thread["comments"]:
            client.check(thread["post"], comment, thread.get("pages", ()))
            if labelled:
                client.feedback(thread["post"]["id"], comment["id"], comment["label"])
            sent.append((thread["post"]["id"], comment))
    return sent


def label_of(client, comment):
    return client.verdict(POST["id"], comment["id"])["label"]
