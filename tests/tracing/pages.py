"""Small PDFs, written out in full. Places are in points from the top left of a page."""

import zlib

WIDTH, HEIGHT = 600, 800
SENTENCE = "the model was solved with care and then it was drawn as"


def text(words, left, baseline, size=9):
    escaped = words.replace("(", r"\(").replace(")", r"\)")
    return f"BT /F {size} Tf {left} {HEIGHT - baseline} Td ({escaped}) Tj ET\n"


def prose(left, top, *last_lines):
    lines = [SENTENCE] * 3 + list(last_lines)
    return "".join(text(line, left, top + 11 * row) for row, line in enumerate(lines, 1))


def plot(left, top, height_at_end):
    """A frame of 150 by 100 with both axes from 0 to 8, and a line from the origin."""
    bottom = HEIGHT - top - 100
    drawn = f"0 G 0.5 w {left} {bottom} 150 100 re S\n"
    for step, tick in enumerate("02468"):
        x, y = left + 37.5 * step, bottom + 25 * step
        drawn += f"{x} {bottom} m {x} {bottom - 3} l S {left} {y} m {left - 3} {y} l S\n"
        drawn += text(tick, x - 2.5, top + 113) + text(tick, left - 11, HEIGHT - y + 3)
    points = [
        f"{left + 150 * step / 20} {bottom + 12.5 * height_at_end * (step / 20) ** 2}"
        for step in range(21)
    ]
    return f"{drawn}0 0 1 RG 1 w {points[0]} m {' l '.join(points[1:])} l S 0 G\n"


def image(number, left, top, width, height):
    return f"q {width} 0 0 {height} {left} {HEIGHT - top - height} cm /X{number} Do Q\n"


def stream(content, keys=""):
    packed = zlib.compress(content)
    head = f"<< {keys} /Filter /FlateDecode /Length {len(packed)} >>\nstream\n"
    return head.encode() + packed + b"\nendstream"


def pixels(array, keys=""):
    space = "DeviceRGB" if array.ndim == 3 else "DeviceGray"
    size = f"/Width {array.shape[1]} /Height {array.shape[0]} /BitsPerComponent 8"
    return stream(array.tobytes(), f"/Subtype /Image {size} /ColorSpace /{space} {keys}")


def write_pdf(path, *pages, objects=(), page_keys="", trailer=""):
    """The `objects` are numbered from 3, and a page calls the first one /X3."""
    first = 3 + len(objects)
    named = " ".join(f"/X{number} {number} 0 R" for number in range(3, first))
    font = "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>"
    resources = f"/Resources << /Font << /F {font} >> /XObject << {named} >> >>"
    kids = " ".join(f"{first + 2 * index} 0 R" for index in range(len(pages)))
    bodies = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(pages)} >>".encode(),
        *objects,
    ]
    for page in pages:
        keys = page_keys or f"/MediaBox [0 0 {WIDTH} {HEIGHT}]"
        contents = f"/Contents {len(bodies) + 2} 0 R"
        bodies.append(f"<< /Type /Page /Parent 2 0 R {keys} {resources} {contents} >>".encode())
        bodies.append(stream(page.encode("cp1252")))
    content, table = b"%PDF-1.4\n", "0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        table += f"{len(content):010} 00000 n \n"
        content += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    size = len(bodies) + 1
    end = f"xref\n0 {size}\n{table}trailer\n<< /Size {size} /Root 1 0 R {trailer} >>\n"
    path.write_bytes(content + f"{end}startxref\n{len(content)}\n%%EOF\n".encode())
    return path
