"""Requests to a test's own server on 127.0.0.1, and the text, tables and links of its pages."""

import csv
import io
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from html.parser import HTMLParser
from http.client import HTTPConnection, HTTPMessage
from urllib.parse import urlencode, urljoin

_WITHOUT_END_TAG = {"meta", "link", "img", "input", "br"}
# In the text of an element, `^{…}` and `_{…}` show what is set above and below the line.
_MARKS = {"sup": "^", "sub": "_"}


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    def walk(self):
        for child in self.children:
            if isinstance(child, Element):
                yield child
                yield from child.walk()

    def all(self, *tags):
        return [element for element in self.walk() if element.tag in tags]

    @property
    def raw_text(self):
        text = "".join(each if isinstance(each, str) else each.raw_text for each in self.children)
        return f"{_MARKS[self.tag]}{{{text}}}" if self.tag in _MARKS else text

    @property
    def text(self):
        return " ".join(self.raw_text.split())


class _TreeBuilder(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag not in _WITHOUT_END_TAG:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


@dataclass
class Answer:
    address: str
    status: int
    headers: HTTPMessage
    body: bytes

    @cached_property
    def root(self):
        builder = _TreeBuilder()
        builder.feed(self.body.decode())
        assert len(builder.open) == 1, "an element is not closed"
        return builder.open[0]

    @property
    def text(self):
        return self.root.all("main")[0].text

    def table(self, name):
        """Return the text of each cell of the table with this accessible name, without the head."""
        assert self.status == 200, self.text
        [region] = [each for each in self.root.walk() if each.attributes.get("aria-label") == name]
        rows = [[cell.text for cell in row.all("th", "td")] for row in region.all("tr")]
        return rows[1:]

    @property
    def facts(self):
        pairs = zip(self.root.all("dt"), self.root.all("dd"), strict=True)
        return {name.text: value.text for name, value in pairs}

    def link(self, text):
        """Return the address of the first link with this text."""
        found = next(each for each in self.root.all("a") if each.text == text)
        return urljoin(self.address, found.attributes["href"])

    @property
    def addresses(self):
        """Every address that the page names, as it is written."""
        found = []
        for element in self.root.walk():
            found += [v for k, v in element.attributes.items() if k in ("href", "src", "action")]
        return found

    @property
    def csv_rows(self):
        assert self.status == 200, self.text
        return list(csv.reader(io.StringIO(self.body.decode(), newline="")))


@dataclass
class Client:
    port: int

    def get(self, path, method="GET", headers=None, **parameters):
        address = f"{path}?{urlencode(parameters)}" if parameters else path.partition("#")[0]
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=180)) as connection:
            connection.request(method, address, headers=headers or {})
            response = connection.getresponse()
            return Answer(address, response.status, response.headers, response.read())
