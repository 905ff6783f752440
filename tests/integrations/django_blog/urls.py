from django.contrib import admin
from django.urls import include, path
from docs.examples import django_moderation

urlpatterns = [
    path("admin/", admin.site.urls),
    path("comments/", include("django_comments.urls")),
    path("offtopic/", django_moderation.callback),
]
