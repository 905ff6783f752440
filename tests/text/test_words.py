import pytest
from hypothesis import given
from hypothesis import strategies as st

from offtopic.text.normalise import disguise
from offtopic.text.words import words


@pytest.mark.parametrize(
    "disguised",
    ["𝐜𝐚𝐬𝐢𝐧𝐨", "c\u200ba\u2062s\u200dino", "саsinо", "ᴄᴀꜱɪɴᴏ", "🅲🅰🆂🅸🅽🅾", "c̶a̶s̶i̶n̶o̶", "casinο"],
)
def test_disguises_are_undone_and_noticed(disguised):
    assert words(disguised) == ["casino"]
    assert disguise(disguised) > 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Сорок ОРЕХОВ и оса", ["сорок", "орехов", "и", "оса"]),
        ("ΚΑΙ το νερό", ["και", "το", "νερό"]),
        ("купил iPhoneом", ["купил", "iphoneом"]),
        ("5 μm, Δx", ["5", "μm", "δx"]),
        ("👨‍👩‍👧 👍🏽🇳🇱", ["👨‍👩‍👧", "👍🏽", "🇳🇱"]),
        ("ＷＩＤＥ ﬁne İstanbul", ["wide", "fine", "istanbul"]),
        ("Silben\xadtrennung", ["silbentrennung"]),
        ("हिन्दी भाषा", ["हिन्दी", "भाषा"]),
    ],
)
def test_honest_text_is_unharmed(text, expected):
    assert words(text) == expected
    assert disguise(text) == 0


def test_a_latin_letter_in_a_russian_word_becomes_cyrillic():
    assert words("пpивeт") == ["привет"]


@pytest.mark.parametrize(
    ("sentence", "word"),
    [
        ("我的酵母养了七天", "酵母"),
        ("今日はラーメンを食べた", "ラーメン"),
        ("ฉันชอบกินข้าวผัดมาก", "ข้าวผัด"),
    ],
)
def test_a_word_is_found_inside_text_without_spaces(sentence, word):
    assert set(words(word)) < set(words(sentence))


@given(st.text(st.characters(codec="ascii")))
def test_the_fast_path_agrees_with_the_general_one(text):
    assert words(text + " é") == [*words(text), "é"]


@given(st.text())
def test_words_are_never_empty_or_spaced(text):
    assert all(word.split() == [word] for word in words(text))
