"""nltk's Snowball stemmers, without the two seconds that `import nltk` takes."""

import importlib
import importlib.util
import sys
import threading
from collections.abc import Callable
from functools import cache
from types import ModuleType

_SNOWBALL_NAMES = {
    "ar": "arabic",
    "da": "danish",
    "de": "german",
    "en": "english",
    "es": "spanish",
    "fi": "finnish",
    "fr": "french",
    "hu": "hungarian",
    "it": "italian",
    "nb": "norwegian",
    "nl": "dutch",
    "pt": "portuguese",
    "ro": "romanian",
    "ru": "russian",
    "sv": "swedish",
}
_LONGEST_STEMMED = 40
_importing = threading.Lock()


def stemmer(language: str) -> Callable[[str], str]:
    """The language's stemmer, or one that changes nothing."""
    if language not in _SNOWBALL_NAMES:
        return str
    with _importing:
        snowball = _snowball().SnowballStemmer(_SNOWBALL_NAMES[language]).stem

    def stem(word: str) -> str:
        try:
            return (snowball(word) or word) if len(word) <= _LONGEST_STEMMED else word
        except IndexError:  # some stemmers run off the start of a very short word
            return word

    return stem


@cache
def _snowball() -> ModuleType:
    if "nltk" not in sys.modules:
        try:
            return _import_snowball_alone()
        except (ImportError, AttributeError):
            pass  # another layout of nltk: slow to start, but the same stems
    return importlib.import_module("nltk.stem.snowball")


def _import_snowball_alone() -> ModuleType:
    """Skips the `__init__` of nltk's packages, which import scipy.stats and scikit-learn."""
    try:
        for package in ("nltk", "nltk.stem", "nltk.corpus"):
            spec = importlib.util.find_spec(package)
            if spec is None:
                raise ImportError(package)
            sys.modules[package] = importlib.util.module_from_spec(spec)
        vars(sys.modules["nltk.corpus"])["stopwords"] = None  # imported, but unused as we call it
        return importlib.import_module("nltk.stem.snowball")
    finally:
        # Whoever imports nltk later gets the whole of it.
        for name in [name for name in sys.modules if name.partition(".")[0] == "nltk"]:
            del sys.modules[name]
