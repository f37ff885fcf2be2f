import re
from string import Formatter

from django.utils import translation

from config.management.commands.updatemessages import read_catalogue, source_messages


def placeholders(text):
    braces = {name for _text, name, _format, _conversion in Formatter().parse(text) if name}
    return braces | set(re.findall(r"%\(\w+\)s|</?\w+[^>]*>", text))


def test_every_message_is_translated_and_compiled():
    polish = {message.id: message.string for message in read_catalogue() if message.id}
    assert {message for message, _file in source_messages()} == polish.keys()
    with translation.override("pl"):
        assert [
            english for english, text in polish.items() if translation.gettext(english) != text
        ] == []


def test_translations_keep_their_placeholders():
    messages = [message for message in read_catalogue() if message.id]
    assert [m.id for m in messages if placeholders(m.id) != placeholders(m.string)] == []
