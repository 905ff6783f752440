from django.db import models
from django_comments.moderation import CommentModerator, moderator


class Entry(models.Model):
    title = models.TextField()
    body = models.TextField()
    holds_everything = models.BooleanField(default=False)

    def get_absolute_url(self):
        return f"/entries/{self.pk}/"


class EntryModerator(CommentModerator):
    def moderate(self, comment, content_object, request):
        return content_object.holds_everything


moderator.register(Entry, EntryModerator)
