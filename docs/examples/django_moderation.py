"""Moderates django-contrib-comments with offtopic. See docs/integrations.md for the set-up."""

import logging

import django_comments
from django.conf import settings
from django.db.models.signals import post_save, pre_save
from django.dispatch import receiver
from django.http import HttpResponse, HttpResponseForbidden
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST
from django_comments.models import CommentFlag
from django_comments.signals import comment_was_flagged, comment_will_be_posted

from offtopic.client import CallbackError, Client, RefusedError, read_callback
from offtopic.errors import OfftopicError

Comment = django_comments.get_model()
log = logging.getLogger(__name__)

# Mildest first. A rejected comment is kept, and "Approve" in the admin brings it back.
STATES = {
    "accept": {"is_public": True, "is_removed": False},
    "hold": {"is_public": False, "is_removed": False},
    "reject": {"is_public": False, "is_removed": True},
}
LABELS = {CommentFlag.MODERATOR_APPROVAL: "ham", CommentFlag.MODERATOR_DELETION: "spam"}


def describe_post(comment):
    """Adapt this to your model."""
    entry = comment.content_object
    return {
        "id": post_id(comment),
        "url": f"https://{comment.site.domain}{entry.get_absolute_url()}",
        "title": entry.title,
        "content": entry.body,
    }


def post_id(comment):
    return f"{comment.content_type.app_label}.{comment.content_type.model}:{comment.object_pk}"


def connect():
    return Client(settings.OFFTOPIC_URL, settings.OFFTOPIC_KEY)


def check(client, comment):
    fields = {
        "id": str(comment.pk),
        "content": comment.comment,
        "author": comment.name,
        "author_url": comment.url,
        "author_email": comment.email,
        "author_ip": comment.ip_address,
        "date": comment.submit_date.isoformat(),
    }
    return client.check(describe_post(comment), fields)


@receiver(comment_will_be_posted)
def mark_for_checking(comment, request, **kwargs):
    comment.needs_check = not request.user.has_perm("django_comments.can_moderate")


@receiver(pre_save, sender=Comment)
def hold_until_checked(instance, **kwargs):
    """Saved first, the comment has an id, and is neither lost nor public if the check fails."""
    if getattr(instance, "needs_check", False):
        instance.may_be_public, instance.is_public = instance.is_public, False


@receiver(post_save, sender=Comment)
def apply_verdict(instance, **kwargs):
    if not getattr(instance, "needs_check", False):
        return
    instance.needs_check = False
    try:
        with connect() as client:
            state = STATES[check(client, instance).action]
    except OfftopicError as error:
        log.warning("comment %s waits for moderation: %s", instance.pk, error)
        return
    instance.is_public = state["is_public"] and instance.may_be_public
    instance.is_removed = state["is_removed"] or instance.is_removed
    instance.save(update_fields=list(state))


@receiver(comment_was_flagged)
def report_decision(comment, flag, **kwargs):
    if flag.flag not in LABELS:
        return
    decision = (post_id(comment), str(comment.pk), LABELS[flag.flag])
    try:
        with connect() as client:
            try:
                client.feedback(*decision)
            except RefusedError as error:
                if error.status != 404:
                    raise
                check(client, comment)  # It came before offtopic did, or during an outage.
                client.feedback(*decision)
    except OfftopicError as error:
        log.warning("the decision on comment %s was not reported: %s", comment.pk, error)


@csrf_exempt
@require_POST
def callback(request):
    """Hides a comment that turned out worse than it looked, unless someone has moved it since."""
    try:
        change = read_callback(request.body, request.headers, settings.OFFTOPIC_CALLBACK_SECRET)
    except CallbackError as error:
        return HttpResponseForbidden(str(error), content_type="text/plain")
    if change and change.verdict.comment_id.isdecimal():
        before, after = change.previous_action, change.verdict.action
        if list(STATES).index(after) > list(STATES).index(before):
            unmoved = Comment.objects.filter(pk=change.verdict.comment_id, **STATES[before])
            unmoved.exclude(flags__flag__in=list(LABELS)).update(**STATES[after])
    return HttpResponse(status=204)
