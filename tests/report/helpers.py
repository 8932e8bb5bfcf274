# Text that HTML, LaTeX, Jinja and Markdown would each take for markup.
HOSTILE = "<script>alert(1)</script> costs $5_{a$ {{ 1 }} `x` | *y*"
