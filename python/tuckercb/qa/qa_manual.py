# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's commands and snippets work, and its links lead somewhere.

A block fenced as `python` is run, and one fenced as `py` is a listing that defines a format.
"""

import re
import shlex
import sys

from gnuradio import tuckercb
from gnuradio.grc.core.utils.extract_docs import SubprocessLoader
from gnuradio.tuckercb import installation
from gnuradio.tuckercb.command import make_parser

from support import COMMAND, ROOT, TestCase, main, run, second_tier

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
PROGRAMS = {"gr_tuckercb": COMMAND, "scripts/run": COMMAND, "scripts/python": sys.executable}
#: What makes each command short. The others take minutes or a screen, and are only parsed.
SHORT = {
    "simulate": ["--drops", "1"],
    "evaluate": ["--codebooks", "1"],
    "inspect": [],
    "radio": ["--frames", "300"],
}
STEP = re.compile(
    rf"^```python\n(?P<code>(?s:.*?))^```|^ {{4,}}(?P<line>({'|'.join(PROGRAMS)})\b(.*\\\n)*.*)",
    re.M,
)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


class qa_manual(TestCase):
    def follow(self, line, folder):
        program, *words = shlex.split(line.replace("\\\n", ""), comments=True)
        if PROGRAMS[program] == COMMAND and words:
            options = make_parser().parse_args(words)
            if words[0] == "gui":
                self.assertTrue((installation.EXAMPLES / f"{options.flowgraph}.grc").exists())
            if words[0] not in SHORT:
                return
            words += SHORT[words[0]]
        if words:
            self.succeed(PROGRAMS[program], *words, cwd=folder)

    @second_tier
    def test_each_page_can_be_followed_from_top_to_bottom(self):
        steps = 0
        for page in PAGES:
            folder, program = self.folder / page.stem, ""
            folder.mkdir()
            (folder / "examples").symlink_to(ROOT / "examples")
            text = page.read_text()
            for step in STEP.finditer(text):
                steps += 1
                with self.subTest(page=page.name, step=step[0][:80]):
                    if step["line"]:
                        self.follow(step["line"], folder)
                    elif name := re.search(r"Save this as `(\S+)`.*\s*\Z", text[: step.start()]):
                        (folder / name[1]).write_text(step["code"])
                    else:
                        program += step["code"]
            if program:
                with self.subTest(page=page.name):
                    self.succeed(sys.executable, "-c", program, cwd=folder)
        self.assertGreater(steps, 25)

    def test_commands_within_sentences_have_flags_that_exist(self):
        known = {
            name: set(re.findall(r"--[\w-]+", run(COMMAND, name, "--help").stdout))
            for name in (*SHORT, "compare", "paper", "cdl", "benchmark")
        }
        for page in PAGES:
            for name, rest in re.findall(
                rf"`(?:gr_tuckercb |scripts/run )?({'|'.join(known)})(\s[^`]*)`", page.read_text()
            ):
                self.assertLessEqual(set(re.findall(r"--[\w-]+", rest)), known[name], page.name)

    def test_links_lead_to_a_file_and_a_heading(self):
        for page in PAGES:
            prose = re.sub(r"^```.*?^```|`[^`\n]*`", "", page.read_text(), flags=re.M | re.S)
            for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), (page.name, file))
                self.assertTrue(not anchor or anchor in anchors(target), (page.name, file, anchor))

    def test_the_reference_is_up_to_date(self):
        made = self.succeed(sys.executable, "-B", ROOT / "cmake/reference.py")
        self.assertEqual(made, (ROOT / "docs/reference.md").read_text())

    def test_a_blocks_docstring_is_its_help_with_pythons_names(self):
        self.assertIn("spread (deg): the RMS deviation", tuckercb.channel_source.__doc__)
        self.assertIn("warm_up: so many first slots", tuckercb.feedback_user.__doc__)
        self.assertNotIn("Measure SGCS", tuckercb.link_meter.__doc__)

    def test_grc_does_not_show_the_help_a_second_time(self):
        found = {}
        loader = SubprocessLoader(lambda key, docstrings: found.update(docstrings))
        loader.start()
        for name in ("channel_source", "feedback_user", "save_array"):  # The last is no block.
            loader.query(name, "from gnuradio import tuckercb", f"tuckercb.{name}")
        loader.finish()
        loader.wait()
        self.assertEqual([name for name, text in found.items() if text], ["save_array"])


if __name__ == "__main__":
    main()
