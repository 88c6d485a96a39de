# SPDX-License-Identifier: GPL-3.0-or-later
import ast
import os
import sys

from support import ROOT, TestCase, main, run, second_tier


class qa_installation(TestCase):
    def setUp(self):
        super().setUp()
        self.prefix = self.folder / "my prefix"
        self.command = self.prefix / "bin/gr_tuckercb"
        printed = self.succeed(
            "cmake", "--install", os.environ["TUCKERCB_BUILD"], "--prefix", self.prefix
        )
        self.bare = {"PATH": f"{sys.prefix}/bin:/usr/bin:/bin", "HOME": str(self.folder)}
        self.advised = (
            dict(
                line.split("export ")[1].split(":$")[0].split("=")
                for line in printed.splitlines()
                if "export " in line
            )
            | self.bare
        )

    @second_tier
    def test_it_runs_from_elsewhere_and_uninstalls_whole(self):
        self.assertIn(
            "tdc",
            self.succeed(
                self.command, "simulate", "--drops", 1, "--bits", 4, env=self.bare, cwd="/"
            ),
        )
        self.succeed(
            "grcc",
            "-o",
            self.folder,
            env=self.advised,
            *self.prefix.glob("share/gnuradio/examples/tuckercb/radio_parts.grc"),
        )
        self.assertIn(
            "100 good",
            self.succeed(sys.executable, self.folder / "radio_parts.py", env=self.advised),
        )
        self.assertTrue(list(self.prefix.rglob("tuckercb_python.pyi")))
        (self.prefix / "share/mine").touch()
        self.succeed(self.command, "uninstall", env=self.bare)
        self.assertEqual([path.name for path in self.prefix.rglob("*")], ["share", "mine"])

    @second_tier
    def test_another_project_builds_against_it(self):
        build = self.folder / "other"
        self.succeed(
            "cmake",
            "-G",
            "Ninja",
            "-S",
            ROOT / "examples/cpp",
            "-B",
            build,
            f"-DCMAKE_PREFIX_PATH={self.prefix};{sys.prefix}",
        )
        self.succeed("cmake", "--build", build)
        self.assertGreater(float(self.succeed(build / "one_user").split()[-1]), 0.95)

    def test_the_doctor_names_causes_and_cures(self):
        sound = run(self.command, "doctor", env=self.advised).stdout
        for words in (
            f"GNU Radio under {sys.executable}",
            f"gnuradio.tuckercb is in {self.advised['PYTHONPATH']}",
            f"GRC finds the blocks in {self.advised['GRC_BLOCKS_PATH']}",
        ):
            self.assertIn(f"ok       {words}", sound)
        self.assertNotRegex(sound, "PROBLEM  (?!.*(GTK|Qt|qtgui))")  # Those may be absent.
        lost = run(self.command, "doctor", env=self.bare)
        self.assertEqual(lost.returncode, 1)
        for name in ("PYTHONPATH", "GRC_BLOCKS_PATH"):
            self.assertIn(f"export {name}={self.advised[name]}", lost.stdout)

        (self.folder / "python3").write_text("#!/bin/sh\nexit 1\n")
        (self.folder / "python3").chmod(0o755)
        for library in self.prefix.rglob("libgnuradio-tuckercb*"):
            library.unlink()
        broken = run(self.command, "doctor", env={**self.advised, "PATH": str(self.folder)}).stdout
        self.assertIn("first python3 on PATH", broken)
        self.assertIn("its library has been moved", broken)

    def test_a_venv_or_another_numpy_is_named_as_the_cause(self):
        venv, numpy = self.folder / "venv", self.folder / "other/numpy"
        self.succeed(sys.executable, "-m", "venv", "--without-pip", venv)
        numpy.mkdir(parents=True)  # To GNU Radio, as unusable as one of another major version.
        (numpy / "__init__.py").write_text("__version__ = '9.1'")
        for python, path, cause in (
            (venv / "bin/python3", "", f"the venv {venv} does not see GNU Radio"),
            (sys.executable, f":{numpy.parent}", f"not built for NumPy 9.1, in {numpy}"),
        ):
            environment = self.advised | {"PYTHONPATH": self.advised["PYTHONPATH"] + path}
            for arguments in (["-c", "from gnuradio import tuckercb"], [self.command, "simulate"]):
                self.assertIn(
                    cause, run(python, *arguments, env=environment).stderr.splitlines()[-1]
                )
            found = run(python, self.command, "doctor", env=environment).stdout
            self.assertEqual((found.count("PROBLEM"), cause in found), (1, True), found)
        activated = self.advised | {"PATH": f"{venv}/bin"}
        self.assertIn("--system-site-packages", run(self.command, "doctor", env=activated).stdout)

    def test_the_stubs_name_all_that_is_compiled(self):
        from gnuradio.tuckercb import kernel, tuckercb_python

        def stub_of(name):
            return ast.parse(next(self.prefix.rglob(f"{name}.pyi")).read_text())

        def compare(owner, stub):
            named = {getattr(one, "name", None): one for one in stub.body}
            for name, value in vars(owner).items():
                if not name.startswith("_") and (callable(value) or isinstance(value, property)):
                    self.assertIn(name, named)
                    if isinstance(value, type):
                        compare(value, named[name])

        compare(kernel, stub_of("kernel"))
        compare(tuckercb_python, stub_of("tuckercb_python"))
        for line in (
            "def codebook(self) -> tuckercb_python.codebook:",
            "def decoder(self) -> tuckercb_python.decoder:",
            "def codewords(self) -> numpy.typing.NDArray[numpy.complex64]:",
        ):
            self.assertIn(line, ast.unparse(stub_of("tuckercb_python")))


if __name__ == "__main__":
    main()
