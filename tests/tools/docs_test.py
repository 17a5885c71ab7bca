"""The code in the docs is taken from files that the tests compile and run, and the links lead somewhere."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SOURCES = [
    path
    for directory in ("examples", "tests", "include", "interfaces", "host", "cuda")
    for path in (ROOT / directory).rglob("*")
    if path.suffix in (".c", ".cpp", ".hpp", ".inl", ".cu", ".cuh", ".f90", ".py")
]


def normalise(code):
    """Drops indentation and blank lines, and puts a newline on both sides of every line."""
    return "".join(f"\n{line.strip()}\n" for line in code.splitlines() if line.strip())


def is_excerpt(block, source):
    """A line `// ...` in the block stands for any number of lines."""
    position = 0
    for piece in normalise(block).split("\n// ...\n"):
        position = source.find(piece, position)
        if position < 0:
            return False
        position += len(piece)
    return True


def anchors(page):
    """The fragments that GitHub makes of a page's headings."""
    text = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Docs(unittest.TestCase):
    def test_an_excerpt_is_whole_lines_in_order(self):
        source = normalise("a();\n\n  b();\nc();\n")
        self.assertTrue(is_excerpt("a();\nb();", source))
        self.assertTrue(is_excerpt("a();\n// ...\nc();", source))
        for block in ("a();\nc();", "c();\n// ...\na();", "b()"):
            self.assertFalse(is_excerpt(block, source), block)

    def test_code_blocks_are_excerpts(self):
        sources = [normalise(path.read_text("utf-8")) for path in SOURCES]
        fence = re.compile(r"^ *```(?:c|cpp|cuda|fortran|python)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
        blocks = [(page, block) for page in PAGES for block in fence.findall(page.read_text("utf-8"))]
        self.assertTrue(blocks)
        for page, block in blocks:
            with self.subTest(page=page.name):
                self.assertTrue(any(is_excerpt(block, source) for source in sources), f"in no file:\n{block}")

    def test_links_lead_to_files_and_headings(self):
        for page in PAGES:
            prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
            for file, heading in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", prose):
                with self.subTest(page=page.name, file=file, heading=heading):
                    target = page.parent / file if file else page
                    self.assertTrue(target.exists())
                    if heading:
                        self.assertIn(heading, anchors(target))


if __name__ == "__main__":
    unittest.main()
