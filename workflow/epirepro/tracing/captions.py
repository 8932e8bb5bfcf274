"""The captions of a paper, in English or Portuguese, and the plots that belong to each."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from epirepro.tracing.layout import around, share_inside, shared_height, shared_width, widened
from epirepro.tracing.page_content import Line, PageContent
from epirepro.tracing.page_images import whole_images
from epirepro.tracing.printed import Box

# TeX may set the accent of Gráfico apart from its letter, before it or after the word.
KINDS = r"(?P<figure>F ?ig(?:ur[ea]|\.)?)|(?P<graph>Gr\W{0,2}[aá]\W{0,2}fico(?: ´)?|Graph|Chart)"
LABEL = re.compile(
    rf"(?P<extra>(?:Supplement\w+|Extended Data|Appendix) )?(?:{KINDS}) ?"
    r"(?P<number>(?-i:(?:[A-Z]\.?)?\d{1,3}(?:[.-]\d{1,3})*(?:[a-z](?=[.:]))?|[IVX]+\b))"
    r"(?: ?(?P<mark>[:.|\u2013\u2014-]))?(?P<rest>.*)",
    re.IGNORECASE,
)
# In a mention, the sentence runs on: "Fig. 3 shows", "Figure 2, where", "Fig. 1(b) is".
RUNS_ON = re.compile(r" ?[,;)\]]|\(?[A-Za-z]\)?($|[.,;)]| [a-zà-ú])| (?![a-z]\)| ?a [A-Z])[a-zà-ú]")
ANY_LABEL = re.compile(r"f\s?ig|gr\W{0,3}[aá]\W{0,3}(fi|ﬁ)co|graph|chart", re.IGNORECASE)
TABLE = re.compile(r"(Table|Tabela|Quadro) ?[A-Z]?\d", re.IGNORECASE)
SOURCE = re.compile(r"(Fonte|Source) ?:", re.IGNORECASE)
SUBCAPTION = re.compile(r"\(?[a-z]\)", re.IGNORECASE)
LEADER = re.compile(r"(\. ?){5,}\d+$")  # to the page's number, in a list of figures

LINE_GAP = 0.75  # in heights of a line: the widest gap between the lines of a paragraph
PROSE_LINE = 4  # words
PROSE_PARAGRAPH = 18  # words: titles and legends have fewer
SMALLEST_GRAPHIC = 15  # points each way, which leaves out letters, rules and fraction bars
TOUCH = 8  # points by which a caption may reach into the white margin of its figure
LABEL_REACH = 16  # points from a frame to its ticks, and from those to the axis's label
MARGIN = 2  # points around a figure
HEADER_DEPTH = 0.08  # of the page, within which lies its running title
LABEL_STEPS = 3  # to the ticks, the label, and a title or a legend


@dataclass(eq=False)
class Caption:
    number: str
    text: str
    box: Box
    graph: bool  # Gráfico, which is counted apart from Figura
    mark: str  # what follows the number
    side: str = ""  # where its figure lies: above, below or beside


@dataclass
class CaptionedPage:
    content: PageContent
    turn: int = 0
    captions: list[Caption] = field(default_factory=list)
    prose: list[Box] = field(default_factory=list)
    graphics: list[Box] = field(default_factory=list)

    def caption_of(self, plot: Box) -> Caption | None:
        """The nearest caption that faces the plot, with no prose or other caption between."""
        facing = [c for c in self.captions if self._faces(c, plot, c.side)]
        in_line = [c for c in facing if shared_width(self._breadth(c), plot) > plot.width / 4]
        return min(in_line or facing, key=lambda c: _distance(c.box, plot), default=None)

    def figure_box(self, caption: Caption | None, plots: list[Box]) -> Box:
        """The plots with their ticks, labels and legends; or else whatever faces the caption."""
        boxes = plots or [box for box in self.graphics if self.caption_of(box) is caption]
        if not boxes:
            return caption.box if caption else self.content.box
        box = around(boxes)
        barred = [*self.prose, *(caption.box for caption in self.captions)]
        barred = [text for text in barred if not share_inside(text, box)]
        lines = [line.box for line in self.content.lines if not self._is_header(line)]
        marks = [*lines, *self.content.drawings]
        marks = [mark for mark in marks if mark.width < box.width and mark.height < box.height]
        for _ in range(LABEL_STEPS):
            reach = widened(box, LABEL_REACH)
            marks = [mark for mark in marks if share_inside(mark, box) < 1]
            for mark in [mark for mark in marks if share_inside(mark, reach)]:
                grown = around([box, mark])
                if not any(share_inside(text, grown) for text in barred):
                    box = grown
        return widened(box, MARGIN)

    def sides(self, caption: Caption) -> list[str]:
        """The sides of a caption on which something is drawn."""
        sources = [line.box for line in self.content.lines if SOURCE.match(line.text)]
        breadth = self._breadth(caption)
        in_line = [box for box in self.graphics if shared_width(box, breadth) > 0]
        sides = [
            side
            for side in ("above", "below")
            if any(self._faces(caption, box, side, sources) for box in in_line)
        ]
        if not sides and any(self._faces(caption, box, "beside") for box in self.graphics):
            return ["beside"]
        return sides

    def is_open(self, caption: Caption) -> bool:
        """Whether no prose lies between a caption and the page's edge, on its figure's side."""
        level = 0 if caption.side == "above" else self.content.box.bottom
        return self._faces(caption, caption.box._replace(top=level, bottom=level), caption.side)

    def _is_header(self, line: Line) -> bool:
        high = line.box.bottom < HEADER_DEPTH * self.content.box.height
        return bool(self.captions) and high and len(line.words) >= PROSE_LINE

    def _faces(
        self, caption: Caption, plot: Box, side: str, barriers: list[Box] | None = None
    ) -> bool:
        text = caption.box
        if side == "beside":
            level = shared_height(widened(text, LABEL_REACH), plot) > 0
            return level and shared_width(text, plot) < 0
        upper, lower = (plot, text) if side == "above" else (text, plot)
        if upper.bottom > lower.top + TOUCH:
            return False
        others = [other.box for other in self.captions if other is not caption]
        return not any(
            upper.bottom < (box.top + box.bottom) / 2 < lower.top
            and max(shared_width(box, plot), shared_width(box, text)) > TOUCH
            for box in (*self.prose, *others, *(barriers or ()))
        )

    def _breadth(self, caption: Caption) -> Box:
        """A short caption serves a wide figure, as far as nothing else stands level with it."""
        box = caption.box
        band = box._replace(bottom=box.bottom + LABEL_REACH / 2)
        level = [
            other
            for other in (*(line.box for line in self.content.lines), *self.graphics)
            if shared_height(other, band) > 0 and shared_width(other, band) < 0
        ]
        # Where something does stand there, the page has columns, and the caption keeps to its own.
        left = box.left if any(other.left < box.left for other in level) else 0
        right = box.right if any(other.left > box.left for other in level) else None
        return box._replace(left=left, right=right or self.content.box.right)


def label_of(line: Line) -> re.Match[str] | None:
    """The start of a caption, if this line reads as one."""
    label = LABEL.match(_joined(line.text))
    if not label or not label[0][0].isupper():
        return None
    return None if not label["mark"] and RUNS_ON.match(label["rest"]) else label


def captioned(content: PageContent, turn: int = 0) -> CaptionedPage:
    """The page with all that could be a caption. `settle` then picks among those of a paper."""
    page = CaptionedPage(content, turn)
    page.graphics = [
        box
        for box in (*content.drawings, *(image.box for image in whole_images(content.images)))
        if min(box.width, box.height) >= SMALLEST_GRAPHIC and share_inside(content.box, box) < 0.9
    ]
    for lines in _paragraphs([line for line in content.lines if not line.turn]):
        text = _joined(" ".join(line.text for line in lines))
        box = around(line.box for line in lines)
        label = label_of(lines[0])
        if label and not LEADER.search(text):
            number, mark = label["number"], label["mark"] or ""
            if label["extra"] and number[0].isdigit():
                number = label["extra"][0].upper() + number
            page.captions.append(Caption(number, text, box, bool(label["graph"]), mark))
        elif TABLE.match(text) or _is_prose(lines):
            page.prose.append(box)
    # A box that is drawn around text, or that shades it, is no figure.
    texts = [*page.prose, *(caption.box for caption in page.captions)]
    page.graphics = [
        box for box in page.graphics if not any(share_inside(text, box) > 0.9 for text in texts)
    ]
    return page


def settle(pages: dict[int, CaptionedPage]) -> None:
    """Drops the mentions that look like captions, and gives the rest a side and a unique number.

    A paper sets all its captions alike, so the clear cases decide the doubtful ones.
    """
    sides = {c: page.sides(c) for page in pages.values() for c in page.captions}
    marks = Counter(mark for _, mark in {(c.number, c.mark) for c, found in sides.items() if found})
    rivals = defaultdict(list)
    for caption in sides:
        rivals[caption.graph, caption.number].append(caption)

    def merit(caption: Caption) -> tuple[bool, int]:
        return sides[caption] not in ([], ["beside"]), marks[caption.mark]

    kept = set()
    for captions in rivals.values():
        best = max(captions, key=merit)
        kept |= {best, *(c for c in captions if merit(c) == merit(best) and merit(c)[0])}
    for page in pages.values():
        page.prose += [caption.box for caption in page.captions if caption not in kept]
        page.captions = [caption for caption in page.captions if caption in kept]

    votes = Counter(sides[caption][0] for caption in kept if len(sides[caption]) == 1)
    usual = "below" if votes["below"] > votes["above"] else "above"
    taken = set()
    for index, page in pages.items():
        for caption in page.captions:
            caption.side = sides[caption][0] if len(sides[caption]) == 1 else usual
            if caption.graph and (False, caption.number) in rivals:
                caption.number = f"G{caption.number}"
            if caption.number in taken:
                caption.number += f"p{index + 1}"
            taken.add(caption.number)


def carry_over(
    pages: dict[int, CaptionedPage], survey: Callable[[int], CaptionedPage | None]
) -> None:
    """Moves a caption that a page break has parted from its figure to the figure's page."""
    for index, page in list(pages.items()):
        for caption in list(page.captions):
            before = caption.side == "above"
            if page.sides(caption) or not page.is_open(caption):
                continue
            neighbour = index - 1 if before else index + 1
            if not (other := pages.get(neighbour) or survey(neighbour)):
                continue
            level = other.content.box.bottom if before else 0
            carried = replace(caption, box=other.content.box._replace(top=level, bottom=level))
            other.captions.append(carried)
            if any(other.caption_of(box) is carried for box in other.graphics):
                page.captions.remove(caption)
                pages[neighbour] = other
            else:
                other.captions.pop()


def _joined(text: str) -> str:
    """Ligatures as their letters."""
    return re.sub("[\ufb00-\ufb06]", lambda sign: unicodedata.normalize("NFKC", sign[0]), text)


def _paragraphs(lines: list[Line]) -> list[list[Line]]:
    paragraphs: list[list[Line]] = []
    for line in lines:
        if paragraphs and _continues(paragraphs[-1], line):
            paragraphs[-1].append(line)
        else:
            paragraphs.append([line])
    return paragraphs


def _continues(paragraph: list[Line], line: Line) -> bool:
    last = paragraph[-1]
    height = min(last.box.height, line.box.height)
    level = shared_height(last.box, line.box) > height / 2
    if level:  # the rest of a line, after a formula or a wide space
        return not label_of(line) and -shared_width(last.box, line.box) < 3 * height
    box = around(each.box for each in paragraph)
    if line.box.top < last.box.top or shared_width(box, line.box) <= 0:
        return False
    if line.box.top - last.box.bottom > LINE_GAP * height or SOURCE.match(line.text):
        return False
    wordy = max(len(each.words) for each in paragraph) >= PROSE_LINE
    if label_of(line):  # a mention, if the line before it breaks off in mid-sentence
        broken_off = last.text[-1].isalpha() or last.text[-1] in ",("
        flush = abs(last.box.left - line.box.left) < 2 * height
        titled = SUBCAPTION.match(paragraph[0].text) or label_of(paragraph[0])
        return wordy and broken_off and flush and not (titled and len(paragraph) == 1)
    # What follows a short last line is something else, such as the title of a plot.
    return bool(wordy or label_of(paragraph[0])) and len(last.words) > 1


def _is_prose(lines: list[Line]) -> bool:
    words = [word for line in lines for word in line.words if word.text[:2].isalpha()]
    return len(lines) > 1 and len(words) >= PROSE_PARAGRAPH and not SUBCAPTION.match(lines[0].text)


def _distance(one: Box, other: Box) -> float:
    return max(-shared_height(one, other), 0) + max(-shared_width(one, other), 0) / 4
