"""A stock Django REST Framework app in one file, over the shop.db of its folder: python3 app.py PORT"""
import secrets
import sys

import django
from django.apps import AppConfig
from django.conf import settings


class Shop(AppConfig):
    name = __name__
    label = 'shop'
    path = '.'


settings.configure(
    ALLOWED_HOSTS=['127.0.0.1'],
    DATABASES={'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': 'shop.db'}},
    INSTALLED_APPS=['django.contrib.auth', 'django.contrib.contenttypes', 'rest_framework', '__main__.Shop'],
    MEDIA_ROOT='.',
    MIDDLEWARE=['django.middleware.common.CommonMiddleware'],
    REST_FRAMEWORK={
        'DEFAULT_PAGINATION_CLASS': 'rest_framework.pagination.PageNumberPagination',
        'DEFAULT_FILTER_BACKENDS': [
            'django_filters.rest_framework.DjangoFilterBackend',
            'rest_framework.filters.OrderingFilter',
        ],
        'PAGE_SIZE': 2,
    },
    ROOT_URLCONF=__name__,
    SECRET_KEY=secrets.token_hex(),
)
django.setup()

from django.core.servers.basehttp import run
from django.core.wsgi import get_wsgi_application
from django.db import models
from django.urls import include, path
from django.utils.decorators import method_decorator
from django.views.decorators.csrf import csrf_protect, ensure_csrf_cookie
from rest_framework import decorators, response, routers, serializers, viewsets


class Named(models.Model):
    name = models.CharField(max_length=100)

    class Meta:
        abstract = True
        app_label = 'shop'
        ordering = ['id']


class Author(Named):
    class Meta(Named.Meta):
        db_table = 'authors'


class Tag(Named):
    class Meta(Named.Meta):
        db_table = 'tags'


class Shelf(Named):
    id = models.CharField(max_length=100, primary_key=True)

    class Meta(Named.Meta):
        db_table = 'shelves'


class Book(Named):
    published_on = models.DateField(null=True)
    price = models.DecimalField(max_digits=6, decimal_places=2, default=10)
    in_print = models.BooleanField(default=True)
    meta = models.JSONField(default=dict)
    cover = models.FileField(upload_to='covers', null=True)
    author = models.ForeignKey(Author, models.CASCADE, null=True)
    tags = models.ManyToManyField(Tag, db_table='books_tags', blank=True)

    class Meta(Named.Meta):
        db_table = 'books'


def serializer_of(model_class, base):
    class Serializer(base):
        if model_class is Shelf and hyperlinked:
            id = serializers.CharField(write_only=True)

        class Meta:
            model = model_class
            fields = '__all__'

        def validate(self, data):
            if data.get('price') == 0:
                raise serializers.ValidationError('A book is not free')
            return data

    return Serializer


# The framework checks the token for signed-in users only. This app has none, so it always checks.
@method_decorator([ensure_csrf_cookie, csrf_protect], name='dispatch')
class Resource(viewsets.ModelViewSet):
    lookup_value_regex = '[^/]+'

    def get_serializer(self, *args, **kwargs):
        """Leaves out what ?fields= does not name, as in the framework's guide to dynamic fields."""
        serializer = super().get_serializer(*args, **kwargs)
        wanted = self.request.query_params.get('fields')
        fields = getattr(serializer, 'child', serializer).fields
        for name in set(fields) - set(wanted.split(',') if wanted else fields):
            del fields[name]
        return serializer

    @decorators.action(detail=False, methods=['post'])
    def bulk(self, request):
        serializer = self.get_serializer(data=request.data, many=True)
        serializer.is_valid(raise_exception=True)
        serializer.save()
        return response.Response(serializer.data, status=201)


def routes(base_serializer):
    router = routers.DefaultRouter()
    for model in [Author, Book, Shelf, Tag]:
        members = {'queryset': model.objects.all(), 'serializer_class': serializer_of(model, base_serializer)}
        if model is Book:
            members['filterset_fields'] = {'id': ['in'], 'author': ['exact'], 'in_print': ['exact']}
        router.register(model._meta.db_table, type(model.__name__, (Resource,), members))
    return router.urls


# With --hyperlinked, records have a url in place of an id, and relations are URLs.
hyperlinked = '--hyperlinked' in sys.argv
base = serializers.HyperlinkedModelSerializer if hyperlinked else serializers.ModelSerializer
urlpatterns = [path('', include(routes(base)))]

run('127.0.0.1', int(sys.argv[1]), get_wsgi_application(), threading=True)
