"""Submit a page's form as a browser without JavaScript would."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self._textarea, self._select = {}, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name = given.get("name")
        if tag == "textarea":
            self._textarea, self.values[name] = name, ""
        elif tag == "select":
            self._select = name
        elif tag == "option" and ("selected" in given or self._select not in self.values):
            self.values[self._select] = given.get("value")
        elif tag == "input" and given.get("type") in ("checkbox", "radio"):
            if "checked" in given:
                self.values[name] = given.get("value", "on")
        elif tag == "input" and given.get("type") != "file":
            self.values[name] = given.get("value", "")

    def handle_data(self, text):
        if self._textarea:
            self.values[self._textarea] += text.removeprefix("\n")
        elif self._select and self.values.get(self._select, "") is None:
            self.values[self._select] = text

    def handle_endtag(self, tag):
        self._textarea = None


def fields_of(response):
    parser = _Fields()
    parser.feed(response.text)
    return parser.values


def submit(client, address, changes=(), **more):
    """Load the page, change some fields (`None` unticks), and send it. Follows the redirect."""
    fields = fields_of(client.get(address)) | dict(changes) | more
    return client.post(address, {k: v for k, v in fields.items() if v is not None}, follow=True)
