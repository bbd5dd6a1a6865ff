"""One typed line of arcs or h-values: "S -> A 1, B 4", "S: A 1, B 4", "h(A) = 3, h(B) = 1".

A name may have spaces. Wherever a line could be split in two ways, it is refused, and quotes settle it.
"""

import re

from tcbb.errors import InputError, quoted
from tcbb.formats.graphs.entries import FORMS, INFINITE, NUMBER, Arc, Entry, arc, estimate, is_number

# Quoted names are swapped for single private characters, so that no pattern looks inside them.
_QUOTED = re.compile(r"""["“]([^"“”]*)["”]|(?<![\w'])'([^']*)'(?!\w)""")
_FIRST_MARK = 0xF0000
_MARKS = re.compile("[\U000f0000-\U000f0fff]")
_WITH_COST = rf"(?:(?<=\s)-{{1,2}}\s*|--\s*|-(?=\())\(?(?P<cost>{NUMBER})\)?\s*(?:-{{1,2}}>|--)"
_BOTH_WAYS = r"<-{1,2}>|<=>|[↔⟷]"
_ONWARD = r"(?:-{1,3}|[–—=])>|[→⟶➔]"
_BACKWARD = r"<-{1,2}|←"
_EDGE = r"-{2,3}|—|(?<=\s)[-–](?=\s)"
_LINK = rf"{_WITH_COST}|(?P<both>{_BOTH_WAYS})|(?P<onward>{_ONWARD})|(?P<back>{_BACKWARD})|{_EDGE}"
LINK = re.compile(_LINK)
LINK_OR_HYPHEN = re.compile(rf"{_LINK}|(?<=\w)[-–](?=\w)")
_NAME_AND_NUMBER = re.compile(rf"(.+?)[\s:=(\[,;]+(?:(?i:cost|weight)[\s:=]*)?({NUMBER}|{INFINITE})[\s)\]]*")
# A comma between two digits is a decimal one, and one inside brackets belongs to its item.
_BETWEEN_ITEMS = re.compile(r"(?:;|(?<![0-9]),|,(?![0-9]))(?![^()]*\))")
_H_OF = re.compile(r"h\s*\((.+)\)", re.IGNORECASE)


class Statement:
    def __init__(self, line: str) -> None:
        self.line = line
        self._quoted: list[str] = []
        self.text = _QUOTED.sub(self._hide, _MARKS.sub("", line))

    def _hide(self, match: re.Match[str]) -> str:
        self._quoted.append(match[1] if match[1] is not None else match[2])
        return chr(_FIRST_MARK + len(self._quoted) - 1)

    def shown(self, text: str) -> str:
        return _MARKS.sub(lambda mark: self._quoted[ord(mark[0]) - _FIRST_MARK], text.strip()).strip()

    def name(self, text: str) -> str:
        words, name = text.split(), self.shown(text)
        if not name:
            raise InputError(f"a node's name is missing. {FORMS}")
        has_number = len(words) > 1 and any(is_number(word) or _MARKS.fullmatch(word) for word in words)
        if has_number or re.search(r"""[,;:=()\[\]{}<>|"]|^[-–—]|[-–—]$""", text.strip()):
            raise InputError(
                f"{quoted(name)} could be one name, or several things. Put a name like that in quotes, and "
                'commas between successors, as in "S -> A 1, B 4".'
            )
        return name

    def names(self, text: str) -> list[str]:
        """Of nodes that are known from elsewhere, so that a wrong split cannot pass unnoticed."""
        return [self.shown(part) for part in re.split("[,;]", text.strip(" []{}")) if part.strip()]

    def arcs(self, link: re.Pattern[str]) -> list[Arc]:
        parts = _items(self.text)
        if len(parts) > 1 and all(map(link.search, parts)):
            return [each for part in parts for each in self._chain(part, link)]
        return self._chain(self.text, link)

    def successors(self, tail: str, text: str, *, two_way: bool = False) -> list[Arc]:
        return [arc(tail, head, cost, two_way=two_way) for head, cost in self._heads(text)]

    def estimates(self, text: str) -> list[Entry]:
        pairs = [
            _NAME_AND_NUMBER.fullmatch(item)
            for item in _items(re.sub(r"(?<=[0-9∞f])\s+(?=\S+\s*=)", "; ", text))
        ]
        if not pairs or not all(pairs):
            raise InputError(f'{quoted(self.line)} is not understood. Write h-values as "h: A=3, B=1".')
        return [estimate(self.subject(pair[1]), pair[2]) for pair in pairs if pair]

    def subject(self, text: str) -> str:
        return self.shown(inner[1] if (inner := _H_OF.fullmatch(text.strip())) else text)

    def _chain(self, text: str, link: re.Pattern[str]) -> list[Arc]:
        links = list(link.finditer(text))
        edges = [0, *(edge for found in links for edge in found.span()), len(text)]
        parts = [text[begin:end] for begin, end in zip(edges[::2], edges[1::2], strict=True)]
        if [is_number(part.strip()) for part in parts] == [False, True, False]:
            cost = parts[1].strip()
            raise InputError(f'{cost} could be a cost or a node. Write "A -> B {cost}", or add quotes.')
        arcs = []
        for found, before, after in zip(links, parts, parts[1:], strict=False):
            tail = self.name(before)
            two_way = not (found["onward"] or found["back"] or found[0].endswith(">")) or bool(found["both"])
            if found["cost"]:
                step = [arc(tail, self.name(after), found["cost"], two_way=two_way)]
            else:
                step = self.successors(tail, after, two_way=two_way)
            if len(links) > 1 and not found["cost"] and (len(step) != 1 or step[0].cost is not None):
                raise InputError(
                    "it is not clear which arcs of this chain the rest is for. Write one on each line."
                )
            if not step:
                raise InputError(f"a node's name is missing. {FORMS}")
            arcs += [each._replace(tail=each.head, head=tail) if found["back"] else each for each in step]
        return arcs

    def _heads(self, text: str) -> list[tuple[str, str | None]]:
        items = _items(text)
        if len(items) == 2 and is_number(items[1]) and not _NAME_AND_NUMBER.fullmatch(items[0]):
            if not is_number(items[0]):
                return [(self.name(items[0]), items[1])]
            if LINK.search(self.text):
                raise InputError(
                    f"{items[1]} could be a cost or a second successor. Leave out the comma for a cost, or "
                    "write each arc on its own line."
                )
        heads: list[tuple[str, str | None]] = []
        for item in items:
            if re.fullmatch(r"[0-9]+(,[0-9]+)+", item):
                raise InputError(
                    f"{item} could be several nodes, or a node and a cost. Put a space after each comma."
                )
            pair = _NAME_AND_NUMBER.fullmatch(item.removeprefix("("))
            heads.append((self.name(pair[1]), pair[2]) if pair else (self.name(item), None))
        return heads


def _items(text: str) -> list[str]:
    inner = re.sub(r"^\[(.*)\]$|^\{(.*)\}$", r"\1\2", text.strip())
    return [item.strip() for item in _BETWEEN_ITEMS.split(inner) if item.strip()]
