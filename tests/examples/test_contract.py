"""The contract of a run: what it leaves, and what it refuses."""

import os
import subprocess
import unittest

from example import BLOW_UP, ROOT, SMALL_BINARY, SMALL_RINGDOWN, Example


class Contract(Example):
    def test_a_run_cut_short_leaves_everything(self):
        del self.environment["ADERZ4_PYTHON"]
        for source in (ROOT / "examples").glob("*.cpp"):
            is_new = source.stem in ("puncture", "binary", "kelvin_helmholtz",
                                     "star", "torus")
            for preset in ("quick", "fine" if is_new else "paper"):
                # On their own meshes, these would take minutes.
                mesh = {"tov": "mesh.cells=[8,8,8]",
                        "ringdown": SMALL_RINGDOWN + "output.every=2",
                        "head_on": "mesh.cells=[4,4,4] time.cfl=0.1",
                        "binary": SMALL_BINARY
                        }.get(source.stem, "")
                summary, out = self.succeed(
                    source.stem, f"time.max_steps=3 {mesh}",
                    "--preset", preset)
                self.assertEqual(summary["steps"], 3)
                for key in ("time", "threads", "ns_per_node_update"):
                    self.assertGreater(summary[key], 0)
                self.assertGreater(summary["peak_memory_bytes"], 1e6)
                self.assertRegex(summary["state_hash"], "^[0-9a-f]{16}$")
                series = next(path for name in ("deviation", "errors_*",
                                                "constraints", "growth")
                              for path in out.glob(f"{name}.csv"))
                self.assertEqual(self.column(series, "time"),
                                 [0, summary["time"]])
                self.assertEqual(summary["stopped_by"], "time.max_steps")
                frames = "slice_z1" if source.stem == "binary" else "fields"
                self.assertTrue((out / f"{frames}.pvd").exists())
                picture = (out / f"{source.stem}.png").read_bytes()
                self.assertTrue(picture.startswith(b"\x89PNG"))

    def test_resolved_parameters_give_the_run_on_any_threads(self):
        first, out = self.succeed("gauge_wave", "time.end=0.02 threads=1 "
                                  "mesh.cells=[7,3] z4.kappa1=0.1 degree=2")
        for threads in (2, 3):
            again, _ = self.succeed("gauge_wave", f"threads={threads}",
                                    out / "parameters.toml")
            has_threads = os.getenv("ADERZ4_OPENMP") != "0"
            self.assertEqual(again["threads"], threads if has_threads else 1)
            self.assertEqual(again["state_hash"], first["state_hash"])

    def test_results_are_only_replaced_on_request(self):
        _, out = self.succeed("custom_system", "time.end=0", "--out", "o")
        before = (out / "summary.json").read_text()
        refused = self.launch("custom_system", "time.end=0.1", "--out", "o")
        self.assertEqual(refused.returncode, 2)
        self.assertIn("--overwrite", refused.stderr)
        self.assertEqual((out / "summary.json").read_text(), before)
        summary, _ = self.succeed("custom_system", "time.end=0.1",
                                  "--out", "o", "--overwrite")
        self.assertEqual(summary["time"], 0.1)

    def test_overwriting_removes_the_old_run_and_nothing_else(self):
        _, out = self.succeed("shock_tube", "checkpoint.every=0.1",
                              "--out", "o")
        own = [out / name for name in
               ("mine.csv", "fields/mine.vti", "checkpoints/mine.h5")]
        for path in own:
            path.write_text("mine")
        self.succeed("custom_system", "time.end=0", "--out=o", "--overwrite")
        _, fresh = self.succeed("custom_system", "time.end=0")
        self.assertEqual(
            {p.relative_to(out) for p in out.rglob("*") if p not in own},
            {p.relative_to(fresh) for p in fresh.rglob("*")})
        self.assertEqual([path.read_text() for path in own], ["mine"] * 3)

    def test_each_run_without_out_gets_a_new_directory(self):
        names = [self.succeed("custom_system", "time.end=0")[1].name
                 for _ in range(3)]
        self.assertEqual(names, ["custom_system", "custom_system-2",
                                 "custom_system-3"])
        _, out = self.succeed("custom_system", "time.end=0.1", "--restart")
        self.assertEqual(out.name, names[-1])

    def test_help_lists_the_keys_and_runs_nothing(self):
        result = self.launch("gauge_wave", "", "--help")
        self.assertEqual(result.returncode, 0)
        self.assertIn("problem.amplitude = 0.1", result.stdout)
        self.assertEqual(list(self.work.iterdir()), [])


class BadInput(Example):
    def test_is_named_before_any_work(self):
        for name, settings, text in [
            ("gauge_wave", "mesh.cells=[0,4]", "mesh.cells = [0, 4]"),
            ("gauge_wave", "mesh.cells=[]", "mesh.cells = []"),
            ("gauge_wave", "mesh.lower=[1,0]", "mesh.lower = (1, 0)"),
            ("gauge_wave", "mesh.upper=[1]", "of length 2"),
            ("gauge_wave", "mesh.upper=[1,1]", "1.5 wavelengths"),
            ("gauge_wave", "problem.wave_vector=[1,0,1]", "along z"),
            ("gauge_wave", "problem.wave_vector=[0,0,0]", "wave_vector"),
            ("gauge_wave", "time.end=-1", "time.end = -1"),
            ("gauge_wave", "time.cfl=1.5", "time.cfl = 1.5"),
            ("gauge_wave", "degree=8", "degree = 8"),
            ("gauge_wave", "z4.kapa1=1", "did you mean z4.kappa1"),
            ("gauge_wave", "mesh.cells=[9000,9000,9000]", "PB of memory"),
            ("tov", "mesh.cells=[600,600,600]", "TB of memory"),
            ("michel", "memory_limit_gb=0.001", "the limit is 1 MB"),
            ("gauge_wave", "fields.variables=['alhpa']", "mean alpha?"),
            ("gauge_wave", "fields.slices_x=[2]", "from -0.5 to 0.5"),
            ("gauge_wave", "fields.slices_z=[0]", "unknown key"),
            ("gauge_wave", "probes.lines=[[[0,0]]]", "[from, to]"),
            ("black_hole_3d", "probes.points=[[0.7,0,0]]", "not excised"),
            ("gauge_wave", "z4.e=-1", "z4.e = -1"),
            ("gauge_wave", "problem.amplitude=nan", "amplitude = nan"),
            ("gauge_wave", "problem.amplitude=1.2", "positive definite"),
            ("black_hole_2d", "problem.spin=1.1", "spin = 1.1"),
            ("black_hole_2d", "mesh.lower=[0.5,0]", "polar axis"),
            ("black_hole_2d", "mesh.lower=[0,1]", "r = 0"),
            ("black_hole_2d", "precision=half", 'precision = "half"'),
            ("black_hole_2d", "sponge.rate=-1", "sponge.rate = -1"),
            ("black_hole_2d", "mirror=true mesh.cells=[4,3]", "has 3 across"),
            ("black_hole_3d", "mirror=true mesh.lower=[-5,-5,-3]",
             "mesh is centred on 1"),
            ("black_hole_3d", "mirror=true excision.upper=[1,1,1]",
             "excision is centred on 0.25"),
            ("black_hole_3d", "mirror=true import.file=x.h5", "no such symm"),
            ("black_hole_3d", "problem.spin=-2", "spin = -2"),
            ("black_hole_3d", "excision.lower=[0,0,0]", "singularity"),
            ("shock_tube", "problem.left=[-1,0,1]", "rho = -1"),
            ("shock_tube", "problem.right=[1,0,-2]", "p = -2"),
            ("shock_tube", "problem.left=[1,1,1]", "speed = 1"),
            ("shock_tube", "problem.left=[1,0]", "problem.left"),
            ("shock_tube", "problem.gamma=2.1", "gamma = 2.1"),
            ("shock_tube", "filter.floor=0", "filter.floor = 0"),
            ("michel", "problem.gamma=1", "gamma = 1"),
            ("michel", "problem.perturbation=-2", "rho = -"),
            ("tov", "problem.rho_c=-1", "rho_c = -1"),
            ("tov", "problem.perturbation=-1", "p = -"),
            ("tov", "mesh.upper=[12,8,12]", "does not fit"),
            ("tov", "scheme=ppm", 'scheme = "ppm"'),
            ("head_on", "refinement.factor=4", "refinement.factor = 4"),
            ("head_on", "refinement.boxes=[[[0,0,0],[1,1,65]]]",
             "(1, 1, 65): must lie in the mesh"),
            ("head_on", "refinement.levels=[1]", "of length 4"),
            ("head_on", "refinement.levels=[1,2,3,12]", "of memory"),
            ("head_on", "problem.masses=[1,2]", "set octant = false"),
            ("head_on", "problem.masses=[1]", "positions has 2"),
            ("head_on", "problem.masses=[0,0]", "problem.masses"),
            ("head_on", "problem.positions=[[70,0,0],[-70,0,0]]", "outside"),
            ("head_on", "problem.positions=[[4,0,0],[-4,0,0]]",
             "x = 4.000000 lies outside the limited box: raise limiter.half_"),
            ("puncture", "mesh.radius=4", "mesh.radius = 4"),
            ("puncture", "symmetry=octant", 'symmetry = "octant"'),
            ("puncture", "z4c.mu=0", "z4c.mu = 0"),
            ("puncture", "probes.points=[[200,200,0]]", "from the axis"),
            ("binary", "problem.masses=[1,0]", "problem.masses"),
            ("binary", "problem.masses=[1]", "problem.positions has 2"),
            ("binary", "problem.mass_ratio=2 symmetry=half_turn",
             'symmetry = "half_turn": the holes'),
            ("binary", "symmetry=axis", "lack it"),
            ("binary", "waves.radii=[4]", "waves.radii has 4.0"),
            ("binary", "waves.radii=[300]", "within mesh.radius"),
            ("binary", "mesh.reach=4", "raise mesh.resolution"),
            ("binary", "problem.separation=2", "separation = 2"),
            ("binary", "problem.separation=7 problem.chi=[[0,0,1],[0,0,0]]",
             "spin = 1"),
            ("binary", "problem.positions=[[0,0,1],[0,0,1]]",
             "coincide at x = (0, 0, 1)"),
            ("head_on", "horizons.max_l=0", "max_l = 0"),
            ("head_on", "fields.lower=[7,0,0]", "(7, 0, 0) to (6, 6, 6)"),
            ("head_on", "waves.radii=[70]", "leaves the mesh"),
            ("ringdown", "waves.radii=[1.5]", "cuts the excision"),
            ("ringdown", "waves.radii=[]", "needs a sphere"),
            ("ringdown", "waves.radii=[11,11.001]", "0.01 apart"),
            ("ringdown", "waves.max_l=1", "max_l = 1"),
            ("ringdown", "problem.radius=9", "five widths"),
            ("ringdown", "problem.spin=0.95", "spin = 0.95"),
            ("ringdown", "problem.m=1", "problem.m = 1"),
            ("ringdown", "problem.spin=0.5 mesh.lower=[0,0,0]", "mirror"),
            ("tov", "eos.name=APR4 problem.rho_c=4e-3", "is acausal"),
            ("tov", "eos.name=sly", "there are SLy"),
            ("tov", "eos.log_p1=34.4", "given together"),
            ("tov", "eos.name=SLy eos.log_p1=34.4", "other values"),
            ("tov", "eos.name=SLy problem.K=90", "problem.K"),
            ("linear_wave", "problem.amplitude=2", "positive definite"),
            ("robust_stability", "problem.amplitude=5", "positive definite"),
        ]:
            with self.subTest(settings):
                result = self.launch(name, settings)
                self.assertEqual(result.returncode, 2)
                self.assertIn(text, result.stderr)
                self.assertEqual(list(self.work.iterdir()), [])

    def test_a_run_that_blows_up_reports_no_success(self):
        self.succeed("robust_stability", "time.end=0", "--out", "o")
        result = self.launch("gauge_wave", BLOW_UP + "threads=2",
                             "--out", "o", "--overwrite")
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, r"is not finite at x = \(.*\), t = ")
        self.assertFalse((self.work / "o/summary.json").exists())

    def test_the_script_lists_the_examples(self):
        result = subprocess.run([ROOT / "examples/run", "gauge"], text=True,
                                capture_output=True)
        self.assertEqual(result.returncode, 2)
        self.assertIn("gauge_wave", result.stderr)


if __name__ == "__main__":
    unittest.main()
