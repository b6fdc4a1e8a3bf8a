"""The results of the examples, and the contract of a run."""

import csv
import math
import os
import subprocess
import unittest

import numpy as np

from example import BLOW_UP, ROOT, SMALL_BINARY, SMALL_RINGDOWN, Example


class Results(Example):
    is_sound = True

    def test_gauge_wave_converges_in_each_dimension(self):
        for across in ("", ",1", ",1,1"):
            errors = [
                self.succeed("gauge_wave", f"mesh.cells=[{n}{across}] "
                             "degree=2 time.end=0.2 problem.shift=[0.3,0,0]"
                             )[0]["errors"]["alpha"]["linf"] for n in (16, 32)]
            self.assertGreater(math.log2(errors[0] / errors[1]), 2.7)

    def test_linear_wave(self):
        summary, out = self.succeed("linear_wave", "time.end=1.25")
        self.assertLess(summary["errors"]["K33"]["linf"], 1e-11)
        profile = out / "profile_K33.csv"
        for x, value in zip(self.column(profile, "x"),
                            self.column(profile, "numerical")):
            exact = -math.pi * 1e-8 * math.cos(2 * math.pi * (x - 1.25))
            self.assertAlmostEqual(value, exact, delta=1e-11)

    def test_robust_stability(self):
        _, out = self.succeed("robust_stability", "time.end=1")
        hamiltonian = self.column(out / "constraints.csv", "H")
        self.assertGreater(hamiltonian[0], 1e-6)
        self.assertLess(hamiltonian[-1], hamiltonian[0])

    def test_custom_system_converges(self):
        errors = [self.succeed("custom_system", f"mesh.cells=[{n},{n}] "
                               "time.end=0.5 problem.sound_speed=2"
                               )[0]["errors"]["p"]["l2"] for n in (6, 12)]
        self.assertGreater(math.log2(errors[0] / errors[1]), 3.8)

    def test_a_scalar_field_keeps_the_constraints_better_on_a_finer_mesh(self):
        def final(cells):
            _, out = self.succeed(
                "scalar_field", f"mesh.cells=[{cells},{cells},{cells}] "
                "mesh.upper=[5,5,5] time.end=1 output.every=1")
            self.assertLess(max(map(abs, self.column(out / "psi4.csv",
                                                     "real"))), 1e-3)
            return [self.column(out / "constraints.csv", name)[-1]
                    for name in ("H", "M1")]

        for coarse, fine in zip(final(5), final(10)):
            self.assertGreater(math.log2(coarse / fine), 2.5)

    def test_a_compact_scalar_field_has_its_exact_horizon(self):
        # The outer root of d(r psi^2)/dr, with psi = 1 + 1/2 sqrt(r^2 + a^2).
        a, r = 0.1, 0.5
        for _ in range(200):
            rho = math.hypot(r, a)
            r = math.sqrt((r * r / rho ** 2 - 0.5) ** 2 - a * a)
        summary, _ = self.succeed(
            "scalar_field", f"problem.mass=1 problem.width={a} time.end=0 "
            "mesh.upper=[4,4,4] refinement.levels=[2] "
            "refinement.boxes=[[[0,0,0],[1,1,1]]]")
        (horizon,) = summary["horizons"]
        self.assertAlmostEqual(horizon["mass"],
                               r * (1 + 0.5 / rho) ** 2 / 2, delta=1e-4)


class BlackHoles(Example):
    is_sound = True

    def test_an_unperturbed_hole_stays_only_if_well_balanced(self):
        still = "problem.perturbation=0 problem.spin=0.7 time.max_steps=10 "
        for name, settings in [
                ("black_hole_2d", "mesh.cells=[4,2] precision=float"),
                ("black_hole_2d", "mesh.cells=[4,2] precision=double"),
                ("black_hole_2d", "mesh.cells=[4,2] precision=quad"),
                ("black_hole_3d", "mesh.cells=[5,5,5] degree=2")]:
            kept, _ = self.succeed(name, still + settings)
            self.assertEqual(kept["deviation"]["final"], 0)
        plain, _ = self.succeed(name, f"{still}{settings} well_balanced=false")
        self.assertGreater(plain["deviation"]["final"], 1e-4)

    def test_the_response_is_that_of_the_papers_quad_column(self):
        summary, _ = self.succeed(
            "black_hole_2d", "mesh.cells=[40,20] time.end=0.1 "
            "problem.perturbation=1e-8 z4.reduction_damping=0")
        with (ROOT / "tests/data/precision_table.csv").open() as file:
            for paper in csv.DictReader(file):
                ours = summary["change"][paper["quantity"]] / 1e-8
                self.assertAlmostEqual(ours / (float(paper["quad"]) / 1e-28),
                                       1, delta=0.003, msg=paper["quantity"])

    def test_the_late_answer_of_the_2d_hole_converges(self):
        def late_peak(cells, settings=""):
            _, out = self.succeed(
                "black_hole_2d",
                f"mirror=true time.end=23 mesh.cells={cells} {settings}")
            return max(self.column(out / "deviation.csv", "linf")[8:])

        coarse, fine = late_peak("[24,10]"), late_peak("[32,16]")
        self.assertAlmostEqual(fine / coarse, 1, delta=0.2)
        self.assertGreater(late_peak("[24,10]", "sponge.rate=0"), 2 * coarse)

    def test_a_mirror_gives_the_answer_of_the_whole_mesh(self):
        for name, settings in [
                ("black_hole_2d", "mesh.cells=[8,6] time.end=3"),
                ("black_hole_3d", "mesh.cells=[6,6,6] degree=2 time.end=2")]:
            settings += " problem.spin=0.5 problem.width=0.8"
            whole, _ = self.succeed(name, settings)
            half, _ = self.succeed(name, settings + " mirror=true")
            self.assertEqual(2 * half["cell_updates"][0],
                             whole["cell_updates"][0])
            self.assertAlmostEqual(
                half["deviation"]["final"] / whole["deviation"]["final"], 1,
                delta=0.01)

    def test_a_coarse_mesh_is_told_of_its_box_and_samples_the_bump(self):
        settings = "mesh.cells=[5,5,5] degree=1 time.end=0"
        output = self.launch("black_hole_3d", settings).stdout
        self.assertIn('cell faces: {"lower":[-1.0,-1.0,-1.0]', output)
        self.assertIn("widened", output)
        summary, _ = self.succeed("black_hole_3d", settings)
        self.assertAlmostEqual(summary["deviation"]["initial"], 5e-4)


class Matter(Example):
    def test_the_shock_tube_has_its_star_state_with_any_scheme(self):
        for settings in ("", "scheme=weno", "degree=0 scheme=minmod"):
            summary, out = self.succeed("shock_tube", settings)
            star, mass = summary["star"], summary["rest_mass"]
            self.assertAlmostEqual(star["p"] / 1.447945, 1, delta=0.01)
            self.assertAlmostEqual(star["v"] / 0.714021, 1, delta=0.01)
            self.assertAlmostEqual(mass["final"] / 5.5, 1, delta=1e-12)
            self.assertEqual(summary["recovery_failures"], 0)
            if "degree" not in settings:
                self.assertLess(summary["troubled"]["peak"], 0.15)
                self.assertAlmostEqual(
                    self.column(out / "troubled.csv", "x")[-1],
                    0.5 + 0.4 * 0.828398, delta=0.05)

    def test_the_shock_tube_keeps_its_mass_on_a_mesh_that_follows_it(self):
        coarse, _ = self.succeed("shock_tube")
        for factor in (2, 3):
            summary, _ = self.succeed(
                "shock_tube",
                f"refinement.max_level=2 refinement.factor={factor}")
            self.assertAlmostEqual(summary["rest_mass"]["final"] / 5.5, 1,
                                   delta=1e-12)
            self.assertLess(summary["errors"]["rho"]["l1"],
                            coarse["errors"]["rho"]["l1"] / 2)

    def test_refinement_brings_a_sheared_shock_to_its_speed(self):
        def error(settings):
            _, out = self.succeed(
                "shock_tube", "problem.left=[1,0,1000] problem.right=[1,0,"
                "0.01] problem.tangential=[0.9,0.9] " + settings)
            x, p = (np.array(self.column(out / "profile_p.csv", name))
                    for name in ("x", "numerical"))
            return abs((x[p > 0.1].max() - 0.5) / 0.4 - 0.445)

        self.assertGreater(error(""), 0.05)
        self.assertLess(error("refinement.max_level=5"), 0.006)
        self.assertLess(error("refinement.max_level=5 degree=0"), 0.012)

    def test_a_shear_layer_grows_at_the_rate_of_linear_theory(self):
        def error(cells):
            summary, _ = self.succeed(
                "kelvin_helmholtz", f"mesh.cells=[{cells},{cells}] "
                "time.end=13")
            self.assertEqual(summary["recovery_failures"], 0)
            self.assertGreater(summary["dye"]["min"], -2e-10)
            growth = summary["growth"]
            return abs(growth["rate"] / growth["linear_theory"] - 1)

        self.assertLess(error(48), min(0.01, error(32) / 3))

    def test_dust_at_rest_and_vacuum_stay(self):
        for left in ("[1,0,0]", "[0,0,0]"):
            summary, _ = self.succeed(
                "shock_tube", f"problem.left={left} problem.right=[0,0,0]")
            self.assertEqual(summary["time"], 0.4)
            self.assertLess(summary["errors"]["rho"]["linf"], 1e-13)

    def test_the_papers_filter_stalls_michels_flow(self):
        plain = "well_balanced=false time.end=5 problem.perturbation=0 "
        ours, _ = self.succeed("michel", plain)
        self.assertEqual(ours["recovery_failures"], 0)
        self.assertLess(ours["errors"]["rho"]["l1"], 1e-8)
        papers, _ = self.succeed(
            "michel", plain + "filter.threshold=1e-4 filter.floor=1e-14")
        self.assertGreater(papers["errors"]["rho"]["l1"],
                           30 * ours["errors"]["rho"]["l1"])

    def test_an_unperturbed_star_stays_only_if_well_balanced(self):
        still = "problem.perturbation=0 time.max_steps=4 "
        for settings in ("degree=2", "problem.K=4 problem.gamma=1.6", ""):
            kept, _ = self.succeed("tov", still + settings)
            self.assertEqual(kept["deviation"]["final"], 0)
            self.assertEqual(kept["min_density"], 0)
            self.assertEqual(kept["modes_khz"], [])
        self.assertAlmostEqual(kept["star"]["radius"], 9.585624, delta=1e-7)
        plain, _ = self.succeed("tov", still + "well_balanced=false")
        self.assertGreater(plain["deviation"]["final"], 1e-6)

    def test_sly_by_name_or_by_numbers(self):
        short = "mesh.cells=[6,6,6] time.end=2 "
        named, _ = self.succeed("tov", short + "eos.name=SLy")
        given, _ = self.succeed(
            "tov", short + "eos.log_p1=34.384 eos.gammas=[3.005,2.988,2.851]")
        self.assertEqual(named["state_hash"], given["state_hash"])
        stars = named["mass_radius"]
        self.assertAlmostEqual(stars["heaviest"]["mass"] / 2.049, 1,
                               delta=0.01)
        self.assertAlmostEqual(stars["of_mass_1_4"]["radius_km"] / 11.736, 1,
                               delta=0.01)

    def test_a_kicked_sly_star_keeps_its_density_and_its_mass(self):
        coarse = "" if os.getenv("ADERZ4_LONG_TESTS") else "mesh.cells=[7,7,7]"
        summary, out = self.succeed(
            "tov", "eos.name=SLy problem.rho_c=1.448e-3 time.end=300 "
            + coarse)
        mass = summary["rest_mass"]
        self.assertAlmostEqual(mass["final"] / mass["initial"], 1, delta=1e-8)
        self.assertEqual(summary["min_density"], 0)
        density = self.column(out / "centre.csv", "rho")
        self.assertTrue(1 + 1e-8 < max(density) / min(density) < 1.01)

    @unittest.skipUnless(os.getenv("ADERZ4_LONG_TESTS"), "takes four minutes")
    def test_the_star_rings_at_its_modes(self):
        summary, out = self.succeed("tov", "time.end=600")
        fundamental, overtone = summary["modes_khz"][:2]
        self.assertAlmostEqual(fundamental / 1.442, 1, delta=0.03)
        self.assertAlmostEqual(overtone / 3.955, 1, delta=0.05)
        mass = summary["rest_mass"]
        self.assertAlmostEqual(mass["final"] / mass["initial"], 1, delta=1e-8)
        density = self.column(out / "centre.csv", "rho")
        self.assertLess(max(density) / min(density), 1.001)


class Punctures(Example):
    def test_the_holes_merge_into_one_of_their_mass(self):
        def collide(degree):
            summary, out = self.succeed(
                "head_on", f"time.end=6 degree={degree} probes.variables=['H']"
                " probes.lines=[[[0.3,3.2,0.3],[0.3,9,0.3]]]")
            time, H = (np.array(self.column(out / "line_1.csv", name))
                       for name in ("time", "H"))
            return summary, out, np.linalg.norm(H[time == 6])

        summary, out, hamiltonian = collide(3)
        (horizon,) = summary["horizons"]
        self.assertAlmostEqual(horizon["mass"] / 2, 1, delta=0.03)
        self.assertGreater(horizon["min_radius"], 1)
        self.assertLess(hamiltonian, collide(2)[2] / 5)
        # About the x axis, the wave has m = 0.
        _, plus, _ = np.loadtxt(out / "mp_Psi4_l2_m2_r10.00.asc").T
        _, zero, _ = np.loadtxt(out / "mp_Psi4_l2_m0_r10.00.asc").T
        self.assertAlmostEqual(plus[0] / zero[0], -math.sqrt(1.5), delta=0.1)

    def test_the_mesh_follows_a_puncture_that_lies_on_a_node(self):
        summary, out = self.succeed(
            "head_on", "degree=2 octant=false mesh.cells=[5,5,5] "
            "mesh.lower=[-5,-5,-5] mesh.upper=[5,5,5] problem.masses=[1] "
            "problem.positions=[[2,0,0]] refinement.boxes=[] "
            "refinement.factor=3 refinement.max_level=1 refinement.radius=0.1 "
            "limiter.half_widths=[3,1,1] time.max_steps=2 "
            "probes.points=[[2,0,0],[-4,0,0]] "
            "probes.variables=['level','alpha']")
        self.assertEqual(summary["steps"], 2)
        self.assertEqual(self.column(out / "probe_1.csv", "level"), [1, 1])
        self.assertEqual(self.column(out / "probe_2.csv", "level"), [0, 0])
        self.assertLess(self.column(out / "probe_1.csv", "alpha")[0], 0.1)

    def test_the_criterion_finds_holes_that_the_coarse_mesh_misses(self):
        summary, _ = self.succeed(
            "head_on", "refinement.boxes=[] refinement.max_level=4 time.end=3")
        (horizon,) = summary["horizons"]
        self.assertAlmostEqual(horizon["mass"] / 2, 1, delta=0.03)

    def test_no_horizon_is_a_result(self):
        summary, _ = self.succeed(
            "head_on", "problem.masses=[1e-3,1e-3] time.max_steps=1")
        self.assertEqual(summary["horizons"], [])

    @unittest.skipUnless(os.getenv("ADERZ4_LONG_TESTS"), "takes four minutes")
    def test_one_puncture_keeps_its_mass(self):
        _, out = self.succeed("head_on", "", ROOT / "examples/puncture.toml")
        self.assertEqual(self.column(out / "horizons.csv", "time")[-1], 50)
        for mass in self.column(out / "horizons.csv", "mass"):
            self.assertAlmostEqual(mass, 1, delta=0.02)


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
